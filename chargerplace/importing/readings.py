"""Pasted measurements of distance and received power."""

from chargerplace.arrays import Floats
from chargerplace.errors import ScenarioError
from chargerplace.importing.mapping import ColumnMapping
from chargerplace.importing.point_list import numbers_of
from chargerplace.importing.reading import read_table


def read_readings(text: str) -> tuple[Floats, Floats]:
    """The first column as distances, and the second as powers."""
    table = read_table(text.encode("utf-8", "replace"), "readings")
    if len(table.header) != 2:
        raise ScenarioError("The readings need exactly two columns: the distance, then the received power.")
    values = numbers_of(table, ColumnMapping({"distance": 0, "power": 1}))
    return values["distance"], values["power"]
