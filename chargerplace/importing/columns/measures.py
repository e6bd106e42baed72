"""Columns of measured distances and powers, whose unit may stand in the heading or in the cells, and may be dBm."""

import numpy as np

from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.files.numbers import Cell, is_number
from chargerplace.importing.columns.values import Cells, Faults, marks_of
from chargerplace.importing.names import role_of, strange_unit, words_of
from chargerplace.importing.notation import split_unit
from chargerplace.importing.table import Table, cell_text
from chargerplace.scenario.columns import Column
from chargerplace.scenario.units import SIZES, Quantity

DBM = "dBm"
_UNITS = {"length": [*SIZES["length"]], "power": [*SIZES["power"], DBM]}
_NOUNS = {"length": "distance", "power": "power"}
_WORDS = {
    "length": ("distance dist abstand entfernung", "range d r"),
    "power": ("power leistung", "measured received reading rx", "rssi rss signal p"),
}
"""The clearer words first."""
_MEASURED = {"measured", "received", "rx"}
_NOT_MEASURED = {
    *("tx", "transmit", "transmitted", "sent", "predicted", "expected", "demand", "need", "needs", "required"),
    *("no", "nr", "number", "by", "date", "time"),
}


def columns_for(table: Table, quantity: Quantity) -> list[int]:
    """The columns that are likeliest to hold it: by the words of their headings, and else by their units."""
    headings = {k: one for k, one in enumerate(table.header) if not one.casefold().endswith(("_at", " at"))}
    words = {k: words_of(one) for k, one in headings.items() if not words_of(one) & _NOT_MEASURED}
    for names in _WORDS[quantity]:
        if named := [k for k in words if words[k] & set(names.split())]:
            return [k for k in named if words[k] & _MEASURED] or named
    unnamed = (k for k in words if role_of(table.header[k])[0] not in ("x", "y", "z"))
    return [k for k in unnamed if unit_of(table, k) in _UNITS[quantity]]


def of_two(first: list[int], second: list[int]) -> tuple[list[int], list[int]]:
    """In a table of just two columns, one that is known settles the other. Else they stand in this order."""
    if len(first) == 1:
        return first, [1 - first[0]]
    return ([1 - second[0]], second) if len(second) == 1 else ([0], [1])


def unit_of(table: Table, column: int) -> str:
    """From the heading, or else from the first cell that has one."""
    heading = table.header[column]
    in_heading = role_of(f"x {heading}")[2]
    return in_heading or next((unit for _, unit in map(split_unit, table.head.column(column)) if unit), "")


def is_measure(cell: Cell) -> bool:
    return is_number(split_unit(cell)[0])


def measures(table: Table, column: int, quantity: Quantity, faults: Faults, decimal: str | None) -> tuple[Floats, str]:
    """The values and their unit, which is "" if none is named. dBm become mW."""
    heading, unit, noun = table.header[column], unit_of(table, column), _NOUNS[quantity]
    if (not unit and strange_unit(heading)) or unit not in ("", *_UNITS[quantity]):
        raise ScenarioError(f"{quoted(unit or strange_unit(heading))} is no known unit of a {noun}.")
    cells = table.column(column)
    for k, (cell, (number, own)) in enumerate(zip(cells, map(split_unit, cells), strict=True)):
        if own and (own == DBM) != (unit == DBM):
            faults.add(k, f"{quoted(cell)} is in {own}, and the rest in {unit}. Give all in dBm, or none.")
        elif not own and unit and not role_of(f"x {heading}")[2] and is_number(cell) and cell_text(cell).strip("0.,"):
            faults.add(k, f"{quoted(cell)} has no unit, but other cells have one.")
        cells[k] = number if unit == DBM else cell
    low, high = (-300, 300) if unit == DBM else (-np.inf, Column.high)
    parsed = Cells.of(Column(noun, low=low, high=high, measure=quantity, in_file="required", name=noun), cells)
    values = parsed.values(marks_of(table, [parsed], decimal), faults, "mW" if unit == DBM else unit)
    if unit == DBM:
        return 10 ** (np.clip(values, low, high) / 10), "mW"
    for k in np.flatnonzero(values < 0).tolist():
        hint = " If it is in dBm, say so in the heading: power (dBm)." if quantity == "power" else ""
        faults.add(k, f"a {noun} cannot be negative.{hint}")
    return values, unit
