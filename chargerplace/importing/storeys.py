"""A scenario is one floor. From a file of several, the user picks one, or has them merged."""

import re
from collections import Counter

from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import counted, listed
from chargerplace.importing.questions import Question, with_flags
from chargerplace.importing.table import Table, cell_text

ALL = "all"
_OFFERED = 200
_STOREY = re.compile(
    r"-?1?\d|(?:l|b|f|p|lvl|level)[ _-]*\d+.*|\d+ ?(?:f|st|nd|rd|th)|g|gf|[eou]g"
    r"|.*(?:floor|ground|basement|mezzanine|roof|storey|first|second|third).*",
    re.IGNORECASE,
)


def look_like_storeys(names: list[str], rows: int) -> bool:
    """Whether the different values of a column are names of storeys, of which some hold several points."""
    return 0 < len(names) < rows and all(_STOREY.fullmatch(name[:60]) for name in names)


def storey_key(name: str) -> str:
    """Spellings of one storey have one key: 2, 02 and 2.0, or Ground and GROUND."""
    number = re.fullmatch(r"(-?)0*(\d+)(?:[.,]0*)?", name.strip()[:60])
    return number[1] + number[2] if number else name.strip().casefold()


def on_storey(table: Table, column: int | None, wanted: str | None) -> tuple[Table, list[str]]:
    """The rows of the wanted storey, and the notes on that."""
    merge = wanted is not None and wanted.casefold() == ALL
    if column is None:
        unused = wanted is not None and not merge
        return table, ["No column names a storey, so all the rows were read."] if unused else []
    cells, heading = [cell_text(cell) for cell in table.column(column)], quoted(table.header[column])
    key_of = {cell: storey_key(cell) for cell in dict.fromkeys(cells)}
    names: dict[str, str] = {}
    for cell, key in key_of.items():
        names.setdefault(key, cell)
    names.pop("", None)
    sizes, spelt = Counter(map(key_of.get, cells)), list(names.values())
    if len(names) < 2 and (wanted is None or merge or not names):
        return table, []
    if merge:
        return table, [
            f"The {len(names):,} storeys {listed(spelt)} were merged into one floor. "
            "Chargers reach between them as if there were no ceilings."
        ]
    if wanted is None:
        choices = {f"{name} ({counted(sizes[key], 'point')})": name for key, name in [*names.items()][:_OFFERED]}
        text = f"The column {heading} names {len(names):,} storeys: {listed(spelt, 10)}. Which floor is to be planned?"
        raise Question(text, "floor", choices | {"All, merged into one floor": ALL}, "--floor NAME, or --floor all")
    if (key := storey_key(wanted)) not in names:
        raise ScenarioError(f"There is no floor {quoted(wanted)}. The column {heading} has {listed(spelt, 10)}.")
    if sizes[""] and len(names) > 1:
        text = f"{table.place(cells.index('')).capitalize()}: {heading} is empty, so its floor is not known."
        raise ScenarioError(with_flags(f"{text} Fill it in, or merge the storeys.", "--floor all for that"))
    kept = [k for k, cell in enumerate(cells) if key_of[cell] in (key, "")]
    left = len(cells) - len(kept)
    note = f"Read the floor {quoted(names[key])}, and left out {counted(left, 'row')} of other storeys."
    return table.only(kept), [note] if left else []
