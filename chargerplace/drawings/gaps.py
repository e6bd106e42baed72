"""How far apart the parallel lines of a drawing lie. Two that are close are the faces of a wall."""

from typing import NamedTuple

import numpy as np

from chargerplace.basics.arrays import Floats


class Samples(NamedTuple):
    """Places spread evenly along some lines."""

    xy: Floats
    length: Floats
    """Of the straight piece that each lies on."""
    gaps: Floats
    """The distance to the nearest parallel line on the one side and on the other, the lesser first, or infinity."""


def sampled(segments: Floats, least: float, count: int) -> Samples:
    """Lines that are nearer than `least` count as one."""
    start, step = (points @ np.array([1, 1j]) for points in (segments[:, 0], segments[:, 1] - segments[:, 0]))
    reached, heading = np.cumsum(abs(step)), step / abs(step)
    along = (np.arange(count) + 0.5) / count * reached[-1]
    pieces = np.searchsorted(reached, along)
    places = start[pieces] + step[pieces] - heading[pieces] * (reached[pieces] - along)
    gaps = []
    for k, place in zip(pieces, places, strict=True):
        parallel = abs((heading * heading[k].conjugate()).imag) < 0.02
        first = (start[parallel] - place) / heading[k]
        last = first + step[parallel] / heading[k]
        beside = (first.imag + last.imag)[first.real * last.real <= 0] / 2
        gaps.append([side[side > least].min(initial=np.inf) for side in (beside, -beside)])
    return Samples(np.column_stack([places.real, places.imag]), abs(step[pieces]), np.sort(gaps, axis=1))
