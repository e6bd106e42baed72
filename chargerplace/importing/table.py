"""Rows and columns, whatever kind of file they came from."""

import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, islice
from typing import TypeVar

import numpy as np

from chargerplace.basics import limits
from chargerplace.basics.arrays import Ints
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.files.numbers import Cell, is_number
from chargerplace.importing.names import names_position, role_of
from chargerplace.importing.notation import count_written

Row = list[Cell]
T = TypeVar("T")
_ERROR_VALUE = re.compile(r"#(?:N/?[AVD]|[A-Z/0]{3,12}[!?]|#+$)")
"""What a spreadsheet shows in place of a value."""
HEAD_ROWS = 200
"""The layout of a file is judged from this many of its first rows."""


@dataclass(frozen=True)
class Table:
    header: list[str]
    """Column names. Without a header row they are "column 1", "column 2", ..."""
    rows: list[Row]
    place: Callable[[int], str]
    """Where a row stands in the file, such as "line 7"."""
    named: bool = True
    notes: list[str] = field(default_factory=list)
    exact_width: bool = False
    """Whether a short row is a fault, as it is where an empty cell cannot be written."""
    usual_decimal: str | None = None
    split: int | None = None
    """The column of whole positions whose coordinates were added as further columns."""
    degrees_assumed: bool = False
    """Whether it is only the file's format that makes the positions longitude and latitude."""
    uncalculated: dict[int, str] = field(default_factory=dict)
    """For each column that has formulas without a result, the address of the first."""
    sheets: tuple[str, ...] = ()
    """If nobody named the sheet: the one that was read, and the others that could as well be meant."""

    @property
    def has_headings(self) -> bool:
        """Whether the file names its columns, or the split of its positions has named theirs."""
        return self.named or self.split is not None

    @property
    def head(self) -> "Table":
        return replace(self, rows=self.rows[:HEAD_ROWS])

    def only(self, kept: Sequence[int]) -> "Table":
        """These rows, which still know their places."""
        return replace(self, rows=[self.rows[k] for k in kept], place=lambda k: self.place(kept[k]))

    def column(self, index: int) -> list[Cell]:
        return [row[index] if index < len(row) else "" for row in self.rows]

    def texts(self, index: int) -> list[str]:
        return list(map(cell_text, self.column(index)))

    def distinct(self, index: int) -> list[str]:
        """The different texts of a column's filled cells, in the order of their first use."""
        return list(dict.fromkeys(filter(None, self.texts(index))))


def cell_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def codes_of(cells: Sequence[T]) -> tuple[Ints, list[T]]:
    """A number for each cell, and the different cells in the order of their first use."""
    numbers: dict[T, int] = {}
    return np.array([numbers.setdefault(cell, len(numbers)) for cell in cells], dtype=np.int64), list(numbers)


def count_numbers(row: Row) -> int:
    return sum(map(is_number, row))


def count_coordinates(row: Row) -> int:
    """Like `count_numbers`, but where that finds no position, cells with units, degrees or a whole position count."""
    plain = count_numbers(row)
    return plain if plain > 1 else sum(map(count_written, row))


def filled(
    numbered: Iterable[tuple[int, Row]], most_rows: int = limits.VALUES, most_cells: int = limits.VALUES
) -> Iterator[tuple[int, Row]]:
    """The rows that hold anything, without their trailing empty cells, and within the limits."""
    kept = cells = 0
    for line, row in numbered:
        cells += len(row) + 1
        limits.require(cells, most_cells, "cells")
        while row and row[-1] == "":
            row.pop()
        if row:
            limits.require(len(row), limits.COLUMNS, "columns")
            if (kept := kept + 1) > most_rows + HEAD_ROWS:
                raise ScenarioError(f"Too many rows: the limit is {most_rows:,}, unless they are a log with times.")
            yield line, row


def from_grid(numbered: Iterable[tuple[int, Row]], word: str, notes: list[str]) -> Table:
    """Find the header and the data among numbered rows. Whatever is passed over is named in the notes."""
    rest = iter(numbered)
    if not (grid := list(islice(rest, HEAD_ROWS + 1))):
        raise ScenarioError("The file is empty.")
    top, start = _header_and_start([row for _, row in grid[:HEAD_ROWS]])
    titles = [entry for k, entry in enumerate(grid[:start]) if k != top]
    heading = grid[top][1] if top is not None else None
    body, lines = list[Row](), array("q")
    for line, row in chain(grid[start:], rest):
        remark = isinstance(row[0], str) and row[0].startswith(("#", "//")) and not _like_data(row)
        if remark or row == heading or row[0] == "#":
            titles.append((line, row))
        else:
            body.append(row)
            lines.append(line)
    if titles:
        places = ", ".join(f"{word} {line} ({quoted(cell_text(row[0]))})" for line, row in titles[:4])
        more = f" and {len(titles) - 4:,} more" if len(titles) > 4 else ""
        notes.append(f"Skipped as a title, comment or repeated header: {places}{more}.")
    if heading is None:
        width = Counter(map(len, body[:HEAD_ROWS])).most_common(1)[0][0] if body else 0
        header = [f"column {k + 1}" for k in range(width)]
    else:
        header = [cell_text(cell).lstrip("#").strip() or f"column {k + 1}" for k, cell in enumerate(heading)]
    if top is not None and start == top + 2:
        for k, cell in enumerate(grid[top + 1][1][: len(header)]):
            if (unit := cell_text(cell).strip("()[]")) not in ("", "-", header[k]):
                header[k] += f" ({unit})"
    return Table(header, body, lambda k: f"{word} {lines[k]}", heading is not None, notes)


def _like_data(row: Row) -> bool:
    """Whether a row that starts like a comment is a point whose id does so, as in #12, or has a faulty cell."""
    first = cell_text(row[0])
    is_faulty = len(row) > 1 and _ERROR_VALUE.match(first)
    return bool(count_numbers(row[1:]) >= 2 or re.fullmatch(r"#\d+", first) or is_faulty)


def _holds_units(row: Row) -> bool:
    """Whether a row beneath the header gives the columns' units."""
    texts = [cell_text(cell) for cell in row]
    if set(texts) <= {"", "-"}:
        return True
    marked = sum(text.startswith(("(", "[")) or bool(role_of(f"x {text}")[2]) for text in texts)
    return marked >= 2 and not any(character.isdigit() for text in texts for character in text)


def _header_and_start(rows: list[Row]) -> tuple[int | None, int]:
    """The row of headings, if there is one, and the first row of data."""
    for k, row in enumerate(rows):
        if names_position(row) and count_numbers(row) < 2:
            if any(count_numbers(earlier) >= 2 and len(earlier) == len(row) for earlier in rows[:k]):
                break  # Data comes first, so this is no header of the whole file.
            has_units = k + 1 < len(rows) and _holds_units(rows[k + 1])
            return k, k + 2 if has_units else k + 1
    widths = Counter(len(row) for row in rows if count_numbers(row) >= 2)
    written = [k for k, row in enumerate(rows) if count_coordinates(row) >= 2]
    if len(written) > 2 * widths.total():
        start = written[0]
        while start and count_coordinates(rows[start - 1]) and len(rows[start - 1]) == len(rows[start]):
            start -= 1
        return (start - 1 if start and len(rows[start - 1]) >= len(rows[start]) else None), start
    if not widths:
        return (None, 0) if count_numbers(rows[0]) else (0, 1)
    width = widths.most_common(1)[0][0]
    # A row that is half numbers is data, however faulty: it must be reported, not taken for a title.
    start = next(
        k
        for k, row in enumerate(rows)
        if (count_numbers(row) and len(row) == width)
        or (len(row) > 1 and 2 * count_numbers(row[1:]) > len(row) - 1 and is_number(row[1]))
    )
    return (start - 1 if start and len(rows[start - 1]) >= width else None), start
