"""From a file of several storeys, the user picks one, takes each by itself, or has them merged."""

import re
from dataclasses import dataclass

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import counted, listed
from chargerplace.importing.names import role_of, words_of
from chargerplace.importing.questions import Question, with_flags
from chargerplace.importing.table import Table

ALL, EACH = "all", "each"
_STOREY = re.compile(
    r"-?1?\d|(?:l|b|f|p|lvl|level)[ _-]*\d+.*|\d+ ?(?:f|st|nd|rd|th)|g|gf|[eou]g"
    r"|.*(?:floor|ground|basement|mezzanine|roof|storey|first|second|third).*",
    re.IGNORECASE,
)
_FRACTION_OR_FLAG = re.compile(r"-?\d*[.,]\d*[1-9]\d*|yes|no|true|false", re.IGNORECASE)
_NO_NAME = {"area", "above", "height", "size", "type", "material", "finish", "count", "plan", "noise", "room"}
_NO_NAME |= {"mounted", "mount", "temp", "temperature", "distance", "from", "offset", "load"}
"""With one of these words, a heading is about a floor but does not say which."""


@dataclass(frozen=True)
class Storeys:
    """The rows that were asked for: one table, or with `EACH` one for each storey, from the lowest up."""

    tables: dict[str, Table]
    """By the storey's name, which is empty if it is not known."""
    notes: list[str]
    merged: tuple[str, ...] = ()


def look_like_storeys(names: list[str], rows: int) -> bool:
    """Whether the different values of a column are names of storeys, of which some hold several points."""
    return 0 < len(names) < rows and all(_STOREY.fullmatch(name[:60]) for name in names)


def under_longer_heading(table: Table) -> int | None:
    """A column of storeys that is called building_floor, Floor (0 = ground), Reference Level or the like."""
    for column, heading in enumerate(table.header):
        words = words_of(heading)
        is_floor = any(role_of(word)[0] == "floor" or word == "flr" for word in words)
        if role_of(heading)[0] or role_of(heading)[2] or _NO_NAME & words or not (is_floor or words & {"level", "lvl"}):
            continue
        names = table.distinct(column)
        if is_floor:
            fits = 0 < len(names) <= limits.STOREYS and not any(map(_FRACTION_OR_FLAG.fullmatch, names))
        else:  # Batteries and risks have levels too, which are plain numbers.
            told = words & {"name", "id", "no", "number", "building"} or not all(map(str.isdecimal, names))
            fits = bool(told) and look_like_storeys(names, len(table.rows) + 1)
        if fits:
            return column
    return None


def storey_key(name: str) -> str:
    """Spellings of one storey have one key: 2, 02 and 2.0, or Ground and GROUND."""
    number = re.fullmatch(r"(-?)0*(\d+)(?:[.,]0*)?", name.strip()[:60])
    return number[1] + number[2] if number else " ".join(name.casefold().split())


def storeys_of(table: Table, column: int | None, wanted: str | None) -> Storeys:
    """`wanted` is a storey's name, `ALL` or `EACH`. Without it, several storeys are a Question."""
    way = wanted.casefold() if wanted and wanted.casefold() in (ALL, EACH) else None
    if column is None:
        unused = wanted is not None and way is None
        return Storeys({"": table}, ["No column names a storey, so all the rows were read."] if unused else [])
    cells, heading = table.texts(column), quoted(table.header[column])
    key_of = {cell: storey_key(cell) for cell in dict.fromkeys(cells)}
    rows: dict[str, list[int]] = {}
    for k, cell in enumerate(cells):
        rows.setdefault(key_of[cell], []).append(k)
    unknown = rows.pop("", [])
    names = {key: cells[rows[key][0]] for key in _upwards(list(rows))}
    spelt = list(names.values())
    if len(names) < 2 and (wanted is None or way or not names):
        return Storeys({"".join(spelt): table}, [])
    if way == ALL:
        note = (
            f"The {len(names):,} storeys {listed(spelt)} were merged into one floor. Chargers reach between them as if "
            "there were no ceilings, so the plan will have too few."
        )
        return Storeys({"": table}, [with_flags(note, "--floor each to plan them apart")], tuple(spelt))
    if wanted is None:
        choices = {f"{names[key]} ({counted(len(rows[key]), 'point')})": names[key] for key in names}
        offered = dict(list(choices.items())[: limits.STOREYS])
        text = f"The column {heading} names {len(names):,} storeys: {listed(spelt, 10)}. Which floor is to be planned?"
        ways = {"Each storey, as one building": EACH, **offered, "All, merged into one floor": ALL}
        raise Question(text, "floor", ways, "--floor each, --floor NAME, or --floor all")
    if way is None and storey_key(wanted) not in names:
        raise ScenarioError(f"There is no floor {quoted(wanted)}. The column {heading} has {listed(spelt, 10)}.")
    if unknown and len(names) > 1:
        text = f"{table.place(unknown[0]).capitalize()}: {heading} is empty, so its floor is not known."
        raise ScenarioError(with_flags(f"{text} Fill it in, or merge the storeys.", "--floor all for that"))
    if way == EACH:
        limits.require(len(names), limits.STOREYS, f"storeys in the column {heading}")
        return Storeys({names[key]: table.only(rows[key]) for key in names}, [])
    key = storey_key(wanted)
    left = len(cells) - len(rows[key]) - len(unknown)
    note = f"Read the floor {quoted(names[key])}, and left out {counted(left, 'row')} of other storeys."
    return Storeys({names[key]: table.only(rows[key]) if left else table}, [note] if left else [])


def _upwards(keys: list[str]) -> list[str]:
    """From the lowest storey up if every name tells its height, and else as they came.

    >>> _upwards(["level 2", "ground", "b2", "level 10", "level -1"])
    ['b2', 'level -1', 'ground', 'level 2', 'level 10']
    """
    heights = {}
    for key in keys:
        number = re.search(r"(?:(?<!\w)-)?\d{1,9}", key)
        if re.search(r"basement|^b ?\d|\bug|^keller", key):
            heights[key] = -abs(int(number[0])) if number else -1
        elif number or re.search(r"ground|^(?:g|gf|eg)$", key):
            heights[key] = int(number[0]) if number else 0
    return sorted(keys, key=heights.__getitem__) if len(heights) == len(keys) else keys
