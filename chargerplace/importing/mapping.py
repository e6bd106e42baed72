"""Which column holds what: a guess from the table, which the user may correct."""

import re
from dataclasses import dataclass, replace

from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import listed
from chargerplace.files.numbers import Cell, is_number
from chargerplace.importing.names import STATUS_WORDS, role_of
from chargerplace.importing.table import HEAD_ROWS, Table, cell_text

ROLES = {"devices": ("id", "x", "y", "demand"), "sites": ("id", "x", "y", "level", "status", "installed", "excluded")}


@dataclass(frozen=True)
class ColumnMapping:
    columns: dict[str, int]
    """The column of each role that has one."""
    lonlat: bool = False
    """Whether x and y are longitude and latitude."""
    decimal: str | None = None
    """The decimal mark, if the user has named it."""

    def assigned(self, role: str, column: int | None) -> "ColumnMapping":
        """With this column for a role, or with none. A role that had the column loses it."""
        columns = {key: value for key, value in self.columns.items() if key != role and value != column}
        return replace(self, columns=columns if column is None else {**columns, role: column})


def guess_mapping(table: Table, kind: str) -> ColumnMapping:
    """Columns by their usual names, or by the usual order if there is no header. A tie is left open."""
    if not table.named:
        return ColumnMapping(_by_order(table, kind))
    found = {role: columns[0] for role in (*ROLES[kind], "lon", "lat") if len(columns := named_for(table, role)) == 1}
    if "status" in found and not any(STATUS_WORDS.get(cell_text(c).lower()) for c in table.column(found["status"])):
        del found["status"]  # It is the status of something else, or says nothing.
    lonlat = "lon" in found and "lat" in found
    if lonlat:
        found |= {"x": found["lon"], "y": found["lat"]}
    if "id" not in found and 0 not in found.values() and not role_of(table.header[0])[0]:
        first = table.column(0)
        if len(set(first)) == len(first) and "" not in first:
            found["id"] = 0
    return ColumnMapping({role: found[role] for role in ROLES[kind] if role in found}, lonlat)


def named_for(table: Table, role: str) -> list[int]:
    """The columns that have the most usual name for a role."""
    ranks = {k: rank for k, (found, rank, _) in enumerate(map(role_of, table.header)) if found == role}
    return [k for k, rank in ranks.items() if rank == min(ranks.values())]


def corrected(mapping: ColumnMapping, table: Table, kind: str, choices: list[tuple[str, str]]) -> ColumnMapping:
    """The mapping with these (role, column) choices. Choosing lon or lat, or x or y, also says what kind they are."""
    axes = {"lon": "x", "lat": "y", "x": "x", "y": "y"}
    for role, name in choices:
        if role not in ROLES[kind] and role not in axes:
            raise ScenarioError(f"{quoted(role)} is not a column of {kind}. Use {', '.join(ROLES[kind])}, lon or lat.")
        mapping = mapping.assigned(axes.get(role, role), _find_column(table, name))
        if role in axes:
            mapping = replace(mapping, lonlat=role != axes[role])
    return mapping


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


def _by_order(table: Table, kind: str) -> dict[str, int]:
    """id, x, y and then the demand or level, of which the first and the last may be absent."""
    head = replace(table, rows=table.rows[:HEAD_ROWS])
    columns = [head.column(k) for k in range(len(table.header))]
    numeric = [k for k, cells in enumerate(columns) if 2 * sum(map(is_number, cells)) > len(cells)]
    textual = [k for k, cells in enumerate(columns) if k not in numeric and any(cell != "" for cell in cells)]
    found = {}
    if textual and len(set(columns[textual[0]])) * 2 > len(head.rows):
        found["id"] = textual[0]
    elif len(numeric) > 2 and _are_ids(columns[numeric[0]], columns[numeric[-1]] if len(numeric) == 3 else None):
        found["id"] = numeric.pop(0)
    found |= dict(zip(("x", "y"), numeric, strict=False))
    if len(numeric) == 3 and (kind == "devices" or all(cell_text(cell).isdecimal() for cell in columns[numeric[2]])):
        found[ROLES[kind][3]] = numeric[2]
    return found


def _are_ids(first: list[Cell], third: list[Cell] | None) -> bool:
    """Whole numbers in front are ids, unless the last of only three columns looks like demands: all below 1."""
    texts = [cell_text(cell) for cell in first]
    fractions = third is not None and all(re.match(r"0[.,]\d", cell_text(cell)) for cell in third)
    numbering = texts == [str(k + 1) for k in range(len(texts))]
    return all(text.isdecimal() for text in texts) and (numbering or not fractions)
