"""Faults in the text of a DXF that ezdxf refuses, or misreads without a word."""

import io
import re
from collections.abc import Iterator

from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.drawings.layer_names import says_walls

Tag = tuple[bytes, bytes]
"""A group code and its value."""

CODE_PAGES = {"cp1251": "Cyrillic", "gbk": "Simplified Chinese", "cp932": "Japanese", "cp950": "Traditional Chinese"}
CODE_PAGES |= {"cp949": "Korean", "cp1250": "Central European", "cp1252": "Western European"}

_REAL = re.compile(rb"[1-5]\d|1[1-4]\d|2[1-3]\d|46\d|10[1-5]\d")
"""The group codes of real numbers."""
_COMMA = re.compile(rb"\n[ \t]*(?:%s)\r?\n[ \t]*[-+]?[\d.]*,\d" % _REAL.pattern)
_SUBCLASSES = {
    b"LWPOLYLINE": b"AcDbPolyline",
    b"ELLIPSE": b"AcDbEllipse",
    b"SPLINE": b"AcDbSpline",
    b"HATCH": b"AcDbHatch",
    b"MPOLYGON": b"AcDbMPolygon",
    b"MLINE": b"AcDbMline",
    b"MTEXT": b"AcDbMText",
}
"""The entities that ezdxf cannot read without their subclass markers."""
_COMMON = {b"6", b"8", b"48", b"60", b"62", b"67", b"370", b"410", b"420"}
_OWNERSHIP = {b"0", b"5", b"330", b"102", b"360"}
_FOREIGN_NAME = re.compile(rb"\n[ \t]*8\r?\n([^\n\x80-\xff]*[\x80-\xff][^\r\n]*)")


def mended(data: bytes, notes: list[str]) -> bytes:
    """With decimal points for commas, and with the subclass markers that simple programs leave out."""
    if any(b"\n" + kind in data for kind in _SUBCLASSES):
        data = _as_r2000(data)
    unmarked = any(data.count(b"\n" + kind) > data.count(b"\n" + name) for kind, name in _SUBCLASSES.items())
    if not (unmarked or _COMMA.search(data)):
        return data
    output, commas = io.BytesIO(), 0
    for record in _records(data):
        for code, value in _marked(record):
            if b"," in value and _REAL.fullmatch(code):
                value, commas = _with_point(value), commas + 1
            output.write(b"%s\n%s\n" % (code, value))
    if commas:
        notes.append("The file's numbers have decimal commas, which were read as decimal points.")
    return output.getvalue()


def code_page_of(data: bytes, stated: str, given: str | None, notes: list[str]) -> str:
    """The code page in which a layer is named like walls. Otherwise the first that fits: UTF-8, given or stated."""
    if data.isascii():
        return stated
    names = b"\n".join(sorted({found[1] for found in _FOREIGN_NAME.finditer(data)}))
    fitting = [one for one in ("utf-8", given, stated) if one and _fits(data, one)]
    others = [one for one in CODE_PAGES if _fits(names, one)] if "utf-8" not in fitting else []

    def wall_names(code_page: str) -> list[str]:
        return [name for name in names.decode(code_page, "replace").splitlines() if says_walls(name)]

    best = max([*(fitting or [stated]), *others], key=lambda one: len(wall_names(one)))
    if best not in (stated, given, "utf-8"):
        notes.append(f"The file's text was read as {best}, in which a layer is called {quoted(wall_names(best)[0])}.")
    return best


def _as_r2000(data: bytes) -> bytes:
    """A file that states no version, or R12, loses the layers and flags of entities that R12 did not have."""
    if b"$ACADVER" in data:
        return re.sub(rb"(\$ACADVER\s+1\s+)AC100\d", rb"\1AC1015", data, count=1)
    version = b"9\n$ACADVER\n1\nAC1015\n"
    if header := re.search(rb"\n[ \t]*2\r?\nHEADER\r?\n", data):
        return data[: header.end()] + version + data[header.end() :]
    return b"0\nSECTION\n2\nHEADER\n" + version + b"0\nENDSEC\n" + data


def _fits(data: bytes, code_page: str) -> bool:
    try:
        data.decode(code_page)
        return b"0\nEOF".decode(code_page) == "0\nEOF"
    except UnicodeError:
        return False
    except LookupError:
        raise ScenarioError(f"Unknown encoding {quoted(code_page)}. Try utf-8, cp1252 or gbk.") from None


def _records(data: bytes) -> Iterator[list[Tag]]:
    """The tags from each code 0 to the next."""
    lines, record = io.BytesIO(data), list[Tag]()
    for code, value in zip(lines, lines, strict=False):
        if code.strip() == b"0" and record:
            yield record
            record = []
        record.append((code.strip(), value.rstrip(b"\r\n")))
    yield record


def _marked(record: list[Tag]) -> list[Tag]:
    name = _SUBCLASSES.get(record[0][1].strip()) if record else None
    if name is None or (b"100", name) in record:
        return record
    head = [tag for tag in record if tag[0] in (b"0", b"5")]
    common = [tag for tag in record if tag[0] in _COMMON]
    own = [tag for tag in record if tag[0] not in {*_COMMON, *_OWNERSHIP, b"100"}]
    return [*head, (b"100", b"AcDbEntity"), *common, (b"100", name), *own]


def _with_point(value: bytes) -> bytes:
    if not re.fullmatch(rb"\s*[-+]?\d*,\d*(?:[eE][-+]?\d+)?\s*", value):
        raise ScenarioError(
            f"The number {quoted(value.decode('latin-1').strip())} has commas that are no decimal mark. "
            "Export the drawing again, with plain numbers."
        )
    return value.replace(b",", b".")
