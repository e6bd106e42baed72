"""Small files for the import tests, and the importer's steps in one call."""

import io

import openpyxl

from chargerplace import Scenario
from chargerplace.importing.assembly import assemble
from chargerplace.importing.columns.mapping import guess_mapping
from chargerplace.importing.formats.any_file import read_table
from chargerplace.importing.point_list import points_of
from chargerplace.importing.questions import Answers


def points(content, kind="devices", choices=(), encoding=None, sheet=None, layout=None, **answers):
    table = read_table(content.encode() if isinstance(content, str) else content, kind, encoding, sheet, layout)
    return points_of(table, guess_mapping(table, kind, Answers(tuple(choices), **answers)), kind)


def imported(devices, sites=None, base=None, **options):
    return assemble(base or Scenario(), devices and points(devices), sites and points(sites, "sites"), **options)


def workbook(**sheets):
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
            if row and row[0] == 7:
                sheet.cell(sheet.max_row, 1).number_format = "000"
    book.save(output)
    return output.getvalue()
