"""Names for the array types used throughout, and two small helpers."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def ranges(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Every index of the ranges `starts[k]:stops[k]` end to end, and the `k` that each belongs to."""
    lengths = stops - starts
    owner = np.repeat(np.arange(len(starts)), lengths)
    return np.arange(len(owner)) + (starts - (np.cumsum(lengths) - lengths))[owner], owner


def tidy(values: ArrayLike) -> Floats:
    """Round to 14 digits, which drops the noise of arithmetic (0.30000000000000004). It is the only such rounding.

    Its error stays well within `model.NOISE`, so a budget buys as many levels after rounding as before.
    """
    return np.reshape([float(f"{value:.14g}") for value in np.ravel(values)], np.shape(values))
