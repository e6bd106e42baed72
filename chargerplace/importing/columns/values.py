"""The checked numbers of mapped columns. Every row gives its values, or is named in the refusal."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain

import numpy as np

from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import counted, listed
from chargerplace.files.numbers import Cell, decimal_marks, is_number, parse_number
from chargerplace.importing.names import STATUS_WORDS
from chargerplace.importing.notation import angle, split_currency, split_unit
from chargerplace.importing.table import Table, cell_text
from chargerplace.scenario.columns import Column
from chargerplace.scenario.units import SIZES, factor

LONGITUDE = Column("Longitude", low=-180, high=180, in_file="required", name="longitude")
LATITUDE = Column("Latitude", low=-90, high=90, in_file="required", name="latitude")
STATUS = Column("Status", kind="flag", name="status")
HEMISPHERES = {LONGITUDE: ("E", "W"), LATITUDE: ("N", "S")}
_SHOWN = 5
_YES, _NO = ("true", "yes", "y", "1", "1.0", "x"), ("false", "no", "n", "0", "0.0", "")
_FLAGS = dict.fromkeys(_YES, 1) | dict.fromkeys(_NO, 0)
_SIMPLE = re.compile(r"[0-9.eE+-]*+")


class Faults:
    """The first fault of each bad row. Only the earliest are put into words."""

    def __init__(self) -> None:
        self.rows: dict[int, str] = {}

    def add(self, row: int, problem: str) -> None:
        self.rows.setdefault(row, problem)

    @classmethod
    def of_ragged(cls, table: Table) -> "Faults":
        """The rows that have too many or too few cells."""
        faults, width = cls(), len(table.header)
        for k, row in enumerate(table.rows):
            if len(row) > width or (table.exact_width and len(row) < width):
                problem = f"it has {counted(len(row), 'cell')} where {width} are expected."
                faults.add(k, f"{problem} Is a value missing, or does one hold the separator?")
        return faults

    def require_none(self, table: Table, ids: list[str] | None = None) -> None:
        lines = [
            f"{table.place(k).capitalize()}{f' (id {quoted(ids[k])})' if ids and ids[k] else ''}: {self.rows[k]}"
            for k in sorted(self.rows)[:_SHOWN]
        ]
        if len(self.rows) > _SHOWN:
            lines.append(f"There are {len(self.rows):,} bad rows in all.")
        if lines:
            raise ScenarioError("\n".join(lines))


@dataclass(frozen=True)
class Cells:
    """One column of a table, with the units of its cells set apart."""

    declared: Column
    texts: list[Cell]
    units: list[str]
    """For each cell, or empty if no cell has one."""
    plain: Floats | None
    """The values, if all cells are numbers as a program writes them, with a decimal point."""
    currency: str = ""

    @classmethod
    def of(cls, declared: Column, cells: list[Cell]) -> "Cells":
        if declared.kind != "flag" and _SIMPLE.fullmatch("".join(cell for cell in cells if isinstance(cell, str))):
            with suppress(ValueError):
                return cls(declared, cells, [], np.array([float(cell) for cell in cells]))
        if declared.name == "cost":
            prices, signs = zip(*map(split_currency, cells), strict=True)
            if len(currencies := [one for one in dict.fromkeys(signs) if one]) > 1:
                raise ScenarioError(f"The prices are in several currencies: {listed(currencies)}. Give them in one.")
            return cls(declared, list(prices), [], None, "".join(currencies))
        if not declared.measure:
            return cls(declared, cells, [], None)
        sizes = SIZES[declared.measure]
        split = ((cell, "") if is_number(cell) else split_unit(cell) for cell in cells)
        parts = [part if part[1] in sizes else (cell, "") for cell, part in zip(cells, split, strict=True)]
        units = [unit for _, unit in parts]
        return cls(declared, [text for text, _ in parts], units if any(units) else [], None)

    def values(self, marks: set[str], faults: Faults, unit: str = "") -> Floats:
        """In `unit`, which must be a known one if any cell has its own."""
        one = self.declared
        if self.plain is not None and "," not in marks:
            values = self.plain.copy()
        else:
            values = np.full(len(self.texts), one.default, dtype=float)
            for k, cell in enumerate(self.texts):
                try:
                    values[k] = _value(one, cell, marks)
                except ScenarioError as error:
                    faults.add(k, str(error))
        if self.units and one.measure:
            factors = {own: factor(one.measure, own or unit, unit) for own in set(self.units)}
            values *= [factors[own] for own in self.units]
        for row in np.flatnonzero(~one.accepts(values)):
            try:
                one.check(values[row])
            except ScenarioError as error:
                faults.add(int(row), str(error))
        return values


def marks_of(table: Table, columns: Iterable[Cells], named: str | None) -> set[str]:
    """The decimal marks of the file: as the user says, as its numbers show, or as its separator suggests."""
    if named:
        return {named}
    texts = [one.texts for one in columns]
    marks = decimal_marks(set(chain(*texts)))
    if not marks and table.usual_decimal and any("," in str(cell) for cell in chain(*texts)):
        return {table.usual_decimal}
    return marks


def _value(one: Column, cell: Cell, marks: set[str]) -> float:
    if one.kind == "flag":
        words = STATUS_WORDS if one is STATUS else _FLAGS
        if (code := words.get(cell_text(cell).lower())) is None:
            rule = "Candidate, Installed or Ruled out" if one is STATUS else "true or false"
            raise ScenarioError(f"{one.name} must be {rule}, not {quoted(cell)}.")
        return code
    if cell == "" and one.in_file == "if set" and not one.measure:
        return one.default
    if (one is LONGITUDE or one is LATITUDE) and not is_number(cell) and (found := angle(cell)):
        if found[1] not in ("", *HEMISPHERES[one]):
            raise ScenarioError(f"{quoted(cell)} is no {one.name}. Are the two columns swapped?")
        return found[0]
    return parse_number(cell, one.name, marks)
