"""Columns without a header: id, x, y and then the demand or level, unless the numbers speak against that."""

import re
from itertools import pairwise

import numpy as np

from chargerplace.files.numbers import is_number
from chargerplace.importing.columns.doubts import Doubt, degree_options, numbered
from chargerplace.importing.columns.evidence import look_like_degrees, look_like_demands, sample
from chargerplace.importing.names import DECLARED
from chargerplace.importing.notation import count_written
from chargerplace.importing.questions import Answers, Choices
from chargerplace.importing.table import Table

_FEW = 3
"""Fewer rows than this are no evidence of anything."""
_SURELY_NUMBERED = 5
_LOW_SHELF = 0.3
"""Smaller numbers than this are hardly heights, in any unit."""


def by_order(table: Table, kind: str, answers: Answers) -> tuple[dict[str, int], list[Doubt]]:
    """The column of each role, and what must be asked about them. A height is offered as "z"."""
    head = table.head
    columns = [head.column(k) for k in range(len(table.header))]
    numeric = [k for k, cells in enumerate(columns) if 2 * sum(map(is_number, cells)) > len(cells)]
    if len(numeric) < 2:
        numeric = [k for k, cells in enumerate(columns) if 2 * [*map(count_written, cells)].count(1) > len(cells)]
    textual = [k for k, cells in enumerate(columns) if k not in (*numeric, table.split) and set(cells) != {""}]
    found = {}
    if textual and len(set(columns[textual[0]])) * 2 > len(head.rows):
        found["id"] = textual[0]
    elif len(numeric) > 2 and _are_ids(head, numeric):
        found["id"] = numeric[0]
    rest = [k for k in numeric if k != found.get("id")]
    found |= dict(zip(("x", "y"), rest, strict=False))
    if len(rest) < 2:
        return found, []
    value = "demand" if kind == "devices" else "level"
    if answers.heights and len(numeric) == 3 and not np.ptp(sample(head, numeric[2])):
        return {role: k for role, k in found.items() if k not in numeric} | dict(zip("xyz", numeric, strict=True)), []
    if doubt := _about_order(head, found, numeric, value):
        return found, [doubt]
    if len(rest) > 2 and answers.heights:
        return found | {"z": rest[2]}, []
    if len(rest) != 3:
        return found, []
    if kind == "sites":
        return found | {"level" if _are_levels(head, rest[2]) else "z": rest[2]}, []
    if role := _demand_or_height(head, rest, answers.demand):
        return found | {role: rest[2]}, []
    options = {"The demand": numbered(demand=rest[2]), "A height, or something else": numbered(demand=None)}
    return found, [Doubt(f"There is no header row. What does column {rest[2] + 1} hold?", options, ("demand", "z"))]


def _are_ids(head: Table, numeric: list[int]) -> bool:
    """Whole numbers in front are ids, unless the last of only three columns looks like demands: all below 1."""
    texts = head.texts(numeric[0])
    if not all(text.isdecimal() for text in texts):
        return len(texts) >= _SURELY_NUMBERED and _counts_rows(head, numeric)
    fractions = len(numeric) == 3 and all(re.match(r"0[.,]\d", text) for text in head.texts(numeric[-1]))
    return texts == [str(k + 1) for k in range(len(texts))] or not fractions


def _counts_rows(head: Table, numeric: list[int]) -> bool:
    """Whether the first column is 1.0, 2.0, … as NumPy writes ids, and not the x of a row of evenly spaced points."""
    first, second, third = (sample(head, k) for k in numeric[:3])
    counting = first[0] in (0, 1) and np.array_equal(first, first[0] + np.arange(len(head.rows)))
    return bool(counting and np.ptp(second) and np.ptp(third) and not look_like_demands(third))


def _are_levels(head: Table, column: int) -> bool:
    whole = all(map(str.isdecimal, head.texts(column)))
    return whole and 2 * DECLARED["level"].accepts(sample(head, column)).sum() >= len(head.rows)


def _about_order(head: Table, found: dict[str, int], numeric: list[int], value: str) -> Doubt | None:
    if len(head.rows) < _FEW:
        return None
    samples = {k: sample(head, k) for k in numeric}
    x, y, name = found["x"], found["y"], found.get("id")
    wide = [k for k in numeric if k != name and np.ptp(samples[k]) and not look_like_demands(samples[k])]
    doubtful_id = name in samples and _is_no_numbering(head, numeric[0])
    pairs = [(numeric[0], x)]
    if len(wide) > 1 and (flat := [k for k in (x, y) if not np.ptp(samples[k])]):
        reason, pairs = f"column {flat[0] + 1} is the same in every row", [*pairwise(wide)][:3]
    elif name in samples and x in wide and not np.ptp(samples[y]) and (samples[y].any() or doubtful_id):
        reason = f"column {y + 1} is the same in every row, like a height"
    elif doubtful_id and x in wide and look_like_demands(samples[y]):
        reason = f"column {y + 1} looks more like demands than like y"
    elif doubtful_id and len(np.unique(samples[numeric[0]])) < len(samples[numeric[0]]):
        reason = f"column {numeric[0] + 1} repeats itself, so it holds no ids"
    elif name is None and len(numeric) > 2 and _counts_rows(head, numeric):
        reason, pairs = f"column {x + 1} counts the rows", [(numeric[1], numeric[2])]
    else:
        return None
    options: dict[str, Choices] = {}
    for first, second in [*pairs, (x, y)]:
        after = [k for k in numeric if k > second]
        follows = after and (look_like_demands(samples[after[0]]) if value == "demand" else _are_levels(head, after[0]))
        last = follows or (value == "demand" and len(after) == 1 and (first, second) == (x, y))
        more = numbered(**{value: after[0]}) if last else ()
        if look_like_degrees(head, first, second):
            options |= degree_options(head, first, second)
        label = f"x and y in columns {first + 1} and {second + 1}"
        options[label + (f", the {value} in {after[0] + 1}" if more else "")] = numbered(x=first, y=second) + more
    return Doubt(f"There is no header row, and {reason}. Where are the positions?", options, ("x", "y"))


def _is_no_numbering(head: Table, column: int) -> bool:
    steps = np.diff(sample(head, column))
    return bool((steps < 0).any() or 2 * (steps == 1).sum() < len(steps))


def _demand_or_height(head: Table, columns: list[int], given: float | None) -> str | None:
    """What the column after y holds, or None if that must be asked. `given` is the demand that the user named."""
    x, y, values = (sample(head, k) for k in columns)
    small = len(values) > _FEW and 0 < abs(values).max() < _LOW_SHELF
    if (values < 0).sum() > (1 if small else 0):  # One negative among small numbers is a faulty demand, to be named.
        return "z"
    middle = float(np.median(values))
    if given is None:
        surveyed = len(values) >= _FEW and min(abs(x).min(), abs(y).min()) > 10 * max(np.ptp(x), np.ptp(y))
        return None if surveyed and middle >= 1 and (values % 1).any() else "demand"
    if not values.any():
        return "z"
    if middle < _LOW_SHELF:
        return "demand"
    return "z" if middle > 10 * given else None
