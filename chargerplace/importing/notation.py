"""Cells that hold more than a number: a unit, feet and inches, degrees and minutes, or a whole position."""

import re
import unicodedata

from chargerplace.files.numbers import Cell, is_ambiguous, is_number
from chargerplace.scenario.units import known_unit

_LONGEST = 120
_SIGNS = {"'": "ft", '"': "in", "dbm": "dBm"}
_MARKS = str.maketrans("\u2032\u2019\u2018\u00b4\u2033\u201d\u201c\u00ba\u02da\u2212\u2013", "''''\"\"\"°°--")
_NUMBER = r"\d++(?:[.,]\d++)?+"
_WITH_UNIT = re.compile(r"(.*[\d.]) ?([^\W\d_]++\.?|['\"])")
_FEET = re.compile(
    rf"(-)?(?:(\d++) ?(?:'|ft\.?) ?-? ?)?(?:({_NUMBER})(?!/))?(?:[ -]?(\d++)/([1-9]\d*+))? ?(?:\"|in\.?)"
)
_ANGLE = re.compile(
    rf"([NSEW])? ?([+-])?({_NUMBER})(?:(?: ?[°d:] ?| )(?:({_NUMBER})(?:(?: ?['m:] ?| )(?:({_NUMBER}) ?\"?)?)?)?)?"
    r" ?([NSEWnsew])?"
)
_CURRENCY = r"[A-Z]{0,2}[$£¥\u20a0-\u20bf]|[A-Z]{3}|kr\.?|zł|Kč|Fr\.|Ft"
_PRICE = re.compile(rf"({_CURRENCY})? ?(\d(?:[\d.,' ]*\d)?)(?:[.,]--?)? ?({_CURRENCY})?")
_DECIMAL = r"[+-]?(?:\d++\.?+\d*+|\.\d++)(?:[eE][+-]?\d++)?+"
_WKT = re.compile(
    rf"(?:SRID=(\d+);)? ?(?:MULTI)?POINT ?(ZM|Z|M)? ?\(+ ?({_DECIMAL}) ({_DECIMAL})(?: ({_DECIMAL}))?"
    rf"(?: {_DECIMAL})? ?\)+",
    re.IGNORECASE,
)


def _text(cell: Cell) -> str:
    if not isinstance(cell, str) or len(cell) > _LONGEST:
        return ""
    plain = cell if cell.isascii() else unicodedata.normalize("NFKC", cell.translate(_MARKS))
    return " ".join(plain.replace("''", '"').split())


def split_unit(cell: Cell) -> tuple[Cell, str]:
    """A cell's number, still as it is written, and its unit. Any other cell comes back whole, with "".

    >>> split_unit("1,5 m"), split_unit("10' - 4 1/2\\""), split_unit("7")
    (('1,5', 'm'), (10.375, 'ft'), ('7', ''))
    """
    text = _text(cell)
    found = _WITH_UNIT.fullmatch(text)
    if found and is_number(found[1]) and (unit := _SIGNS.get(found[2].casefold()) or known_unit(found[2])):
        return found[1], unit
    if (found := _FEET.fullmatch(text)) and (found[3] or found[4]):
        inches = _float(found[3]) + _float(found[4]) / (_float(found[5]) or 1)
        sign = -1 if found[1] else 1
        return (sign * (_float(found[2]) + inches / 12), "ft") if found[2] else (sign * inches, "in")
    return cell, ""


def split_currency(cell: Cell) -> tuple[Cell, str]:
    """A price's number and its currency. Any other cell comes back whole, with "".

    >>> split_currency("$1,200"), split_currency("95,- €"), split_currency("CHF 12.50"), split_currency("7")
    (('1200', '$'), ('95', '€'), ('12.50', 'CHF'), ('7', ''))
    """
    found = _PRICE.fullmatch(_text(cell))
    if not found or not (found[1] or found[3]) or not is_number(found[2]):
        return cell, ""
    # Prices have no three decimals.
    return re.sub("[.,]", "", found[2]) if is_ambiguous(found[2]) else found[2], found[1] or found[3]


def currency_in(heading: str) -> str:
    found = re.search(rf"[(\[]({_CURRENCY})[)\]]", heading[:100])
    return found[1] if found else ""


def angle(cell: Cell) -> tuple[float, str] | None:
    """Signed degrees and the hemisphere's letter, if any, from degrees, minutes and seconds.

    >>> angle("8°30'W"), angle("N 47 15.0"), angle("8°61'")
    ((-8.5, 'W'), (47.25, 'N'), None)
    """
    if not (found := _ANGLE.fullmatch(_text(cell))):
        return None
    before, sign, *parts, after = found.groups()
    degrees, minutes, seconds = map(_float, parts)
    letter = (before or after or "").upper()
    leading = [part for part in parts if part][:-1]
    if (before and after) or max(minutes, seconds) > 60 or not all(map(str.isdecimal, leading)):
        return None
    if sign == "-" and letter in ("N", "E"):
        return None
    return (-1 if sign == "-" or letter in ("S", "W") else 1) * (degrees + minutes / 60 + seconds / 3600), letter


def wkt_point(cell: Cell) -> tuple[list[Cell], str] | None:
    """x, y and perhaps z of a point in well-known text, and the code of its reference system if it has one."""
    if not (found := _WKT.fullmatch(_text(cell))):
        return None
    parts = found.group(3, 4) if (found[2] or "").upper() == "M" else found.group(3, 4, 5)
    return [float(part) for part in parts if part], found[1] or ""


def position(cell: Cell) -> list[Cell] | None:
    """The two or three coordinates in one cell.

    >>> position("(47.5, 8.25)"), position("POINT (1 2)"), position("47°30'N 8°15'E"), position("1,5")
    (['47.5', '8.25'], [1.0, 2.0], ["47°30'N", "8°15'E"], None)
    """
    if point := wkt_point(cell):
        return point[0]
    if is_number(cell):
        return None
    text = _text(cell).strip("()[] ")
    for separator in (" ?; ?", ", ", ",", r"(?<=[NSEW]) |(?<=\S) (?=[NSEW] ?\d)", " "):
        parts = re.split(separator, text)
        if len(parts) in (2, 3) and all(is_number(part) or _is_marked(part) for part in parts):
            return [*parts]
    return None


def count_written(cell: Cell) -> int:
    """How many coordinates a cell holds, in any notation."""
    return 1 if is_number(cell) or _is_marked(cell) else len(position(cell) or ())


def _is_marked(cell: Cell) -> bool:
    """Whether a cell is a measure or an angle, and not a name such as 12E."""
    return bool(split_unit(cell)[1] or (re.search(r"°|[.,]\d", text := _text(cell)) and is_angle(text)))


def is_angle(cell: Cell) -> bool:
    """Whether a cell shows by a degree sign or a hemisphere's letter that it is a longitude or latitude."""
    found = angle(cell)
    return found is not None and bool(found[1] or "°" in _text(cell))


def _float(text: str | None) -> float:
    return float(text.replace(",", ".")) if text else 0.0
