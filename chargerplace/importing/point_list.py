"""The points of a mapped table."""

import re
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from chargerplace.basics import checks, limits
from chargerplace.basics.arrays import Floats, Ints
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import counted, listed
from chargerplace.files.exports import FORMULA_STARTS
from chargerplace.files.numbers import Cell
from chargerplace.files.projection import centre_of, to_lonlat, to_metres
from chargerplace.importing.columns.file_units import file_units
from chargerplace.importing.columns.mapping import ColumnMapping, named_for
from chargerplace.importing.columns.remarks import remarks
from chargerplace.importing.columns.values import HEMISPHERES, LATITUDE, LONGITUDE, STATUS, Cells, Faults, marks_of
from chargerplace.importing.formats.sheet_markup import formula_fault
from chargerplace.importing.names import DECLARED, POINTS, STATUS_FLAGS, STATUS_WORDS, hemisphere_of, strange_unit
from chargerplace.importing.notation import currency_in
from chargerplace.importing.questions import column_flags, with_flags
from chargerplace.importing.storeys import storey_key, storeys_of
from chargerplace.importing.table import Table, cell_text, codes_of
from chargerplace.importing.tracks.cleaning import plain_id, without_lost
from chargerplace.importing.tracks.detection import time_cells
from chargerplace.importing.tracks.pooling import USUAL_STAYS, pooled, quantile_by
from chargerplace.importing.tracks.times import times_of
from chargerplace.scenario.units import Units, factor

_SUMMARIES = ("total", "totals", "grand total", "sum", "average", "mean")
_NUMPY_ID = re.compile(r"\d\.\d{18}e\+0\d")
_SIDE_HEADING = re.compile(r"\b(?:n ?s|e ?w|hemi?|hemisphere|dir|direction|ref|column)\b|ref$")


@dataclass(frozen=True)
class PointList:
    ids: list[str] | None
    xy: Floats
    lonlat: bool
    values: dict[str, Floats]
    """The further declared columns, as far as the table has them."""
    units: Units
    """As the file or the user names them. One that is not known stands as the heading has it."""
    notes: list[str]
    storey: str = ""
    """The one storey that all the points are on, if the file names it."""
    stays: list[Floats] | None = None
    """From tracks: each device's rows of x, y and share. Its `xy` is the first."""
    currency: str = ""
    """That of the prices, if the file shows it."""
    merged: tuple[str, ...] = ()
    """The storeys that were put on one floor."""

    @property
    def places(self) -> Floats:
        """Every position, stays included."""
        return np.vstack(self.stays)[:, :2] if self.stays else self.xy


def points_of(table: Table, mapping: ColumnMapping, kind: str, most_stays: int = USUAL_STAYS) -> list[PointList]:
    """One list, or one for each storey if they are planned apart. Raises a Question while there is a doubt.

    With a column of times, the rows of one id are one device's track.
    """
    if mapping.doubts:
        raise mapping.doubts[0].question(kind)
    _require_columns(table, mapping, kind)
    lost: list[str] = []
    if "time" in mapping.columns:
        axes = [mapping.columns[role] for role in "xy"]
        table, lost = without_lost(table, axes, mapping.columns.get("id"), mapping.lonlat)
    found = storeys_of(table, mapping.columns.get("floor"), mapping.floor)
    marks: set[str] = set()
    if len(found.tables) > 1:
        # The whole file decides what 1,234 means and whether a unit is lacking, so that all storeys are read alike.
        cells = _cells(table, mapping, mapping.columns.keys() - mapping.unasked)
        marks = marks_of(table, cells.values(), mapping.decimal)
        file_units(table, mapping, cells)
    merged = tuple(map(checks.printable, found.merged))
    lists = []
    for name, rows in found.tables.items():
        points = _points(rows, mapping, kind, most_stays, lost + found.notes, marks)
        lists.append(replace(points, storey=checks.printable(name), merged=merged))
    return lists


def _points(
    table: Table, mapping: ColumnMapping, kind: str, most_stays: int, notes: list[str], marks: set[str]
) -> PointList:
    if not (timed := "time" in mapping.columns):
        limits.require(len(table.rows), POINTS[kind].limit, kind)
    storeys = table.texts(mapping.columns["floor"]) if "floor" in mapping.columns else []
    faults = Faults.of_ragged(table)
    ids = _ids(table, mapping.columns["id"], storeys, kind, faults, timed) if "id" in mapping.columns else None
    cells = _cells(table, mapping, mapping.columns.keys() - mapping.unasked)
    extras = _cells(table, mapping, mapping.unasked)
    marks = marks or marks_of(table, cells.values(), mapping.decimal)
    units, own = file_units(table, mapping, cells)
    values = {role: one.values(marks, faults, own.get(role, "")) for role, one in cells.items()}
    if mapping.lonlat:
        _place_on_earth(table, mapping, values, faults, notes)
    if timed:
        owner, names = codes_of(ids) if ids else (np.zeros(len(table.rows), dtype=np.int64), [])
        times = times_of(time_cells(table, mapping.columns["time"]), owner, marks, faults, notes)
    faults.require_none(table, ids)
    for role, unit in own.items():
        if unit and (measure := cells[role].declared.measure):
            values[role] *= factor(measure, unit, getattr(units, measure))
    for role, one in extras.items():
        values |= _if_usable(table, mapping, role, one, marks, notes)
    if (status := values.pop("status", None)) is not None:
        for flag in STATUS_FLAGS:
            values[flag] = np.maximum(values.get(flag, 0.0), status == STATUS_WORDS[flag])
    xy = np.column_stack([values.pop("x"), values.pop("y")])
    notes = table.notes + notes + remarks(table, mapping, kind, xy, cells, marks)
    currency = ""
    if "cost" in values:
        currency = (cells | extras)["cost"].currency or currency_in(table.header[mapping.columns["cost"]])
    points = PointList(ids, xy, mapping.lonlat, values, units, notes, currency=currency)
    return _as_tracks(replace(points, ids=names or None), owner, times, most_stays, table) if timed else points


def _as_tracks(log: PointList, owner: Ints, times: Floats, most: int, table: Table) -> PointList:
    """A device for each id. It has the middle one of its heights, and the greatest value of any other column."""
    limits.require(count := int(owner.max()) + 1, limits.DEVICES, "devices")
    origin = centre_of(log.xy) if log.lonlat else None
    found = pooled(owner, times, to_metres(log.xy, origin) if origin else log.xy, most)
    stays, rows = found.stays, np.vstack(found.stays)
    if origin:
        rows[:, :2] = to_lonlat(rows[:, :2], origin)
        stays = np.split(rows, np.cumsum([len(one) for one in stays])[:-1])
    values = {role: quantile_by(owner, one, 0.5 if role == "z" else 1, count) for role, one in log.values.items()}
    notes = log.notes + found.notes(log.units.length)
    if len(found.outliers):
        skipped, first = counted(len(found.outliers), "position"), table.place(int(found.outliers[0]))
        notes.append(f"Skipped {skipped} that leapt far outside the rest of the log and back, the first on {first}.")
    xy = np.array([one[0, :2] for one in stays])
    return replace(log, xy=xy, values=values, notes=notes, stays=stays)


def _cells(table: Table, mapping: ColumnMapping, roles: Collection[str]) -> dict[str, Cells]:
    """Of those of these roles that hold values."""
    declared = DECLARED | {"status": STATUS} | ({"x": LONGITUDE, "y": LATITUDE} if mapping.lonlat else {})
    columns = {role: k for role, k in mapping.columns.items() if role in roles and role in declared}
    return {role: Cells.of(declared[role], table.column(k)) for role, k in columns.items()}


def _require_columns(table: Table, mapping: ColumnMapping, kind: str) -> None:
    for role, other in (("x", "lon"), ("y", "lat")):
        if role not in mapping.columns:
            twins = len(named_for(table, role)) > 1 or len(named_for(table, other)) > 1
            problem = f"More than one column could be {role}" if twins else f"No column was found for {role}"
            text = f"{problem}. Say which one to use. The columns are {listed(table.header, 15)}."
            raise ScenarioError(with_flags(text, column_flags(kind, (role, "COLUMN"))))
    if len(set(mapping.columns.values())) < len(mapping.columns):
        raise ScenarioError("One column is chosen for two things. Give each its own.")
    for role, column in mapping.columns.items():
        if column in table.uncalculated and role not in mapping.unasked:
            raise formula_fault(table.uncalculated[column])


def _ids(table: Table, column: int, storeys: list[str], kind: str, faults: Faults, may_repeat: bool) -> list[str]:
    cells = table.column(column)
    spelling = {cell: plain_id(id_in(cell)) if may_repeat else id_in(cell) for cell in set(cells)}
    ids = [spelling[cell] for cell in cells]
    if len(set(storeys)) > 1:
        homes = Counter(name for name, _ in set(zip(ids, map(storey_key, storeys), strict=True)))
        ids = [f"{name} ({on})" if name and homes[name] > 1 else name for name, on in zip(ids, storeys, strict=True)]
    first_use: dict[str, int] = {}
    unnamed, named_places = f"{column_flags(kind, ('id', 'none'))} to number the points instead", 0
    for k, name in enumerate(ids):
        if may_repeat and name in first_use:
            continue
        try:
            if not checks.text(name, "id").strip():
                raise ScenarioError("id is empty." if faults.rows else with_flags("id is empty.", unnamed))
            if k == len(ids) - 1 and name.casefold().rstrip(":") in _SUMMARIES:
                raise ScenarioError("this looks like a summary row, not a point. Remove it, or rename it.")
            if (earlier := first_use.setdefault(name, k)) != k:
                named_places += 1  # To find a place in JSON takes a pass over the file.
                problem = f"duplicate id, first used on {table.place(earlier) if named_places <= 5 else ''}."
                raise ScenarioError(problem if faults.rows else with_flags(problem, unnamed))
        except ScenarioError as error:
            faults.add(k, str(error))
    return ids


def id_in(cell: Cell) -> str:
    text = cell_text(cell).replace("\n", " ").replace("\t", " ")
    if len(text) == 24 and _NUMPY_ID.fullmatch(text):
        return cell_text(float(text))
    return text[1:] if text.startswith("'") and text[1:].startswith(FORMULA_STARTS) else text


def _place_on_earth(
    table: Table, mapping: ColumnMapping, values: dict[str, Floats], faults: Faults, notes: list[str]
) -> None:
    """Give the degrees the sign that their heading or the next column has, and refuse a missing fix."""
    for role, one in (("x", LONGITUDE), ("y", LATITUDE)):
        column, letters = mapping.columns[role], HEMISPHERES[one]
        heading, beside = table.header[column], "".join(table.header[column + 1 : column + 2])
        is_side = _SIDE_HEADING.search(re.sub(r"[\W_]+", " ", beside.casefold()))
        sides = [text.upper() for text in table.texts(column + 1)] if is_side else []
        if sides and set(sides) <= set(letters):
            values[role] = np.where(np.array(sides) == letters[1], -abs(values[role]), values[role])
        elif hemisphere_of(heading) == letters[1]:
            if (values[role] >= 0).all():
                values[role] = -values[role]
                notes.append(f"As its heading says, {quoted(heading)} was read as negative {one.name}s.")
            elif (values[role] > 0).any():
                notes.append(f"{quoted(heading)} has both signs, so its letter was ignored. Check the preview.")
    distance = np.maximum(abs(values["x"]), abs(values["y"]))
    if distance.any() and distance[distance > 0].min() > 1:
        for row in np.flatnonzero(distance == 0):
            faults.add(int(row), "0, 0 is what a receiver without a fix reports. Give its position, or remove it.")


def _if_usable(
    table: Table, mapping: ColumnMapping, role: str, cells: Cells, marks: set[str], notes: list[str]
) -> dict[str, Floats]:
    """A column that nobody asked for is read whole or not at all."""
    column, faults = mapping.columns[role], Faults()
    heading = table.header[column]
    values = cells.values(marks_of(table, [cells], mapping.decimal) or marks, faults)
    if column in table.uncalculated:
        problem = "its formulas have no results."
    elif strange_unit(heading) and role.endswith("_deg"):
        problem = "it is not in degrees."
    elif faults.rows:
        problem = f"on {table.place(min(faults.rows))}, {faults.rows[min(faults.rows)]}"
    else:
        notes.append(f"Read the column {quoted(heading)} as {role}.")
        return {role: values}
    notes.append(f"The column {quoted(heading)} was left out: {problem}")
    return {}
