"""What openpyxl does not tell of a sheet that it streams: merged cells, hidden rows and formulas without results."""

import re
from bisect import bisect_right

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError
from chargerplace.importing.table import Row

Grid = list[tuple[int, Row]]
_NO_RESULT = re.compile(rb'<c r="([A-Z]{1,3}\d{1,7})"(?: s="\d++")?><f>[^<]*+</f>(?:<v ?/>|<v></v>)?</c>')
_FORMULA = re.compile(
    rb"<(?:\w{1,9}:)?c\s([^<>]*+)>\s*+<(?:\w{1,9}:)?f\b[^<>]*+>(?:[^<]*+</(?:\w{1,9}:)?f>)?+\s*+"
    rb"(<(?:\w{1,9}:)?v>([^<]*+))?"
)
_ADDRESS = re.compile(rb'\br="(([A-Z]{1,3})\d{1,7})"')
_MERGED = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})"')
_HIDDEN = re.compile(rb'<(?:\w{1,9}:)?row\s(?=[^<>]{0,400}?\bhidden="(?:1|true)")[^<>]{0,400}?\br="(\d{1,7})"')


def formula_fault(address: str) -> ScenarioError:
    return ScenarioError(
        f"The formula in cell {address} has no stored result. "
        "Open the workbook in a spreadsheet program, let it calculate, and save it again."
    )


def require_results(markup: bytes) -> None:
    """A formula whose result was never stored reads as an empty cell, and a row of them would vanish unseen."""
    if found := _NO_RESULT.search(markup):
        raise formula_fault(found[1].decode())


def uncalculated(markup: bytes, pending: bool) -> dict[int, str]:
    """The first such formula of each column. `pending` is whether the workbook asks to be calculated when opened.

    Libraries that write workbooks cannot calculate. Some store 0 for every formula, and make that request.
    """
    missing: dict[int, str] = {}
    zeros: dict[int, str] = {}
    for found in _FORMULA.finditer(markup) if re.search(rb"[<:]f[ >]", markup) else ():
        if found[3] and found[3] != b"0":
            pending = False
        elif (cell := _ADDRESS.search(found[1])) and (found[3] or b't="str"' not in found[1]):
            (zeros if found[3] else missing).setdefault(_column(cell[2]), cell[1].decode())
    return zeros | missing if pending else missing


def fill_merged(markup: bytes, grid: Grid) -> None:
    """Give the value of a merged cell to every row that it spans."""
    numbers, work = [number for number, _ in grid], 0
    for found in _MERGED.finditer(markup):
        column, top = _column(found[1]), int(found[2])
        start, stop = bisect_right(numbers, top), bisect_right(numbers, int(found[3]))
        if start and numbers[start - 1] == top and column < len(source := grid[start - 1][1]) and source[column] != "":
            for _, row in grid[start:stop]:
                work += 1 + max(0, column - len(row))
                limits.require(work, limits.VALUES, "merged cells")
                row.extend([""] * (column + 1 - len(row)))
                row[column] = source[column]


def hidden_rows(markup: bytes, grid: Grid) -> list[int]:
    """The numbers of the rows that hold something, but are hidden by hand or by a filter."""
    hidden = set(map(int, _HIDDEN.findall(markup))) if b"hidden=" in markup else set()
    return [number for number, _ in grid if number in hidden]


def _column(letters: bytes) -> int:
    from openpyxl.utils import column_index_from_string

    return column_index_from_string(letters.decode()) - 1
