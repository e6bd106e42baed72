"""What kind of drawing some bytes are, whatever the file is called."""

import re
from typing import Literal

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError

Kind = Literal["pdf", "dxf", "dwg", "picture", "unknown"]

BINARY_DXF = b"AutoCAD Binary DXF\r\n\x1a\x00"
_TEXT_DXF = re.compile(rb"(?:\A(?:\xef\xbb\xbf)?|[\r\n])[ \t]*0[ \t]*[\r\n]+[ \t]*SECTION[ \t]*[\r\n]")
_DWG = re.compile(rb"AC(?:10\d\d|[12]\.\d\d?)\x00")
_NAMES = {"pdf": "a PDF", "dxf": "a DXF", "picture": "a picture"}


def kind_of(data: bytes) -> Kind:
    """A picture is a PNG or a JPEG.

    >>> kind_of(b"%PDF-1.7"), kind_of(b"  0\\nSECTION\\n"), kind_of(b"x,y\\n")
    ('pdf', 'dxf', 'unknown')
    """
    if data.startswith((b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff")):
        return "picture"
    if _DWG.match(data):
        return "dwg"
    if b"%PDF-" in data[:1024]:
        return "pdf"
    return "dxf" if data.startswith(BINARY_DXF) or _TEXT_DXF.search(data[:65536]) else "unknown"


def require_kind(data: bytes, *wanted: Kind) -> Kind:
    """The kind of a drawing, or a refusal if it is too large or not one of those wanted."""
    limits.require_size(len(data), limits.FILE_BYTES, "The drawing")
    kind = kind_of(data)
    if kind in wanted:
        return kind
    if kind == "dwg":
        raise ScenarioError(
            "This is a DWG file, which cannot be read here. Save it as DXF in the CAD program, "
            "or ask its author for a DXF or a PDF."
        )
    names = " or ".join(_NAMES[one] for one in wanted)
    if kind == "unknown":
        raise ScenarioError(f"The file is not {names}, or it is damaged. Export the drawing again.")
    raise ScenarioError(f"The file is {_NAMES[kind]}, but {names} is needed here. Export the drawing as that.")
