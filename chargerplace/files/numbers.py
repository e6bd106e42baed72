"""Numbers as people write them: decimal commas, thousands separators and typographic minus signs."""

import re
from collections.abc import Iterable

from chargerplace.basics.errors import ScenarioError, quoted

Cell = str | float
DECIMAL_MARKS = {"point": ".", "comma": ","}

_PLAIN = re.compile(r"[+-]?(?:\d++(?:[.,]\d++|\.)?|[.,]\d++)(?:[eE][+-]?\d++)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([., '])\d{3}(?:\1\d{3})*+(?:(?!\1)([.,])\d++)?")
_LOOKALIKES = str.maketrans("\u2212\u2013\u00a0\u202f\u2009\u2019\uff0e", "--   '.")


def _plain(text: str) -> str:
    return (text if text.isascii() else text.translate(_LOOKALIKES).removesuffix("°")).strip().removeprefix("'")


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_PLAIN.fullmatch(text := _plain(cell)) or _GROUPED.fullmatch(text))


def is_ambiguous(cell: Cell) -> bool:
    """Whether the cell is like 1,234 or 1.234, whose mark may be for decimals or for thousands."""
    return isinstance(cell, str) and bool(_EITHER.fullmatch(_plain(cell)))


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells use beyond doubt. 1,5 shows a comma; 1,500 shows nothing."""
    marks = set()
    for cell in cells:
        if not isinstance(cell, str) or _EITHER.fullmatch(text := _plain(cell)):
            continue
        if _PLAIN.fullmatch(text):
            marks.add("," if "," in text else "." if "." in text else "")
        elif grouped := _GROUPED.fullmatch(text):
            marks.add(grouped[2] or {",": ".", ".": ","}.get(grouped[1], ""))
    return marks - {""}


def parse_number(cell: Cell, name: str, marks: set[str]) -> float:
    """The cell's value. `marks` are the decimal marks of its file, which decide what 1,234 or 1.234 means."""
    if not isinstance(cell, str):
        return cell
    text = _plain(cell)
    if _EITHER.fullmatch(text):
        mark = text[-4]
        if len(marks) > 1 or (not marks and mark == ","):
            raise ScenarioError(
                f"{name} {quoted(cell)} is ambiguous: the {quoted(mark)} may mark decimals or thousands. "
                "Name the decimal mark, or write the number plainly."
            )
        return float(text.replace(mark, "." if not marks or mark in marks else ""))
    if _PLAIN.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return float(text.replace(grouped[1], "").replace(",", "."))
    raise ScenarioError(f"{name} must be a number, not {quoted(cell)}." if text else f"{name} is empty.")
