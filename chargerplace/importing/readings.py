"""Pasted measurements of distance and received power."""

from dataclasses import dataclass

from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError
from chargerplace.importing.mapping import ColumnMapping
from chargerplace.importing.names import METRES, WATTS, converted, role_of, unknown_units
from chargerplace.importing.point_list import numbers_of
from chargerplace.importing.reading import read_table
from chargerplace.scenario.units import Units


@dataclass(frozen=True, eq=False)
class Readings:
    distance: Floats
    received: Floats
    units: Units
    notes: list[str]


def read_readings(text: str, wanted: Units) -> Readings:
    """The first column as distances, and the second as powers, in the wanted units or else in those of the headings."""
    table = read_table(text.encode("utf-8", "replace"), "readings")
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
    units = Units(wanted.length or length, wanted.power or power)
    distance = converted(distance, length, units.length, METRES, notes)
    return Readings(distance, converted(received, power, units.power, WATTS, notes), units, notes)
