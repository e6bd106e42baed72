"""A column of times, as numbers on one scale."""

import re
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np

from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.files.numbers import Cell, decimal_marks, is_number, parse_number
from chargerplace.importing.columns.values import Faults
from chargerplace.importing.table import cell_text

_CLOCK = re.compile(r"(\d{1,4}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))? ?([ap]m)?", re.IGNORECASE)
_DATE = re.compile(r"(\d{1,4})([./-])(\d\d?)\2(\d{1,4})(?:,?[ T]+(.+))?")


def is_time(cell: Cell) -> bool:
    return is_number(cell) or not np.isnan([_seconds(cell_text(cell), order) for order in (True, False)]).all()


def times_of(cells: list[Cell], marks: set[str], faults: Faults, notes: list[str]) -> Floats:
    """Plain numbers as they are, in whatever unit, and dates and times of day in seconds."""
    texts = [cell_text(cell) for cell in cells]
    if 2 * sum(map(is_number, cells)) > len(cells):
        marks, times = decimal_marks(cells) or marks, np.full(len(cells), np.nan)
        for k, cell in enumerate(cells):
            with suppress(ScenarioError):
                times[k] = parse_number(cell, "time", marks)
    else:
        times = _dates(texts, notes)
        of_day = np.array([bool(_CLOCK.fullmatch(text)) for text in texts])
        times[of_day != (2 * of_day.sum() > len(texts))] = np.nan  # A time of day and a date share no scale.
    for k in np.flatnonzero(~np.isfinite(times)).tolist():
        rule = "seconds or a date such as 2025-03-31 14:05:00, the same in every row"
        faults.add(k, f"time must be {rule}, not {quoted(texts[k])}.")
    return times


def _dates(texts: list[str], notes: list[str]) -> Floats:
    """Where 3/4/2025 can be read both ways, the reading that makes the log shorter is taken."""
    by_day = np.array([_seconds(text, True) for text in texts])
    if not any((date := _DATE.fullmatch(text)) and len(date[1]) < 3 for text in texts):
        return by_day
    readings = {"day": by_day, "month": np.array([_seconds(text, False) for text in texts])}
    first = min(readings, key=lambda one: (np.isnan(readings[one]).sum(), np.ptp(np.nan_to_num(readings[one]))))
    notes.append(f"The dates were read with the {first} first.")
    return readings[first]


def _seconds(text: str, day_first: bool) -> float:
    """NaN if it is no time. A date without a zone counts as UTC."""
    if clock := _CLOCK.fullmatch(text):
        hours = int(clock[1]) % 12 + 12 * (clock[4].lower() == "pm") if clock[4] else int(clock[1])
        return 3600 * hours + 60 * int(clock[2]) + float((clock[3] or "0").replace(",", "."))
    with suppress(ValueError):
        moment = datetime.fromisoformat(text.removesuffix(" UTC"))
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    if (date := _DATE.fullmatch(text)) and _CLOCK.fullmatch(rest := date[5] or "0:00"):
        a, b, c = int(date[1]), int(date[3]), int(date[4])
        year, month, day = (a, b, c) if len(date[1]) > 2 else (c, b, a) if day_first else (c, a, b)
        with suppress(ValueError):
            midnight = datetime(year + 2000 * (year < 100), month, day, tzinfo=UTC)
            return midnight.timestamp() + _seconds(rest, day_first)
    return np.nan
