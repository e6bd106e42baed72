"""A table brought into the shape that the importer reads: a row for each point, and a column for each coordinate."""

import re
from dataclasses import replace
from itertools import zip_longest

from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.files.numbers import is_number
from chargerplace.importing.columns.evidence import look_like_degrees
from chargerplace.importing.formats.reference_systems import in_system
from chargerplace.importing.names import degree_order, names_position, role_of
from chargerplace.importing.notation import position, wkt_point
from chargerplace.importing.questions import Question, with_flags
from chargerplace.importing.table import HEAD_ROWS, Row, Table, from_grid

LAYOUTS = {
    "rows": "Each row is a point",
    "header": "The first row is a header",
    "transposed": "Each column is a point",
}


def arranged(table: Table, kind: str, layout: str | None = None) -> Table:
    """`layout` is one of LAYOUTS. It says how a table without a header of words is meant."""
    flag = f"--{kind.removesuffix('s')}-layout"
    if not layout and not names_position(table.header) and (layout := _evident_layout(table, flag)):
        note = with_flags(f"{LAYOUTS[layout]}, by the look of the file.", f"{flag} rows if that is wrong")
        table = replace(table, notes=[*table.notes, note])
    if layout == "transposed":
        rows = [[*table.header], *table.rows] if table.named else table.rows
        turned = [(k, list(cells)) for k, cells in enumerate(zip_longest(*rows, fillvalue=""), 1)]
        table = replace(from_grid(turned, "column", list(table.notes)), usual_decimal=table.usual_decimal)
    elif layout == "header" and not table.named:
        table = table.only(range(1, len(table.rows)))
    if not table.rows:
        raise ScenarioError("The file holds no rows of data.")
    return table if names_position(table.header) else _with_position_split(table)


def _evident_layout(table: Table, flag: str) -> str | None:
    def ask(text: str, other: str) -> Question:
        return Question(text, "layout", {LAYOUTS[one]: one for one in (other, "rows")}, f"{flag} {other} or rows")

    first, *rest = table.rows[:HEAD_ROWS]
    if len(rest) < 10 and names_position(row[0] for row in table.rows):
        return "transposed"
    if table.named:
        return None
    if len(rest) in (1, 2) and len(first) > 4 and all(is_number(cell) for row in table.rows for cell in row):
        raise ask(f"The file has {len(rest) + 1} rows of {len(first)} numbers. Which way does it run?", "transposed")
    # pandas heads unnamed columns 0, 1, 2, and leaves the heading of its index empty.
    numbers = first[1:] if first[0] == "" else first
    if len(numbers) < 2 or not rest or numbers != [str(k) for k in range(len(numbers))]:
        return None
    cells = [str(cell) for row in rest for cell in row]
    pointed = [sum("." in str(row[k]) for row in rest if k < len(row)) for k in range(len(first))]
    if first[0] == "" or (min(pointed) == len(rest) > 1 and any(cell.endswith(".0") for cell in cells)):
        return "header"
    if len(rest) > 3 and pointed.count(len(rest)) > 1:
        raise ask("The first row counts 0, 1, … like the numbers of columns. Is it a header, or a point?", "header")
    return None


def _with_position_split(table: Table) -> Table:
    """The coordinates of a column that holds whole positions, as further columns at the right."""
    head = table.head
    plain = 0 if table.named else sum(map(is_number, head.rows[0]))

    def holds_positions(column: int) -> bool:
        """Beside two plain numbers, which may be x and y themselves, a position must be unmistakable."""
        cells = [c for c in head.column(column) if plain < 2 or wkt_point(c) or (plain == 2 and str(c).count(".") > 1)]
        return 2 * sum(map(bool, map(position, cells))) > len(head.rows)

    if (column := next(filter(holds_positions, range(len(table.header))), None)) is None:
        return table
    cells, heading, width = table.column(column), table.header[column], len(table.header)
    parts = [position(cell) or [cell] for cell in cells]
    size = max(map(len, parts))

    def widened(row: Row, more: Row) -> Row:
        padding = [] if table.exact_width else [""] * (width - len(row))
        return [*row, *padding, *more, *[""] * (size - len(more))]

    rows = list(map(widened, table.rows, parts))

    def headed(*axes: str) -> Table:
        unit = f" ({role_of(heading)[2]})" if role_of(heading)[2] else ""
        header = [*table.header, *(axis + unit for axis in (*axes, "z")[:size])]
        note = f"The positions in {quoted(heading)} were split into {' and '.join(axes)}."
        return replace(table, header=header, rows=rows, notes=[*table.notes, note], split=column)

    if not any(map(wkt_point, cells[:HEAD_ROWS])):
        if order := degree_order(heading):
            return headed(*order)
        return headed("y", "x") if re.match(r"y\W*x\b|north.*east", heading.casefold()) else headed("x", "y")
    plane = headed("x", "y")
    if len(codes := {point[1] for point in map(wkt_point, cells) if point} - {"0"}) > 1:
        raise ScenarioError(f"The points in {quoted(heading)} are not all in one reference system (SRID).")
    if any(codes):
        return in_system(plane, f"EPSG:{codes.pop()}", width, width + 1)
    return headed("lon", "lat") if look_like_degrees(plane, width, width + 1) else plane
