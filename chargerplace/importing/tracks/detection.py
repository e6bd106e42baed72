"""Whether a table is a log of devices that move: ids that repeat beside a column of times."""

from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.files.numbers import Cell, is_number
from chargerplace.importing.columns.doubts import Doubt, numbered
from chargerplace.importing.names import role_of
from chargerplace.importing.questions import column_flags, with_flags
from chargerplace.importing.table import Table, cell_text
from chargerplace.importing.tracks.times import is_time

_DAY_HEADINGS = ("date", "day", "datum")


def track_columns(table: Table, found: dict[str, int]) -> dict[str, int]:
    """The columns of the id and the time as far as there are any, and without a header those of x and y too."""
    if not table.named and table.split is None:
        fits = len(table.header) >= 4 and all(map(is_time, table.head.column(1)))
        return {"id": 0, "time": 1, "x": 2, "y": 3} if fits else {}
    columns: dict[str, int] = {role: found[role] for role in ("id", "time") if role in found}
    unnamed = [k for k, heading in enumerate(table.header) if not role_of(heading)[0] and k != table.split]
    if "time" not in columns and (dated := [k for k in unnamed if _holds_dates(table, k)]):
        columns["time"] = dated[-1]
    if "time" in columns and "id" not in columns:
        texts = [k for k in unnamed if k != columns["time"] and _repeats(table, k)]
        if texts and (texts[0] == 0 or not is_number(table.column(texts[0])[0])):
            columns["id"] = texts[0]
    return columns


def about_tracks(table: Table, columns: dict[str, int], other_id: int | None, floor: int | None) -> list[Doubt]:
    """`other_id` is the column that would name the rows if each were a device."""
    if "id" not in columns or "time" not in columns or not _repeats(table, columns["id"], floor):
        return []
    if "x" in columns and not _runs_on(table):
        return []
    name, time = (quoted(table.header[columns[role]]) for role in ("id", "time"))
    readings = {
        "Tracks of devices that move": numbered(**columns) + (numbered(demand=None) if "x" in columns else ()),
        "Each row is a device of its own": numbered(time=None, id=other_id),
    }
    text = f"The ids in {name} repeat, and {time} may hold times. Are these tracks?"
    flags = f"--tracks if so, or else {column_flags('devices', *numbered(id=other_id))}"
    return [Doubt(text, readings, ("time", "id"), flags=flags)]


def require_time(columns: dict[str, int]) -> None:
    if "time" not in columns:
        text = "Tracks need a column of times, and none was found."
        raise ScenarioError(with_flags(text, column_flags("devices", ("time", "COLUMN"))))


def time_cells(table: Table, column: int) -> list[Cell]:
    """With the date in front, where a time of day has that in a column of its own."""
    cells = table.column(column)
    days = [k for k, heading in enumerate(table.header) if heading.casefold() in _DAY_HEADINGS and k != column]
    if not days:
        return cells
    joined: list[Cell] = [
        f"{cell_text(day)} {cell_text(cell)}" for day, cell in zip(table.column(days[0]), cells, strict=True)
    ]
    return joined if is_time(joined[0]) and not is_number(joined[0]) else cells


def _holds_dates(table: Table, column: int) -> bool:
    return all(not is_number(cell) and is_time(cell) for cell in table.head.column(column))


def _repeats(table: Table, column: int, floor: int | None = None) -> bool:
    """On one storey, if `floor` is the column that names them."""
    storeys = [""] * len(table.rows) if floor is None else table.column(floor)
    cells = [pair for pair in zip(table.column(column), storeys, strict=True) if pair[0] != ""]
    return len(set(cells)) < len(cells)


def _runs_on(table: Table) -> bool:
    """Without a header it takes more: few ids, beside dates or beside numbers that rise for each of them."""
    head, last = table.head, dict[Cell, float]()
    for name, time in zip(head.column(0), head.column(1), strict=True):
        try:
            value = float(cell_text(time).replace(",", "."))
        except ValueError:
            return True
        if value <= last.get(name, value - 1):
            return False
        last[name] = value
    # A lattice of x, y, z and a demand rises in the same way, but keeps to a line.
    return 3 * len(last) <= len(head.rows) and len(set(head.column(2))) > len(last)
