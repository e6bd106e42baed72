"""What a workbook shows is not always what its cells hold."""

import io
import zipfile

import openpyxl
import pytest

from chargerplace import ScenarioError
from chargerplace.importing.formats.any_file import read_table
from tests.import_files import points, workbook

ROWS = [["id", "x", "y"], ["a", 1, 2], ["b", 3, 4], ["c", 5, 6]]


def edited(content, change):
    book, output = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    change(book)
    book.save(output)
    return output.getvalue()


def with_results(heading, result, pending=True):
    """A column of formulas that all have this stored result."""
    content, output = workbook(a=[[*ROWS[0], heading], *([*row, "=1*1"] for row in ROWS[1:])]), io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(output, "w") as target:
        for name in source.namelist():
            text = source.read(name).decode().replace("<v />", "<v></v>").replace("<v/>", "<v></v>")
            text = text.replace("<v></v>", f"<v>{result}</v>")
            target.writestr(name, text if pending else text.replace('fullCalcOnLoad="1"', ""))
    return output.getvalue()


def test_zeros_that_stand_in_for_results_are_refused_where_they_would_count():
    with pytest.raises(ScenarioError, match="formula in cell D2"):
        points(with_results("demand", 0))
    assert points(with_results("remark", 0)).ids == ["a", "b", "c"]
    assert points(with_results("price", 0), "sites").values == {}
    assert points(with_results("demand", 0.5)).values["demand"].tolist() == [0.5] * 3
    assert points(with_results("demand", 0, pending=False)).values["demand"].tolist() == [0] * 3


def test_a_merged_cell_counts_for_all_its_rows():
    content = workbook(a=[[*ROWS[0], "installed"], [*ROWS[1], "yes"], *ROWS[2:]])
    merged = edited(content, lambda book: book["a"].merge_cells("D2:D3"))
    assert points(merged, "sites").values["installed"].tolist() == [1, 1, 0]


def test_a_hidden_sheet_is_read_only_by_name_or_for_want_of_another():
    def hide(book):
        book["devices"].sheet_state, book.active = "hidden", 1

    content = edited(workbook(devices=ROWS[:2], now=ROWS), hide)
    assert (len(points(content).xy), len(points(content, sheet="devices").xy)) == (3, 1)
    assert "hidden sheet" in points(edited(workbook(devices=ROWS, cover=[["Title"]]), hide)).notes[0]


def test_hidden_rows_are_read_with_a_note():
    result = points(edited(workbook(a=ROWS), lambda book: book["a"].row_dimensions.group(3, 3, hidden=True)))
    assert (result.ids, "1 hidden row too (3)" in result.notes[0]) == (["a", "b", "c"], True)


def test_further_sheets_of_positions_are_not_left_out_in_silence():
    storeys = workbook(Ground=ROWS, Prices=[[1, 2]], First=[["Title"], *ROWS])
    assert "left out the positions in 'First'." in points(storeys).notes[0]
    assert read_table(storeys, "devices").sheets == ("Ground", "First")
    assert points(storeys, sheet="Ground").notes == []
    assert read_table(workbook(Sites=ROWS, Devices=ROWS), "devices").sheets == ("Devices",)
