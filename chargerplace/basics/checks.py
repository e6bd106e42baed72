"""Checks of single values, each with a message that names the value."""

import math
import re
from numbers import Real

import numpy as np

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError, quoted

# Control characters and lone surrogates: neither UTF-8 files nor spreadsheets can hold them all.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def number(value: object, name: str, low: float = -limits.LARGEST, high: float = limits.LARGEST) -> float:
    """`value` as a finite float from `low` to `high`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ScenarioError(f"{name} must be a number, not {quoted(value)}.")
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise ScenarioError(f"{name} must be a finite number, not {'NaN' if math.isnan(result) else 'infinity'}.")
    if result < low:
        rule = "must not be negative" if low == 0 else f"must be at least {low:g}"
        raise ScenarioError(f"{name} {rule}, but is {result:g}.")
    if result > high:
        raise ScenarioError(f"{name} must be at most {high:g}, but is {result:g}.")
    return result


def positive(value: object, name: str, high: float = limits.LARGEST) -> float:
    """`value` as a finite float above zero."""
    result = number(value, name)
    if result <= 0:
        raise ScenarioError(f"{name} must be above 0, but is {result:g}.")
    return number(result, name, limits.SMALLEST, high)


def whole(value: object, name: str, low: int, high: int) -> int:
    """`value` as an int from `low` to `high`."""
    result = number(value, name)
    if not result.is_integer() or not low <= result <= high:
        raise ScenarioError(f"{name} must be a whole number from {low:,} to {high:,}, but is {result:g}.")
    return int(result)


def seed(value: object) -> int:
    """`value` as the seed of a random generator."""
    return whole(value, "The seed", 0, 2**32 - 1)


def text(value: object, name: str) -> str:
    """`value` as one short line of printable text."""
    if not isinstance(value, str):
        raise ScenarioError(f"{name} must be text, not {quoted(value)}.")
    if len(value) > limits.TEXT_CHARACTERS:
        raise ScenarioError(f"{name} is longer than the limit of {limits.TEXT_CHARACTERS} characters.")
    if found := _UNPRINTABLE.search(value):
        raise ScenarioError(f"{name} holds a character that cannot be printed (U+{ord(found[0]):04X}).")
    return value


def printable(value: str) -> str:
    """Text from outside, such as a file name, made fit to be a name."""
    return _UNPRINTABLE.sub(" ", value)[: limits.TEXT_CHARACTERS]


def flag(value: object, name: str) -> bool:
    """`value` as true or false."""
    if not isinstance(value, bool | np.bool_):
        raise ScenarioError(f"{name} must be true or false, not {quoted(value)}.")
    return bool(value)


def instance(value: object, kind: type, name: str) -> None:
    """Refuse an object of another class. That is the caller's mistake, not the input's."""
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {kind.__name__}, not a {type(value).__name__}.")
