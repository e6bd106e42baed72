"""One sheet of an xlsx workbook."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import counted, listed
from chargerplace.files.numbers import Cell
from chargerplace.importing.formats import sheet_markup
from chargerplace.importing.formats.archives import unpacked
from chargerplace.importing.names import names_position
from chargerplace.importing.questions import with_flags
from chargerplace.importing.table import HEAD_ROWS, Row, Table, count_coordinates, filled, from_grid

SHEETS_AS_STOREYS = "To plan several as storeys, put them into one sheet, with a column called floor."
_LAST_ROW = 2**20
_TITLE_ROWS = 20


def read_workbook(data: bytes, kind: str, sheet: str | None, notes: list[str]) -> Table:
    """The named sheet, else the one named after `kind`, else the first that holds numbers. Hidden ones come last."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings(action="ignore"):
            _require_modest(archive)
            workbook = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheets = {one.title: one for one in workbook.worksheets}
            if sheet and sheet not in sheets:
                raise ScenarioError(f"There is no sheet {quoted(sheet)}. The workbook has {listed(list(sheets), 10)}.")
            ranks = {title: _rank(one, kind) for title, one in sheets.items()}
            names = [sheet] if sheet else sorted(sheets, key=ranks.__getitem__)
            for name in names:
                markup = archive.read(sheets[name]._worksheet_path)
                sheet_markup.require_results(markup)  # Or a sheet could be passed over only because of that fault.
                grid = list(filled(_rows(sheets[name])))
                if len(names) == 1 or any(count_coordinates(row) >= 2 for _, row in grid[:HEAD_ROWS]):
                    break
            else:
                raise ScenarioError("No sheet of the workbook holds positions.")
            later = names[names.index(name) + 1 :]
            rivals = [one for one in later if ranks[one] == ranks[name] and _names_positions(sheets[one])]
            pending = bool(workbook.calculation and workbook.calculation.fullCalcOnLoad) and any(
                b"fullCalcOnLoad" in archive.read(part) for part in archive.namelist() if part.endswith("workbook.xml")
            )
            sheet_markup.fill_merged(markup, grid)
    except ScenarioError:
        raise
    except Exception as error:  # openpyxl has no error type of its own for damaged content.
        raise ScenarioError("This is not a readable xlsx workbook. Save it again as xlsx or CSV.") from error
    if rivals:
        text = f"Read only the sheet {quoted(name)}, and left out the positions in {listed(rivals)}."
        flags = f"--{kind.removesuffix('s')}-sheet NAME for another sheet"
        notes.append(with_flags(f"{text} {SHEETS_AS_STOREYS}", flags))
    elif len(sheets) > 1 and not sheet:
        state = "" if sheets[name].sheet_state == "visible" else "hidden "
        notes.append(f"Read the {state}sheet {quoted(name)}. The workbook has {listed(list(sheets))}.")
    if hidden := sheet_markup.hidden_rows(markup, grid):
        places = ", ".join(map(str, hidden[:5])) + (", …" if len(hidden) > 5 else "")
        notes.append(f"Read {counted(len(hidden), 'hidden row')} too ({places}). Delete what is not to be imported.")
    uncalculated = sheet_markup.uncalculated(markup, pending)
    return replace(from_grid(grid, "row", notes), uncalculated=uncalculated, sheets=(name, *rivals))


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
        for chunk in unpacked(archive, member):
            unbroken = 0 if not streamed or b"row>" in chunk or b"si>" in chunk else unbroken + len(chunk)
            limits.require_size(unbroken, limits.WORKBOOK_PART_BYTES, "One row or text of the workbook")


def _rank(sheet: Any, kind: str) -> tuple[bool, bool]:
    words = ("device", "sensor") if kind == "devices" else ("site", "charger")
    return sheet.sheet_state != "visible", not any(word in sheet.title.lower() for word in words)


def _names_positions(sheet: Any) -> bool:
    return any(names_position(row) for _, row in islice(_rows(sheet), _TITLE_ROWS))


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
