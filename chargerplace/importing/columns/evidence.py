"""What the first rows of a column suggest. These numbers serve guesses only, and never reach a scenario."""

import re
from contextlib import suppress

import numpy as np

from chargerplace.basics import limits
from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError
from chargerplace.files.numbers import parse_number
from chargerplace.importing.notation import angle, is_angle
from chargerplace.importing.table import Table


def sample(table: Table, column: int) -> Floats:
    """The plain numbers at the top of a column, or a single 0 if there are none."""
    values = []
    for cell in table.head.column(column):
        with suppress(ScenarioError):
            values.append(parse_number(cell, "", {"," if "," in str(cell) else "."}))
    return np.clip(values or [0.0], -limits.LARGEST, limits.LARGEST)


def decimals(table: Table, *columns: int) -> float:
    """How many decimal places these columns usually have, without trailing zeros."""
    found = (re.search(r"[.,](\d*[1-9])", text[:40]) for k in columns for text in table.head.texts(k))
    return float(np.median([len(one[1]) if one else 0 for one in found]))


def look_like_degrees(table: Table, *columns: int) -> bool:
    """Degree signs, or finely given numbers that lie close together and far from zero."""
    if all(is_angle(table.head.column(k)[0]) for k in columns):
        return True
    samples = [sample(table, k) for k in columns]
    samples = [values[values != 0] if values.any() else values for values in samples]  # 0, 0 is a missing fix.
    extent, sizes = max(map(np.ptp, samples)), [abs(values).max() for values in samples]
    fits = min(sizes) <= 90 and max(1, 10 * extent) < max(sizes) <= 180
    return bool(fits and 0 < extent < 1 and decimals(table, *columns) >= 3.5)


def axis_by_letter(table: Table, column: int) -> str:
    """Either "lon" or "lat" for a column whose cells name their hemisphere, and else ""."""
    letters = {found[1] for found in map(angle, table.head.column(column)) if found} - {""}
    axes = {"lat" if letter in "NS" else "lon" for letter in letters}
    return axes.pop() if len(axes) == 1 else ""


def look_like_demands(values: Floats) -> bool:
    """Small and positive, as in the paper's units."""
    return bool(values.min() >= 0 and 0 < values.max() < 1)
