"""Any supported file as a table. Its content decides what it is, not its name."""

import re

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError
from chargerplace.importing.formats.delimited import read_delimited
from chargerplace.importing.formats.json_records import read_json
from chargerplace.importing.formats.layout import arranged
from chargerplace.importing.formats.placemarks import is_xml, kml_in, read_placemarks, xml_text
from chargerplace.importing.formats.workbook import read_workbook
from chargerplace.importing.names import POINTS
from chargerplace.importing.table import Table

# Comments may come first. They are not JSON, but its parser gives the message that fits.
_JSON_START = re.compile(r"(?:\s*+(?://|```)[^\n]*+)*+\s*+(?:\{|\[\s*+[\[{\]])")
_ZIP = b"PK\x03\x04"


def read_table(
    data: bytes,
    kind: str,
    encoding: str | None = None,
    sheet: str | None = None,
    layout: str | None = None,
    tracks: bool = False,
) -> Table:
    """A `kind` of "devices" or "sites" picks the part of a file that holds both. Any other is read as it stands."""
    limits.require_size(len(data), limits.FILE_BYTES, "The file")
    notes: list[str] = []
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ScenarioError("This is an old xls workbook, or one with a password. Save it as plain xlsx or CSV.")
    kml = kml_in(data) if data.startswith(_ZIP) else None
    if data.startswith(_ZIP) and kml is None:
        table = read_workbook(data, kind, sheet, notes)
    elif is_xml(text := xml_text(data if kml is None else kml, notes, encoding)) or kml is not None:
        table = read_placemarks(text, notes, tracks or (sheet or "").casefold() == "tracks")
    elif _JSON_START.match(text):
        table = read_json(text, kind, notes)
    else:
        table = read_delimited(text, notes, kind in POINTS)
    if not table.header or (not table.rows and kind in POINTS):
        raise ScenarioError("The file holds no rows of data.")
    return arranged(table, kind, layout) if kind in POINTS else table
