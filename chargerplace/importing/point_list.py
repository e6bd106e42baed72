"""The points of a mapped table. Every row gives a point, or is named in the refusal."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from chargerplace.basics import checks, limits
from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import counted, listed
from chargerplace.files.exports import FORMULA_STARTS
from chargerplace.files.numbers import Cell, decimal_marks, is_ambiguous, parse_number
from chargerplace.importing.mapping import ROLES, ColumnMapping, named_for
from chargerplace.importing.names import STATUS_WORDS, role_of, unknown_units
from chargerplace.importing.table import Table, cell_text
from chargerplace.scenario.units import METRES, WATTS

_FAULTS_SHOWN = 5
_SUMMARIES = ("total", "totals", "grand total", "sum", "average", "mean")
_FLAGS = {"true": 1.0, "yes": 1.0, "1": 1.0, "x": 1.0, "false": 0.0, "no": 0.0, "0": 0.0, "": 0.0}


@dataclass(frozen=True)
class PointList:
    ids: list[str] | None
    xy: Floats
    lonlat: bool
    values: dict[str, Floats]
    """The demand, or the level and flags, as far as the table has them."""
    length_unit: str
    power_unit: str
    notes: list[str]


def points_of(table: Table, mapping: ColumnMapping, kind: str) -> PointList:
    _require_position(table, mapping, kind)
    limits.require(len(table.rows), limits.DEVICES if kind == "devices" else limits.SITES, kind)
    ids = [_id(cell) for cell in table.column(mapping.columns["id"])] if "id" in mapping.columns else None
    marks = _marks(table, mapping)
    values = _numbers(table, mapping, marks, ids)
    units = {role: role_of(table.header[column])[2] for role, column in mapping.columns.items()}
    if not mapping.lonlat and units["x"] in METRES and units["y"] in METRES and units["x"] != units["y"]:
        values["y"] *= METRES[units["y"]] / METRES[units["x"]]
    if units.get("demand") == "dBm":
        raise ScenarioError("The demands are in dBm. Convert them to mW, since powers are added up.")
    if (status := values.pop("status", None)) is not None:
        for flag in ("installed", "excluded"):
            values[flag] = np.maximum(values.get(flag, 0.0), status == STATUS_WORDS[flag])
    xy = np.column_stack([values.pop("x"), values.pop("y")])
    length = "m" if mapping.lonlat else units["x"] if units["x"] in METRES else ""
    power = units["demand"] if units.get("demand") in WATTS else ""
    notes = table.notes + _remarks(table, mapping, kind, xy, marks)
    return PointList(ids, xy, mapping.lonlat, values, length, power, notes)


def _require_position(table: Table, mapping: ColumnMapping, kind: str) -> None:
    for role, other in (("x", "lon"), ("y", "lat")):
        if role not in mapping.columns:
            twins = len(named_for(table, role)) > 1 or len(named_for(table, other)) > 1
            problem = f"More than one column could be {role}" if twins else f"No column was found for {role}"
            raise ScenarioError(f"{problem}. Say which one to use. The columns are {listed(table.header, 15)}.")
    if len(set(mapping.columns.values())) < len(mapping.columns):
        raise ScenarioError("One column is chosen for two things. Give each its own.")


def _id(cell: Cell) -> str:
    text = cell_text(cell).replace("\n", " ").replace("\t", " ")
    return text[1:] if text.startswith("'") and text[1:].startswith(FORMULA_STARTS) else text


def _number_cells(table: Table, mapping: ColumnMapping) -> Iterator[Cell]:
    return chain.from_iterable(table.column(column) for role, column in mapping.columns.items() if role != "id")


def _marks(table: Table, mapping: ColumnMapping) -> set[str]:
    """The decimal marks of the file: as the user says, as its numbers show, or as its separator suggests."""
    marks = {mapping.decimal} if mapping.decimal else decimal_marks(_number_cells(table, mapping))
    if not marks and table.usual_decimal and any("," in str(cell) for cell in _number_cells(table, mapping)):
        return {table.usual_decimal}
    return marks


def numbers_of(table: Table, mapping: ColumnMapping) -> dict[str, Floats]:
    """The checked values of every mapped column but the id."""
    return _numbers(table, mapping, _marks(table, mapping), None)


def _numbers(table: Table, mapping: ColumnMapping, marks: set[str], ids: list[str] | None) -> dict[str, Floats]:
    cells = {role: table.column(column) for role, column in mapping.columns.items() if role != "id"}
    values = {role: np.zeros(len(table.rows)) for role in cells}
    faults: list[tuple[int, str]] = []
    first_use: dict[str, int] = {}
    for k, row in enumerate(table.rows):
        try:
            if len(row) > len(table.header) or (table.exact_width and len(row) < len(table.header)):
                raise ScenarioError(
                    f"it has {counted(len(row), 'cell')} where {len(table.header)} are expected. "
                    "Is a value missing, or does one hold the separator?"
                )
            if ids is not None:
                if not checks.text(ids[k], "id").strip():
                    raise ScenarioError("id is empty.")
                if k == len(ids) - 1 and ids[k].casefold().rstrip(":") in _SUMMARIES:
                    raise ScenarioError("this looks like a summary row, not a point. Remove it, or rename it.")
                if (earlier := first_use.setdefault(ids[k], k)) != k:
                    where = table.place(earlier) if len(faults) < _FAULTS_SHOWN else ""
                    raise ScenarioError(f"duplicate id, first used on {where}.")
            for role, column in cells.items():
                values[role][k] = _value(column[k], role, marks, mapping.lonlat)
        except ScenarioError as error:
            faults.append((k, str(error) if len(faults) < _FAULTS_SHOWN else ""))
    if faults:
        lines = [
            f"{table.place(k).capitalize()}{f' (id {quoted(ids[k])})' if ids and ids[k] else ''}: {problem}"
            for k, problem in faults[:_FAULTS_SHOWN]
        ]
        more = [f"There are {len(faults):,} bad rows in all."] if len(faults) > _FAULTS_SHOWN else []
        raise ScenarioError("\n".join(lines + more))
    return values


def _value(cell: Cell, role: str, marks: set[str], lonlat: bool) -> float:
    if role == "status":
        if (status := STATUS_WORDS.get(cell_text(cell).lower())) is None:
            raise ScenarioError(f"status must be Candidate, Installed or Ruled out, not {quoted(cell)}.")
        return status
    if role in ("installed", "excluded"):
        if (flag := _FLAGS.get(cell_text(cell).lower())) is None:
            raise ScenarioError(f"{role} must be true or false, not {quoted(cell)}.")
        return flag
    name, reach = {"x": ("longitude", 180.0), "y": ("latitude", 90.0)}.get(
        role if lonlat else "", (role, limits.LARGEST)
    )
    value = parse_number(cell, name, marks)
    if role == "level":
        return checks.whole(value, name, 1, limits.LEVELS)
    low = 0 if role == "demand" else -reach
    return value if low <= value <= reach else checks.number(value, name, low, reach)


def _remarks(table: Table, mapping: ColumnMapping, kind: str, xy: Floats, marks: set[str]) -> list[str]:
    notes, used = [], mapping.columns
    if not table.named:
        reading = ", ".join(f"column {used[role] + 1} as {role}" for role in sorted(used, key=used.__getitem__))
        notes.append(f"There is no header row. Read {reading}. If that is wrong, say which column is which.")
    cell = None if mapping.decimal else next(filter(is_ambiguous, _number_cells(table, mapping)), None)
    if cell and (table.usual_decimal or "," in str(cell) or "," in marks):
        value = parse_number(cell, "", marks)
        notes.append(f"Read {quoted(cell)} as {value:g}. If that is wrong, name the decimal mark.")
    if "demand" in used and "MW" in (heading := table.header[used["demand"]]) and role_of(heading)[2] == "mW":
        notes.append("Read 'MW' as milliwatts, not megawatts.")
    notes += unknown_units(table.header[column] for column in used.values())
    for role in ROLES[kind]:
        if role not in used and len(twins := named_for(table, role)) > 1:
            notes.append(f"{len(twins)} columns could be the {role}, so none was used. Say which one it is.")
    if heights := [table.header[k] for k in named_for(table, "height") if k not in used.values()]:
        notes.append(f"The height column {listed(heights)} is ignored, since the field is flat.")
    if stacked := len(xy) - len(np.unique(xy[:, 0] + 1j * xy[:, 1])):
        notes.append(f"{counted(stacked, 'point')} stacked on another: all are kept.")
    extent = float(np.ptp(xy, axis=0).max())
    if not mapping.lonlat and 0 < extent < 0.5 and (abs(xy) <= 180).all() and abs(xy).max() > 5:
        notes.append("The positions look like degrees. If they are longitude and latitude, say so.")
    return notes
