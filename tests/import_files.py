"""Small files for the import tests, and the importer's steps in one call."""

import io
import zipfile

import openpyxl

from chargerplace import Scenario
from chargerplace.importing.assembly import assemble
from chargerplace.importing.columns.mapping import guess_mapping
from chargerplace.importing.formats.any_file import read_table
from chargerplace.importing.point_list import points_of
from chargerplace.importing.questions import Answers

KML = """<?xml version="1.0" encoding="{}"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Plant</name><Folder><name>Hall</name>
<Placemark><name>Süd</name><LookAt><longitude>1</longitude></LookAt>
  <ExtendedData><Data name="demand"><value>0.5</value></Data></ExtendedData>
  <Point><coordinates> -70.65125, -33.4375,4 </coordinates></Point></Placemark>
<Placemark><name>fence</name><LineString><coordinates>0,0 1,1</coordinates></LineString></Placemark>
<Placemark><name><![CDATA[<b>]]></name><SimpleData name="demand">2</SimpleData>
  <Point><coordinates>-70.6525,-33.43875,6</coordinates></Point></Placemark>
</Folder></Document></kml>""".format


def kmz(text):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("doc.kml", text)
    return output.getvalue()


def points(content, kind="devices", choices=(), encoding=None, sheet=None, layout=None, **answers):
    table = read_table(content.encode() if isinstance(content, str) else content, kind, encoding, sheet, layout)
    (found,) = points_of(table, guess_mapping(table, kind, Answers(tuple(choices), **answers)), kind)
    return found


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
