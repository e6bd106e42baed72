"""Pasted measurements of distance and received power."""

import re
from dataclasses import dataclass, replace

from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError
from chargerplace.importing.columns.mapping import ColumnMapping
from chargerplace.importing.formats.any_file import read_table
from chargerplace.importing.names import role_of, unknown_units
from chargerplace.importing.point_list import numbers_of
from chargerplace.scenario.units import METRES, QUANTITIES, WATTS, Units, factor

BY_DEVICE = (
    "These readings go by device, and a fit needs each one's distance from a single charger. To use them, mark the "
    "chargers as installed in the Planner, and paste them there."
)
_DISTANCE = re.compile(r"^\W*(?:[dr]\W*$|dist|range|abstand|entfernung)", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class Readings:
    distance: Floats
    received: Floats
    units: Units
    notes: list[str]
    names_distance: bool
    """Whether the first heading says that its column holds distances. If not, they could be ids."""

    def within(self, wanted: Units) -> "Readings":
        """In the wanted units. A column whose heading names no unit is taken to be in them already."""
        notes, columns = list(self.notes), []
        for quantity, values in zip(QUANTITIES, (self.distance, self.received), strict=True):
            own, unit = getattr(self.units, quantity), getattr(wanted, quantity)
            if unit and own != unit:
                done = (
                    f"Values in {own} were converted to" if own else f"The {quantity}s name no unit, and were read as"
                )
                notes.append(f"{done} {unit}.")
            columns.append(values * factor(quantity, own or unit, unit))
        return replace(self, distance=columns[0], received=columns[1], units=wanted, notes=notes)


def read_readings(text: str) -> Readings:
    """The first column as distances, and the second as powers, in the units of their headings."""
    table = read_table(text.encode("utf-8", "replace"), "readings")
    if table.named and any(role_of(heading)[0] == "id" for heading in table.header[:-1]):
        raise ScenarioError(BY_DEVICE)
    if len(table.header) != 2:
        raise ScenarioError("The readings need exactly two columns: the distance, then the received power.")
    distance, received = numbers_of(table, ColumnMapping({"distance": 0, "power": 1})).values()
    length, power = (role_of(heading)[2] for heading in table.header)
    if length not in ("", *METRES) or power not in ("", "dBm", *WATTS):
        raise ScenarioError("By their units, the two columns are not a distance and then a power.")
    notes = unknown_units(table.header)
    if power == "dBm":
        checks.number(abs(received).max(initial=0), "The size of a reading in dBm", 0, 300)
        received, power = 10 ** (received / 10), "mW"
        notes.append("Values in dBm were converted to mW.")
    return Readings(distance, received, Units(length, power), notes, bool(length or _DISTANCE.search(table.header[0])))
