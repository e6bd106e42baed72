"""One sheet of an xlsx workbook."""

import copy
import io
import re
import sys
import warnings
import zipfile
from collections.abc import Callable, Iterator
from typing import Any

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import listed
from chargerplace.files.numbers import Cell
from chargerplace.importing.table import HEAD_ROWS, Row, Table, count_numbers, filled, from_grid

_LAST_ROW = 2**20
_UNCALCULATED = re.compile(rb'<c r="([A-Z]{1,3}\d{1,7})"(?: s="\d++")?><f>[^<]*+</f>(?:<v ?/>|<v></v>)?</c>')


def read_workbook(data: bytes, kind: str, sheet: str | None, notes: list[str]) -> Table:
    """The named sheet, else the one named after `kind`, else the first that holds numbers."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            _require_modest(archive)
            workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheets = {one.title: one for one in workbook.worksheets}
            name, grid = _chosen(
                sheets, kind, sheet, lambda one: _require_calculated(archive.read(one._worksheet_path))
            )
    except ScenarioError:
        raise
    except Exception as error:  # openpyxl has no error type of its own for damaged content.
        raise ScenarioError("This is not a readable xlsx workbook. Save it again as xlsx or CSV.") from error
    if len(sheets) > 1 and not sheet:
        notes.append(f"Read the sheet {quoted(name)}. The workbook has {listed(list(sheets))}.")
    return from_grid(grid, "row", notes)


def _require_modest(archive: zipfile.ZipFile) -> None:
    """openpyxl streams rows and shared strings, but holds each of them, and the style sheet, in memory as a whole."""
    members = archive.infolist()
    limits.require_size(
        sum(m.file_size for m in members), limits.WORKBOOK_UNPACKED_BYTES, "What the workbook unpacks to"
    )
    for member in members:
        streamed, unbroken = re.search(r"worksheets/[^/]*$|sharedStrings", member.filename), 0
        if not streamed and re.search(r"styles|workbook|docProps|Content_Types", member.filename):
            limits.require_size(member.file_size, 2 * limits.WORKBOOK_PART_BYTES, "The formatting of the workbook")
        for chunk in _unpacked(archive, member):
            unbroken = 0 if not streamed or b"row>" in chunk or b"si>" in chunk else unbroken + len(chunk)
            limits.require_size(unbroken, limits.WORKBOOK_PART_BYTES, "One row or text of the workbook")


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """A member in small pieces, held to its stated size. Read whole, it would be unpacked first and cut afterwards."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile("Workbooks use no other compression, and zipfile cannot unpack others in pieces.")
    unlimited, left = copy.copy(member), member.file_size
    unlimited.file_size = sys.maxsize
    with archive.open(unlimited) as content:
        while chunk := content.read(2**18):
            if (left := left - len(chunk)) < 0:
                raise ScenarioError("The workbook is damaged: a part of it is larger than it says.")
            yield chunk


def _require_calculated(sheet_xml: bytes) -> None:
    """A formula whose result was never stored reads as an empty cell, and a row of them would vanish unseen."""
    if found := _UNCALCULATED.search(sheet_xml):
        raise ScenarioError(
            f"The formula in cell {found[1].decode()} has no stored result. "
            "Open the workbook in a spreadsheet program, and save it again."
        )


def _chosen(
    sheets: dict[str, Any], kind: str, wanted: str | None, check: Callable[[Any], None]
) -> tuple[str, list[tuple[int, Row]]]:
    """`check` sees every sheet that is looked at, since one could be passed over only because of its fault."""
    if wanted and wanted not in sheets:
        raise ScenarioError(f"There is no sheet {quoted(wanted)}. The workbook has {listed(list(sheets), 10)}.")
    words = ("device", "sensor") if kind == "devices" else ("site", "charger")
    names = [wanted] if wanted else sorted(sheets, key=lambda title: not any(word in title.lower() for word in words))
    for name in names:
        check(sheets[name])
        grid = filled(_rows(sheets[name]))
        if len(names) == 1 or any(count_numbers(row) >= 2 for _, row in grid[:HEAD_ROWS]):
            return name, grid
    raise ScenarioError("No sheet of the workbook holds positions.")


def _rows(sheet: Any) -> Iterator[tuple[int, Row]]:
    sheet.reset_dimensions()  # The stated size of a sheet is often wrong.
    for number, cells in enumerate(sheet.iter_rows(), 1):
        limits.require(number, _LAST_ROW, "rows")
        yield number, [_value(cell) for cell in cells]


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).strip()
    if isinstance(value, int):
        # The format 000 is how a spreadsheet shows an id with leading zeros.
        return str(value).zfill(len(cell.number_format) if re.fullmatch("0+", cell.number_format or "") else 0)
    return value
