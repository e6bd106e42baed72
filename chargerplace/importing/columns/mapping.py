"""Which column holds what: a guess from the table, which the user may correct."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import listed
from chargerplace.importing.columns.doubts import Doubt, about_degrees, about_level, about_plane
from chargerplace.importing.columns.evidence import axis_by_letter
from chargerplace.importing.columns.headerless import by_order
from chargerplace.importing.names import DECLARED, RARE, STATUS_FLAGS, STATUS_WORDS, is_like_id, role_of, roles_of
from chargerplace.importing.questions import Answers, column_flags, with_flags
from chargerplace.importing.storeys import ALL, look_like_storeys, under_longer_heading
from chargerplace.importing.table import Table
from chargerplace.importing.tracks.detection import Track, about_tracks, track_of
from chargerplace.scenario.units import METRES, Units

_AXES = {"lon": "x", "lat": "y", "x": "x", "y": "y"}
_UNSAID = Answers()


@dataclass(frozen=True)
class ColumnMapping:
    columns: dict[str, int]
    """The column of each role that has one."""
    lonlat: bool = False
    """Whether x and y are longitude and latitude."""
    decimal: str | None = None
    """The decimal mark, if the user has named it."""
    floor: str | None = None
    units: Units = field(default_factory=Units)
    """The units that the user has named."""
    height: int | None = None
    """The column that holds heights, whether it is read or not."""
    unasked: frozenset[str] = frozenset()
    """The roles that the user has not chosen, and that an import can do without if their column is unusable."""
    doubts: tuple[Doubt, ...] = ()
    """No points are made until these are settled."""
    notes: dict[str, str] = field(default_factory=dict)
    """What is to be said of the guess for a role."""

    def assigned(self, role: str, column: int | None) -> "ColumnMapping":
        """With this column for a role, or with none. A role that had the column loses it."""
        columns = {key: value for key, value in self.columns.items() if key != role and value != column}
        return replace(
            self,
            columns=columns if column is None else {**columns, role: column},
            unasked=self.unasked - {role},
            doubts=tuple(doubt for doubt in self.doubts if role not in doubt.settled_by),
            notes={key: note for key, note in self.notes.items() if key in columns and key != role},
        )


def guess_mapping(table: Table, kind: str, answers: Answers = _UNSAID) -> ColumnMapping:
    """Columns by their usual names, or by the usual order if there is no header. A tie is left open."""
    notes: dict[str, str] = {}
    if table.has_headings:
        found, doubts = _by_name(table, kind), []
        doubts += _settle_level(table, kind, found, answers.floor, notes)
        if "floor" not in found and not doubts and (floor := under_longer_heading(table)) is not None:
            found["floor"] = floor
    else:
        found, doubts = by_order(table, kind, answers)
    doubts = _settle_tracks(table, kind, answers, found, doubts, notes)
    lonlat, doubts = _settle_degrees(table, found, doubts)
    if answers.units.length and any(doubt.plane for doubt in doubts):
        lonlat, doubts = False, [doubt for doubt in doubts if not doubt.plane]
    height = found.get("z") if answers.heights else found.pop("z", None)
    optional = {role for role in found if role in DECLARED and DECLARED[role].in_file == "if set"}
    unasked = frozenset(optional - {"z", *STATUS_FLAGS})
    columns = {role: found[role] for role in roles_of(kind) if role in found}
    guess = ColumnMapping(
        columns, lonlat, answers.decimal, answers.floor, answers.units, height, unasked, tuple(doubts), notes
    )
    mapping = corrected(guess, table, kind, answers.columns)
    if answers.tracks and "time" not in mapping.columns:
        text = "Tracks need a column of times, and none was found."
        raise ScenarioError(with_flags(text, column_flags(kind, ("time", "COLUMN"))))
    return mapping


def named_for(table: Table, role: str) -> list[int]:
    """The columns that have the most usual name for a role."""
    ranks = _ranks(table, role)
    return [k for k, rank in ranks.items() if rank == min(ranks.values())]


def corrected(mapping: ColumnMapping, table: Table, kind: str, choices: Iterable[tuple[str, str]]) -> ColumnMapping:
    """The mapping with these (role, column) choices. Choosing lon or lat, or x or y, also says what kind they are."""
    roles = roles_of(kind)
    for word, name in choices:
        role = word if word in roles else role_of(word)[0]
        if role not in roles and role not in _AXES:
            raise ScenarioError(f"{quoted(word)} is not a column of {kind}. Use {', '.join(roles)}, lon or lat.")
        mapping = mapping.assigned(_AXES.get(role, role), _find_column(table, name))
        if role in _AXES:
            mapping = replace(mapping, lonlat=role != _AXES[role])
    return mapping


def _ranks(table: Table, role: str) -> dict[int, int]:
    return {k: rank for k, (found, rank, _) in enumerate(map(role_of, table.header)) if found == role}


def _find_column(table: Table, name: str) -> int | None:
    """A column by its heading or by its number from 1, or None for "none"."""
    wanted = name.strip().casefold()
    matches = [k for k, heading in enumerate(table.header) if heading.casefold() == wanted]
    if len(matches) == 1:
        return matches[0]
    if wanted == "none":
        return None
    if wanted in (str(k + 1) for k in range(len(table.header))):
        return int(wanted) - 1
    problem = "Several columns are" if matches else "No column is"
    raise ScenarioError(f"{problem} called {quoted(name)}. Give a number or one of: {listed(table.header, 15)}.")


def _by_name(table: Table, kind: str) -> dict[str, int]:
    """The result has lon and lat only if they are the position."""
    roles = (*roles_of(kind), "lon", "lat")
    found = {role: columns[0] for role in roles if len(columns := named_for(table, role)) == 1}
    if "status" in found and not any(STATUS_WORDS.get(text.lower()) for text in table.distinct(found["status"])):
        del found["status"]  # It is the status of something else, or says nothing.
    rare = {role for role in _AXES if role in found and role_of(table.header[found[role]])[1] == RARE}
    pairs = [pair for pair in ({"lon", "lat"}, {"x", "y"}) if pair <= set(found)]
    usable = [pair for pair in pairs if "lon" in pair or len(pair & rare) != 1]
    used = min(usable, key=lambda pair: bool(pair & rare), default={"x", "y"} - rare)
    return {role: k for role, k in found.items() if role not in _AXES or role in used}


def _settle_tracks(
    table: Table, kind: str, answers: Answers, found: dict[str, int], doubts: list[Doubt], notes: dict[str, str]
) -> list[Doubt]:
    """The id and the time of a log, or the id of a list. Returns the doubts that then stand."""
    said = {role: _find_column(table, name) for role, name in answers.columns if role in ("time", *_AXES)}
    told = {role: k for role, k in said.items() if k is not None}
    track = track_of(table, found, told) if kind == "devices" else Track()
    found.pop("time", None)
    if answers.tracks or "time" in told:
        if "x" in track.columns:  # A log without a header has an order of its own.
            found.clear()
            doubts = []
        found.pop("id", None)
        found |= track.columns
        return [*doubts, *track.doubts]
    if table.has_headings:
        _settle_id(table, kind, found, notes)
    if track.likely:
        other_id = None if found.get("id") == track.columns.get("id") else found.get("id")
        return [about_tracks(table, track, other_id), *doubts]
    if "id" in notes and "time" in track.columns:
        notes["time"] = with_flags("If the rows are tracks of devices that move, say so.", "--tracks")
    return doubts


def _settle_degrees(table: Table, found: dict[str, int], doubts: list[Doubt]) -> tuple[bool, list[Doubt]]:
    """Whether the positions are longitude and latitude, which become x and y, and the doubts that then stand."""
    if "lon" in found:
        found |= {"x": found.pop("lon"), "y": found.pop("lat")}
        return True, doubts + (about_plane(table, found["x"], found["y"]) if table.degrees_assumed else [])
    if "x" not in found or "y" not in found or any("x" in doubt.settled_by for doubt in doubts):
        return False, doubts
    axes = {axis_by_letter(table, found[role]): found[role] for role in "xy"}
    if set(axes) == {"lon", "lat"}:
        found |= {"x": axes["lon"], "y": axes["lat"]}
        return True, doubts
    units = {role_of(table.header[found[role]])[2] for role in "xy"}
    if units == {"deg"} or units & set(METRES):
        return units == {"deg"}, doubts
    return False, about_degrees(table, found["x"], found["y"]) + doubts


def _settle_level(
    table: Table, kind: str, found: dict[str, int], floor: str | None, notes: dict[str, str]
) -> list[Doubt]:
    """A bare "Level" is a storey to a builder, and a power level here."""
    plain = [k for k in _ranks(table, "level") if not re.search("power|own", table.header[k].casefold())]
    if "floor" in found or len(plain) != 1:
        return []
    column = plain[0]
    names = table.distinct(column)
    if found.get("level") != column:
        if look_like_storeys(names, len(table.rows)):
            found["floor"] = column
        return []
    unfit = [name for name in names if not re.fullmatch(r"0*[1-9]\d*([.,]0*)?", name)]
    if unfit and look_like_storeys(names, len(table.rows) + 1):
        return [about_level(table, column, f"{quoted(unfit[0])} is no power level.")]
    if len(names) > 1 and floor not in (None, ALL):
        return [about_level(table, column, "A storey was asked for, and no other column names the storeys.")]
    if len(names) > 1:
        text = f"The column {quoted(table.header[column])} was read as each site's power level. If it is the storey, "
        notes["level"] = with_flags(f"{text}say so.", column_flags(kind, ("floor", column + 1)))
    return []


def _settle_id(table: Table, kind: str, found: dict[str, int], notes: dict[str, str]) -> None:
    """The column with the most usual name that tells all the points of a storey apart."""
    storeys = table.column(found["floor"]) if "floor" in found else [""] * len(table.rows)

    def tells_apart(column: int) -> bool:
        cells = table.column(column)
        return "" not in cells and len(set(zip(cells, storeys, strict=True))) == len(cells)

    ranks, usual = _ranks(table, "id"), found.get("id")
    others = sorted(ranks, key=ranks.__getitem__) if usual is not None else []
    first = 1 if table.split == 0 else 0
    if first < len(table.header) and first not in found.values() and not role_of(table.header[first])[0]:
        others.append(first)
    others += [k for k, heading in enumerate(table.header) if usual is not None and is_like_id(heading)]
    if others in ([], [usual]) or (best := next(filter(tells_apart, others), None)) is None:
        return
    found["id"] = best
    if usual not in (None, best):
        text = f"The ids are from {quoted(table.header[best])}, since {quoted(table.header[others[0]])} has gaps"
        notes["id"] = with_flags(f"{text} or repeats.", f"{column_flags(kind, ('id', 'COLUMN'))} for others")
