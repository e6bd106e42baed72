"""Any supported file as a table. Its content decides what it is, not its name."""

import re

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError
from chargerplace.files.decoding import decode
from chargerplace.importing.delimited import read_delimited
from chargerplace.importing.json_records import read_json
from chargerplace.importing.table import Table
from chargerplace.importing.workbook import read_workbook

# Comments may come first. They are not JSON, but its parser gives the message that fits.
_JSON_START = re.compile(r"(?:\s*+(?://|```)[^\n]*+)*+\s*+(?:\{|\[\s*+[\[{\]])")


def read_table(data: bytes, kind: str, encoding: str | None = None, sheet: str | None = None) -> Table:
    """`kind` is "devices" or "sites". It picks the part of a file that holds both."""
    limits.require_size(len(data), limits.FILE_BYTES, "The file")
    notes: list[str] = []
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ScenarioError("This is an old xls workbook, or one with a password. Save it as plain xlsx or CSV.")
    if data.startswith(b"PK\x03\x04"):
        table = read_workbook(data, kind, sheet, notes)
    elif re.match(_JSON_START, text := decode(data, notes, encoding)):
        table = read_json(text, kind, notes)
    else:
        table = read_delimited(text, notes)
    if not table.rows or not table.header:
        raise ScenarioError("The file holds no rows of data.")
    return table
