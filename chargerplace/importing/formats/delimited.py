"""CSV, TSV and text in columns. The separator is the one under which the first lines make most sense."""

import csv
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError
from chargerplace.importing.names import degree_order, names_position
from chargerplace.importing.table import HEAD_ROWS, Row, Table, count_coordinates, count_numbers, filled, from_grid
from chargerplace.importing.tracks.detection import may_be_log

_SEPARATORS = ("\t", ";", "|", ",", " ")
_PROSE = {"and", "are", "is", "the", "of", "in", "with", "for"}
_LONGEST_LINE = 1_000_000
# A word, a quoted phrase, a heading with its unit such as x (m), or a power such as 45 uW.
_WORD = re.compile(r'"([^"]*)"|(\S+(?:(?: [(\[][^\s()\[\]]{1,12}[)\]]|(?<=\d) (?:[mnu\u00b5\u03bc]W|dBm))(?!\S))?)')


def read_delimited(text: str, notes: list[str], positions: bool) -> Table:
    """Unless the rows are `positions`, more numbers are no sign of a better separator: an id may end in one."""
    limits.require(text.count("\n"), limits.VALUES, "lines")
    if declared := re.match(r'"?sep=(.)"?[^\w\n]*\n', text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = _separator(text, positions)
    if may_be_log(from_grid(islice(filled(_rows(text, separator)), HEAD_ROWS), "line", [])):
        rows = filled(_rows(text, separator), len(text), 2 * len(text))  # Only the size of its file limits a log.
    else:
        rows = filled(_rows(text, separator), limits.DEVICES)
    table = from_grid(rows, "line", notes)
    return replace(table, exact_width=separator == " ", usual_decimal="," if separator == ";" else None)


def _separator(text: str, positions: bool) -> str:
    lines = islice((line for line in _lines(text) if line.strip(" \t\n;,")), HEAD_ROWS)
    head = "".join(line for line in lines if not _commented_header(line))[:100_000]
    body = head.splitlines()[1:] or [head]
    evident = [] if positions else [one for one in "\t;|" if all(one in line for line in body)]
    return max(evident or _SEPARATORS, key=lambda candidate: _score(head, candidate))


def _lines(text: str) -> Iterator[str]:
    for line in re.finditer(r"[^\n]*\n|[^\n]+", text):
        limits.require(line.end() - line.start(), _LONGEST_LINE, "characters in one line")
        yield line[0]


def _rows(text: str, separator: str) -> Iterator[tuple[int, Row]]:
    if separator == " ":
        for number, line in enumerate(_lines(text), 1):
            yield number, _commented_header(line) or _words(line)
        return
    if separator == '"':
        raise ScenarioError("A quotation mark cannot be the separator.")
    reader, number = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True), 1
    try:
        for cells in reader:
            if reader.line_num > number and any(_holds_rows(cell, separator) for cell in cells):
                raise ScenarioError(f"A quotation mark on line {number} is not closed, and swallows the rows below.")
            # A log says the same few things a million times.
            row: Row = [sys.intern(cell.strip().strip("\u200b\ufeff")) for cell in cells]
            if len(row) == 1:
                row = _commented_header(cells[0]) or row
            yield number, row
            number = reader.line_num + 1
    except csv.Error:
        raise ScenarioError(f"A cell on line {number} is too long. Is a quotation mark not closed?") from None


def _words(line: str) -> Row:
    return [sys.intern(phrase.strip() or word) for phrase, word in _WORD.findall(line)]


def _commented_header(line: str) -> Row:
    """NumPy writes the header as a comment, and as it was typed, whatever separates the numbers."""
    if not line.startswith(("#", "%")) or re.match(r"#[,;\t|]", line) or len(line) > 10_000:
        return []
    text = line.lstrip("#% ").strip()
    ways = ([*map(str.strip, re.split(r"[,;\t|]", text))], _words(text))
    return next(([*row] for row in ways if names_position(row) and not _PROSE.intersection(row)), [])


def _holds_rows(cell: str, separator: str) -> bool:
    """Whether a cell of several lines holds what look like rows of data, and not just a long remark."""
    return any(count_numbers([*line.split(separator)]) >= 2 for line in cell.split("\n")[1:])


def _score(head: str, separator: str) -> tuple[bool, int, int, float]:
    """How well a separator fits: it shows a header, coordinates (plain ones first), and little that is no number."""
    rows: list[Row] = []
    with suppress(ScenarioError):
        rows.extend(row for _, row in _rows(head, separator))
    numbers = [count_numbers(row) for row in rows]
    plain = sum(count >= 2 for count in numbers)
    written = 0 if plain or separator == " " else sum(count_coordinates(row) >= 2 for row in rows)
    header = any(map(names_position, rows[:20])) and (separator != " " or plain > 0)
    if written and len(rows[0]) > 1:
        header = header or any(len(str(cell)) < 25 and degree_order(str(cell)) for cell in rows[0])
    share = sum(numbers) / max(1, sum(cell != "" for row in rows for cell in row))
    return header, plain, written, share or sum(len(row) > 1 for row in rows) * 1e-6
