"""Names for the array types used throughout, and a few small helpers."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

_DIGITS = 14


def ranges(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Every index of the ranges `starts[k]:stops[k]` end to end, and the `k` that each belongs to."""
    lengths = stops - starts
    owner = np.repeat(np.arange(len(starts)), lengths)
    return np.arange(len(owner)) + (starts - (np.cumsum(lengths) - lengths))[owner], owner


def tidy(values: ArrayLike) -> Floats:
    """Round to 14 digits, which drops the noise of arithmetic (0.30000000000000004). There is no other precision.

    Its error stays well within `model.NOISE`, so a budget buys as many levels after rounding as before.
    """
    return np.reshape([float(f"{value:.{_DIGITS}g}") for value in np.ravel(values)], np.shape(values))


def tidy_sum(one: ArrayLike, other: ArrayLike) -> Floats:
    """The sum, to the digits that `tidy` keeps of the larger term. Cancellation would bring their noise to the front.

    >>> float(tidy_sum(523.41, -520.2))
    3.21
    """
    larger = np.maximum(np.maximum(np.abs(one), np.abs(other)), 1e-9)
    scale = 10.0 ** np.maximum(_DIGITS - 1 - np.floor(np.log10(larger)), 0)
    return np.rint(np.add(one, other) * scale) / scale
