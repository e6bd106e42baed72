"""What a log may hold that a list may not: rows without a position, and one id in several spellings."""

import re
import unicodedata
from collections.abc import Sequence

from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import counted, listed
from chargerplace.files.numbers import Cell
from chargerplace.importing.table import Table, cell_text

_LOST = re.compile(
    r"|-+|\?|[+-]?(?:nan|inf)|na|n/a|null|none|nil|undefined|lost|no ?fix|invalid|\\n|#[a-z/0]+[!?]?", re.IGNORECASE
)
_ZERO = re.compile(r"[+-]?0*[.,]?0+")


def plain_id(name: str) -> str:
    """Without the differences that nobody can see: kinds of spaces, and characters without width."""
    return " ".join(re.sub("[\u00ad\u200b-\u200f\u2060\ufeff]", "", unicodedata.normalize("NFC", name)).split())


def without_lost(table: Table, axes: Sequence[int], ids: int | None, lonlat: bool) -> tuple[Table, list[str]]:
    """The rows that have a position, and the notes on the others. On the earth, 0, 0 is a missing fix."""

    def matching(pattern: re.Pattern[str], cells: list[Cell]) -> set[int]:
        found = {cell for cell in set(cells) if pattern.fullmatch(cell_text(cell))}
        return {k for k, cell in enumerate(cells) if cell in found} if found else set()

    x, y = (table.column(k) for k in axes)
    lost = matching(_LOST, x) | matching(_LOST, y) | (matching(_ZERO, x) & matching(_ZERO, y) if lonlat else set())
    if not lost:
        return table, []
    if len(lost) == len(table.rows):
        raise ScenarioError("No row of the log has a position.")
    kept = table.only([k for k in range(len(table.rows)) if k not in lost])
    notes = [f"Skipped {counted(len(lost), 'row')} without a position, the first on {table.place(min(lost))}."]
    if ids is not None and (gone := set(table.column(ids)) - set(kept.column(ids)) - {""}):
        notes.append(f"Left out, since the log never has their position: {listed(sorted(map(cell_text, gone)))}.")
    return kept, notes
