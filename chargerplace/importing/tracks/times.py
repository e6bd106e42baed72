"""A column of times, as numbers on one scale. Each different text is read once, since logs repeat them."""

import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.files.numbers import Cell, decimal_marks, is_number, parse_number
from chargerplace.importing.columns.values import Faults
from chargerplace.importing.table import cell_text, codes_of

_DAY = 86_400
_MINUTES = r":([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?([ap])\.?m\b\.?)?"
_CLOCK = re.compile(rf"(\d{{1,4}}){_MINUTES}", re.IGNORECASE)
_CLOCK_IN_DATE = re.compile(rf"(?<![\d+-])(\d\d?){_MINUTES}", re.IGNORECASE)
_NUMBERED_DATE = re.compile(r"(\d{1,4})([./-])(\d\d?)\2(\d{1,4})")
_MONTH = re.compile(r"(?<![a-z])(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)", re.IGNORECASE)
_COMPACT_DATE = re.compile(r"((?:19|20)\d{6})(?:(\d{4})(?:(\d\d)\.?(\d*))?)?")
_COMPACT_CLOCK = re.compile(r"([01]\d|2[0-3])([0-5]\d)([0-5]\d(?:\.\d+)?)")
_ZONE = re.compile(
    r"\[?([A-Z]\w+/[\w/+-]+)\]?|(?:UTC|GMT)? ?([+-])(\d\d?):?(\d\d)?\b|\b(?![AP]M\b)([A-Z]{1,4}T|UTC|Z|MES?Z)\b"
)
_HOURS_EAST = {
    "BST": 1,
    "WEST": 1,
    "CET": 1,
    "MEZ": 1,
    "CEST": 2,
    "MESZ": 2,
    "EET": 2,
    "EEST": 3,
    "AEST": 10,
    "AEDT": 11,
    "EDT": -4,
    "EST": -5,
    "CDT": -5,
    "CST": -6,
    "MDT": -6,
    "MST": -7,
    "PDT": -7,
    "PST": -8,
}
"""Only differences of time count, so any other abbreviation can stand for UTC."""
_EVIDENCE = 10
"""It takes this many different numbers to show that they are times of day without their colons."""


def is_time(cell: Cell) -> bool:
    return is_number(cell) or not np.isnan([_seconds(cell_text(cell), order) for order in (True, False)]).all()


def times_of(cells: list[Cell], tracks: Ints, marks: set[str], faults: Faults, notes: list[str]) -> Floats:
    """Plain numbers as they are, in whatever unit, and dates and times of day in seconds."""
    codes, distinct = codes_of(cells)
    texts = _spelt_out([cell_text(cell) for cell in distinct], notes)
    if 2 * sum(map(is_number, texts)) > len(texts):
        marks, values = decimal_marks(distinct) or marks, np.full(len(distinct), np.nan)
        for k, cell in enumerate(distinct):
            with suppress(ScenarioError):
                values[k] = parse_number(cell, "time", marks)
        times = values[codes]
    else:
        of_day = np.array([bool(_CLOCK.fullmatch(text)) for text in texts])
        mostly_of_day = 2 * of_day.sum() > len(texts)
        times = np.where(of_day == mostly_of_day, _dates(texts, notes), np.nan)[codes]  # They share no scale.
        if mostly_of_day and times.max() < _DAY:
            times = _over_midnight(times, tracks, notes)
    for k in np.flatnonzero(~np.isfinite(times)).tolist():
        rule = "seconds or a date such as 2025-03-31 14:05:00, the same in every row"
        faults.add(k, f"time must be {rule}, not {quoted(cell_text(cells[k]))}.")
    return times


def _spelt_out(texts: list[str], notes: list[str]) -> list[str]:
    """With separators, if all are dates such as 20250303235000 or times of day such as 235000."""
    if all(map(str.isdecimal, texts)) and max(map(len, texts)) == 6:  # A spreadsheet drops the zeros in front.
        texts = padded if all(map(_COMPACT_CLOCK.fullmatch, padded := [text.zfill(6) for text in texts])) else texts
    for pattern, template, least in ((_COMPACT_DATE, r"\1T\2\3.\4", 1), (_COMPACT_CLOCK, r"\1:\2:\3", _EVIDENCE)):
        if len(texts) >= least and all(map(pattern.fullmatch, texts)):
            spelt = [pattern.sub(template, text).rstrip("T.") for text in texts]
            if not np.isnan([_seconds(text, True) for text in spelt]).any():
                notes.append(f"Times such as {quoted(texts[0])} were read by the calendar and the clock.")
                return spelt
    return texts


def _over_midnight(times: Floats, tracks: Ints, notes: list[str]) -> Floats:
    """A clock that goes back in a log that is otherwise in order has begun a new day."""
    order = np.argsort(tracks, kind="stable")
    steps = np.diff(times[order]) * (np.diff(tracks[order]) == 0)
    forward = 1 if (steps > 0).sum() >= (steps < 0).sum() else -1
    back = forward * steps < -3600 - 1  # The end of summer time sets a clock back by less.
    result = times.copy()
    if back.any() and 4 * (forward * steps < 0).sum() <= np.count_nonzero(steps):
        result[order[1:]] += forward * _DAY * np.cumsum(back)
    elif len(gaps := np.diff(moments := np.unique(times))) > 1:
        # Rows in any other order pass midnight if the log goes on across it, and has a longer pause elsewhere.
        across = moments[0] + _DAY - moments[-1]
        if across <= 10 * np.median(gaps) < gaps.max():
            result += _DAY * (times <= moments[gaps.argmax()])
    if not np.array_equal(result, times):
        notes.append("The times of day have no date, and were read as going on past midnight.")
    return result


def _dates(texts: list[str], notes: list[str]) -> Floats:
    """Where 3/4/2025 can be read both ways, the reading that makes the log shorter is taken."""
    by_day = np.array([_seconds(text, True) for text in texts])
    if not any((date := _NUMBERED_DATE.match(text)) and len(date[1]) < 3 for text in texts):
        return by_day
    orders = {"day": by_day, "month": np.array([_seconds(text, False) for text in texts])}
    first = min(orders, key=lambda one: (np.isnan(orders[one]).sum(), np.ptp(np.nan_to_num(orders[one]))))
    notes.append(f"The dates were read with the {first} first.")
    return orders[first]


def _seconds(text: str, day_first: bool) -> float:
    """NaN if it is no time. A date without a zone counts as UTC."""
    with suppress(ValueError, OverflowError):
        moment = datetime.fromisoformat(text)
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp()
    if len(text) > 100:
        return np.nan
    if not (clock := _CLOCK.fullmatch(text) or _CLOCK_IN_DATE.search(text)):
        return _start_of_hour(text, "", 0, day_first)
    hour = int(clock[1]) % 12 + 12 * (clock[4].lower() == "p") if clock[4] else int(clock[1])
    before, after = text[: clock.start()], text[clock.end() :]
    start = _start_of_hour(before, after, hour, day_first) if before or after else 3600 * hour
    return start + 60 * int(clock[2]) + float((clock[3] or "0").replace(",", "."))


@lru_cache(maxsize=4096)
def _start_of_hour(before: str, after: str, hour: int, day_first: bool) -> float:
    """From what stands before and after the time of day. The hour settles a zone's summer time."""
    after = re.sub(r"\(.*\)", "", after)
    day = re.sub(r"(?<=\d)T\s", " ", f"{before} {_ZONE.sub('', after)}").strip(" ,:")
    try:
        zone = _zone(_ZONE.search(after))
        return (_date(day, day_first).replace(tzinfo=zone) + timedelta(hours=hour)).timestamp()
    except (ValueError, OverflowError, OSError, ZoneInfoNotFoundError):
        return np.nan


def _zone(found: re.Match[str] | None) -> tzinfo:
    if not found:
        return UTC
    name, sign, hours, minutes, abbreviation = found.groups()
    if name:
        return ZoneInfo(name)
    if sign:
        return timezone(timedelta(hours=int(sign + hours), minutes=int(sign + (minutes or "0"))))
    return timezone(timedelta(hours=_HOURS_EAST.get(abbreviation, 0)))


def _date(text: str, day_first: bool) -> datetime:
    if date := _NUMBERED_DATE.fullmatch(text):
        a, b, c = int(date[1]), int(date[3]), int(date[4])
        year, month, day = (a, b, c) if len(date[1]) > 2 else (c, b, a) if day_first else (c, a, b)
        return datetime(year + 2000 if year < 100 else year, month, day)
    if not (_MONTH.search(text) and len(re.findall(r"\d+", text)) == 2) and not re.fullmatch(r"\d{8}", text):
        raise ValueError(text)
    from dateutil.parser import parse

    return parse(text, ignoretz=True)
