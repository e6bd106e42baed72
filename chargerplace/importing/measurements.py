"""Pasted measurements of distance and received power."""

from dataclasses import dataclass, replace

from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import listed
from chargerplace.importing.columns.measures import DBM, columns_for, measures, of_two, unit_of
from chargerplace.importing.columns.values import Faults
from chargerplace.importing.formats.any_file import read_table
from chargerplace.importing.names import is_like_id, role_of
from chargerplace.scenario.units import QUANTITIES, Units, factor

BY_DEVICE = (
    "These readings go by device, and a fit needs each one's distance from a single charger. To use them, mark the "
    "chargers as installed in the Planner, and paste them there."
)


@dataclass(frozen=True, eq=False)
class Readings:
    distance: Floats
    received: Floats
    units: Units
    notes: list[str]
    names_distance: bool
    """Whether a heading or a unit says that the column holds distances. If not, they could be ids."""

    def within(self, wanted: Units) -> "Readings":
        """In the wanted units. A column whose heading names no unit is taken to be in them already."""
        notes, columns = list(self.notes), []
        for quantity, values in zip(QUANTITIES, (self.distance, self.received), strict=True):
            own, unit = getattr(self.units, quantity), getattr(wanted, quantity)
            if unit and own != unit:
                unnamed = f"The {quantity}s name no unit, and were read as {unit}."
                notes.append(f"Values in {own} were converted to {unit}." if own else unnamed)
            columns.append(values * factor(quantity, own or unit, unit))
        return replace(self, distance=columns[0], received=columns[1], units=wanted, notes=notes)


def read_readings(text: str) -> Readings:
    """The columns are found by their headings or units. Of just two, the first is otherwise the distance."""
    table = read_table(text.encode("utf-8", "replace"), "readings")
    distances, powers = (columns_for(table, quantity) for quantity in QUANTITIES)
    if not distances and any(role_of(heading)[0] == "id" or is_like_id(heading) for heading in table.header):
        raise ScenarioError(BY_DEVICE)
    names_distance = bool(distances)
    if len(table.header) == 2:
        distances, powers = of_two(distances, powers)
    if len(distances) != 1 or len(powers) != 1:
        raise ScenarioError(
            "The readings need one column of distances and one of received powers. Call them distance and power, or "
            f"paste just those two columns. These are {listed(table.header, 10)}."
        )
    faults = Faults.of_ragged(table)
    distance, length = measures(table, distances[0], "length", faults, None)
    received, power = measures(table, powers[0], "power", faults, None)
    faults.require_none(table)
    notes = table.notes + (["Values in dBm were converted to mW."] if unit_of(table, powers[0]) == DBM else [])
    return Readings(distance, received, Units(length, power), notes, names_distance)
