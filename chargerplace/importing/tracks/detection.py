"""Whether a table is a log of devices that move, and which of its columns are the time and the device.

Headings mislead: "id" may number the rows, and "site" may be the same in all. So the positions are asked too. Under the
right column each device takes short steps, and under a wrong one the track leaps from device to device.
"""

import re
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.basics.errors import quoted
from chargerplace.basics.wording import listed
from chargerplace.files.numbers import Cell, is_number
from chargerplace.importing.columns.doubts import Doubt, numbered
from chargerplace.importing.columns.values import Faults
from chargerplace.importing.names import is_like_id, role_of, words_of
from chargerplace.importing.questions import column_flags
from chargerplace.importing.table import Table, cell_text, codes_of
from chargerplace.importing.tracks.times import is_time, times_of

_DAY_HEADINGS = ("date", "day", "datum")
_SURE_HEADINGS = ({"id"}, {"device"}, {"tag"}, {"device", "id"}, {"tag", "id"}, {"deviceid"}, {"tagid"}, {"track"})
_COARSE_HEADINGS = {"date", "frame", "tick"}
"""Such a column gives way to one of dates or times of day."""
_MEASURE = re.compile(r"-.*|.*[.,]\d*[1-9]\d*")
_USUAL_NAME, _ID_WORD, _CELLS_ONLY = range(3)
"""What suggests that a column holds ids, the best evidence first."""
_LEAP = 3
"""Steps that are this many times as long as under another reading are leaps."""
_FEW = 10
"""Fewer rows than this are no evidence of a track."""
_SLOWEST_SECONDS = 3600


@dataclass(frozen=True)
class Track:
    """A table read as a log."""

    columns: dict[str, int] = field(default_factory=dict)
    """Those of the id and the time as far as there are any, and without a header those of x and y too."""
    doubts: tuple[Doubt, ...] = ()
    """What is to be asked once the table is known to be a log."""
    likely: bool = False
    """Whether it looks so much like a log that it may not pass for a list."""


def track_of(table: Table, found: dict[str, int], told: dict[str, int]) -> Track:
    """`found` holds the columns that were found by their names, and `told` those that the user chose."""
    found = found | told
    if not table.has_headings:
        return _without_header(table)
    axes = [found[role] for role in ("x", "y", "lon", "lat") if role in found]
    if (time := _time_column(table, found, "time" in told)) is None:
        return Track()
    if len(axes) != 2:
        return Track({role: k for role, k in (("id", found.get("id")), ("time", time)) if k is not None})
    return _with_header(_Log(table, time, *axes), found.get("floor"))


def may_be_log(head: Table) -> bool:
    """From the first rows alone, and generously."""
    if not head.named:
        return len(head.header) >= 3 and any(_rises(head, k) for k in (0, 1))
    return any(role_of(heading)[0] == "time" or _holds_dates(head, k) for k, heading in enumerate(head.header))


def about_tracks(table: Table, track: Track, other_id: int | None) -> Doubt:
    """`other_id` is the column that would name the rows if each were a device."""
    columns, time = track.columns, quoted(table.header[track.columns["time"]])
    as_tracks = numbered(**{"id": None, **columns}) + (numbered(demand=None) if "x" in columns else ())
    options = {"Tracks of devices that move": as_tracks}
    if track.doubts:
        options = {f"Tracks. {label}": as_tracks + one for label, one in track.doubts[0].options.items()}
    options["Each row is a device of its own"] = numbered(time=None, id=other_id)
    sign = f"The ids in {quoted(table.header[columns['id']])} repeat" if "id" in columns else "The rows follow a path"
    flags = f"--tracks if so, or else {column_flags('devices', *numbered(id=other_id))}"
    return Doubt(f"{sign}, and {time} may hold times. Are these tracks?", options, ("time", "id"), flags=flags)


def time_cells(table: Table, column: int) -> list[Cell]:
    """With the date in front, where a time of day has that in a column of its own."""
    cells = table.column(column)
    days = [k for k, heading in enumerate(table.header) if heading.casefold() in _DAY_HEADINGS and k != column]
    if not days:
        return cells
    joined: list[Cell] = [f"{day} {time}" for day, time in zip(table.texts(days[0]), table.texts(column), strict=True)]
    return joined if is_time(joined[0]) and not is_number(joined[0]) else cells


@dataclass(frozen=True)
class _Log:
    """Its numbers serve guesses only. What cannot be read is NaN."""

    table: Table
    time: int
    x: int
    y: int

    @cached_property
    def times(self) -> Floats:
        return times_of(time_cells(self.table, self.time), self.codes(None), set(), Faults(), [])

    @cached_property
    def xy(self) -> Floats:
        import pandas as pd

        texts = ([text.replace(",", ".") for text in self.table.texts(k)] for k in (self.x, self.y))
        return np.column_stack([pd.to_numeric(one, errors="coerce") for one in texts]).astype(float)

    def codes(self, column: int | None) -> Ints:
        return np.zeros(len(self.table.rows), np.int64) if column is None else codes_of(self.table.column(column))[0]

    def usual(self, column: int | None) -> tuple[float, float]:
        """The median step in space and in time, if this column tells the devices apart."""
        codes = self.codes(column)
        order = np.lexsort((self.times, codes))
        within = np.diff(codes[order]) == 0
        moves, waits = np.hypot(*np.diff(self.xy[order], axis=0).T)[within], np.diff(self.times[order])[within]
        known = np.isfinite(moves + waits)
        return (float(np.median(moves[known])), float(np.median(waits[known]))) if known.any() else (np.inf, np.inf)

    def follows_paths(self, column: int | None) -> bool:
        """Whether short steps follow each other quickly, unlike the rows of a list that has dates."""
        if len(self.table.rows) < _FEW or 2 * len(np.unique(self.times)) < _FEW:
            return False
        (move, wait), known = self.usual(column), self.xy[np.isfinite(self.xy).all(axis=1)]
        quick = wait <= _SLOWEST_SECONDS or is_number(self.table.head.column(self.time)[0])
        timed = column is not None or wait > 0
        return bool(len(known)) and quick and timed and move <= 0.1 * np.ptp(known, axis=0).max()


def _time_column(table: Table, found: dict[str, int], told: bool) -> int | None:
    if "time" in found and (told or not words_of(table.header[found["time"]]) & _COARSE_HEADINGS):
        return found["time"]
    dated = [k for k, heading in enumerate(table.header) if not role_of(heading)[0] and _holds_dates(table, k)]
    if "time" in found and max((len(set(table.head.column(k))) for k in dated), default=0) < 2:
        return found["time"]
    return max(reversed(dated), key=lambda k: len(set(table.head.column(k))), default=None)


def _with_header(log: _Log, floor: int | None) -> Track:
    table, rows = log.table, len(log.table.rows)
    ranks = {k: rank for k in range(len(table.header)) if k != log.time and (rank := _rank(table, k)) is not None}
    usual = {k for k in ranks if ranks[k][0] == _USUAL_NAME}
    named = {k for k in ranks if ranks[k][0] != _CELLS_ONLY}
    storeys = [""] * rows if floor is None else table.column(floor)
    counts = {k: len(set(zip(table.column(k), storeys, strict=True))) for k in sorted(ranks, key=ranks.__getitem__)}
    repeating = [k for k in counts if counts[k] < rows - max(0, table.column(k).count("") - 1)]
    varying = [k for k in repeating if len(set(table.column(k))) > 1 and (k in named or 2 * counts[k] <= rows)]
    constant = [k for k in repeating if k not in varying]
    row_id = next((k for k in counts if k in usual and counts[k] == rows and not _counts_rows(table, k)), None)

    candidates = _id_candidates(log, varying, usual, named)
    chosen = candidates[0]
    if chosen is not None and not _surely_id(table, chosen) and any(_surely_id(table, k) for k in constant):
        leaps = log.usual(None)[0] > _LEAP * log.usual(chosen)[0]
        if not leaps:  # The id stays the same, and what changes is a zone or a state.
            candidates, chosen = [None], None
    if chosen is None:  # One device, named by a column that stays the same. A few rows may be one each.
        names = (k for k in counts if k in constant or (rows < _FEW and k in usual))
        chosen = next((k for k in names if k in named or k == 0), None)
    if candidates == [None] and chosen is None and row_id is not None:
        candidates = [None, row_id]

    if chosen in repeating and not any(counts[k] == rows for k in counts if k in usual or k == 0):
        likely = chosen in named or chosen == 0 or log.follows_paths(chosen)
    else:
        likely = (row_id is None or chosen in named) and log.follows_paths(chosen)
    columns = {"time": log.time} if chosen is None else {"id": chosen, "time": log.time}
    return Track(columns, (_about_ids(table, candidates),) if len(candidates) > 1 else (), likely)


def _rank(table: Table, column: int) -> tuple[int, int] | None:
    """The evidence that a column holds ids, and its place among columns with the same. None if it cannot."""
    role, rank, _ = role_of(heading := table.header[column])
    if role or column == table.split:
        return (_USUAL_NAME, rank) if role == "id" else None
    if is_like_id(heading):
        return _ID_WORD, column
    measured = any(_MEASURE.fullmatch(cell_text(c)) for c in table.head.column(column) if is_number(c))
    return None if measured or _holds_dates(table, column) else (_CELLS_ONLY, column)


def _surely_id(table: Table, column: int) -> bool:
    return words_of(table.header[column]) in _SURE_HEADINGS


def _id_candidates(log: _Log, varying: list[int], usual: set[int], named: set[int]) -> list[int | None]:
    """The columns that may tell the devices apart, the likeliest first. None stands for a single device."""
    if not varying or (len(varying) == 1 and varying[0] in usual):
        return [*varying] or [None]
    moves = {k: log.usual(k)[0] for k in (*varying, None)}
    smooth = [k for k in varying if moves[k] <= _LEAP * min(moves.values())] or varying
    if sure := [k for k in smooth if _surely_id(log.table, k)]:
        return [sure[0]]
    by_name = [k for k in smooth if k in named]
    leaping = [k for k in varying if _surely_id(log.table, k)]
    alike = {log.codes(k).tobytes(): k for k in reversed(by_name or leaping + smooth)}  # A name beside its number.
    candidates: list[int | None] = [*reversed(alike.values())]
    if not by_name and not leaping and candidates != [0] and moves[None] <= _LEAP * min(moves.values()):
        return [None, *candidates]  # It may as well be a state or a place of one device.
    return candidates


def _about_ids(table: Table, candidates: list[int | None]) -> Doubt:
    columns = [k for k in candidates if k is not None]
    options = {f"A device for each {quoted(table.header[k])}": numbered(id=k) for k in columns}
    options |= {"All rows are one device": numbered(id=None)} if None in candidates else {}
    text = f"Which column says whose position a row is? It could be {listed([table.header[k] for k in columns])}."
    return Doubt(text, options, ("id",))


def _without_header(table: Table) -> Track:
    """The order is id, time, x and y, unless the positions show that the time comes first."""
    head, width = table.head, len(table.header)
    timed = [k for k in (0, 1) if width >= 3 + k and all(map(is_time, head.column(k)))]
    if width == 3 or not timed:
        return Track({"time": 0, "x": 1, "y": 2}, likely=_holds_dates(table, 0)) if timed else Track()
    timed = [k for k in timed if _holds_dates(table, k)] or timed
    doubts: tuple[Doubt, ...] = ()
    if len(timed) == 2:
        first, second = (_Log(table, k, 2, 3).usual(1 - k)[0] for k in (0, 1))
        if _LEAP * first < second and np.isfinite(first):
            timed = [0]
        elif not _LEAP * second < first and len(set(table.column(1))) < len(set(table.column(0))):
            options = {f"The time is column {k + 1}": numbered(id=1 - k, time=k) for k in (1, 0)}
            doubts = (Doubt("There is no header row. Which column is the time?", options, ("time",)),)
    time = timed[-1]
    ids = head.column(1 - time)
    # A lattice of x, y, z and a demand repeats and rises in the same way, but keeps to a line.
    count = len(set(ids))
    moving = 3 * count <= len(ids) and len(set(head.column(2))) > count and _rises(table, time, 1 - time)
    if time == 0:  # Rows that are numbered rise too, so the moments must be shared.
        moving = moving and len(set(head.column(0))) < len(ids)
    likely = len(set(table.column(1 - time))) < len(table.rows) and (_holds_dates(table, time) or moving)
    return Track({"id": 1 - time, "time": time, "x": 2, "y": 3}, doubts, likely)


def _holds_dates(table: Table, column: int) -> bool:
    cells = [cell for cell in table.head.column(column) if cell != ""]
    return bool(cells) and column != table.split and all(not is_number(cell) and is_time(cell) for cell in cells)


def _counts_rows(table: Table, column: int) -> bool:
    return all(map(str.isdecimal, table.head.texts(column))) and _rises(table, column)


def _rises(table: Table, column: int, within: int | None = None) -> bool:
    """In the first rows, for each value of the column `within`. Without that, it may also stand still for a while."""
    head, last = table.head, dict[Cell, float]()
    if _holds_dates(head, column):
        return True
    for name, cell in zip(head.column(within or 0), head.column(column), strict=True):
        try:
            value, key = float(cell_text(cell).replace(",", ".")), "" if within is None else name
        except ValueError:
            return False
        if value < last.get(key, value) or (within is not None and value == last.get(key)):
            return False
        last[key] = value
    return True
