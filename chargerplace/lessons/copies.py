"""Which traps are copies of each other, even if relabelled, mirrored, shifted, nudged or rebuilt by eye.

All traps begin as one field, so points that are still in their first places are no evidence. The more points two
learners have moved to the same places, the less exactly those must agree.
"""

from collections.abc import Sequence
from enum import IntEnum

import numpy as np
from scipy.spatial.distance import cdist

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.lessons.fields import SANDBOX
from chargerplace.scenario.scenario import Scenario


class Likeness(IntEnum):
    ROUGH = 1
    """Learners who follow the same hints can be this alike. Nobody comes this near to the search's by chance."""
    CLOSE = 2
    SAME = 3


_EXACT = 0.01
_UNMOVED = 1.5
_EVIDENCE = ((6, 16.0, Likeness.ROUGH), (6, 8.0, Likeness.CLOSE), (3, 4.0, Likeness.CLOSE), (1, 1.5, Likeness.CLOSE))
"""This many moved points, each within this distance of its counterpart, make two traps this alike."""
_OF_MOVED, _OF_ALL = 0.5, 0.7
"""The least shares of the moved points, and of all, that must have a counterpart."""
_MIRRORS = np.array([[1, 1, 1], [-1, 1, 1], [1, -1, 1], [-1, -1, 1]])
_CENTRE = np.array([SANDBOX.field.width, SANDBOX.field.height]) / 2
_KINDS_APART = 1000.0


def likenesses(traps: Sequence[Scenario]) -> list[dict[int, Likeness]]:
    """For each trap, the others that are like it, by their positions in the list."""
    if not traps:
        return []
    points, starts = list(map(_points, traps)), np.cumsum([0, *(len(trap.positions) for trap in traps[:-1])])
    moved = list(map(_moved, traps))
    found = np.zeros((len(traps), len(traps)), dtype=int)
    for frame in (points, [one - [*one[:, :2].mean(axis=0), 0] for one in points]):
        every = np.vstack(frame)
        for mirror in _MIRRORS:
            one_way = np.array(
                [
                    _likeness(np.minimum.reduceat(cdist(one * mirror, every), starts, axis=1), is_moved)
                    for one, is_moved in zip(frame, moved, strict=True)
                ]
            )
            found = np.maximum(found, np.minimum(one_way, one_way.T))
    np.fill_diagonal(found, 0)
    return [{int(other): Likeness(row[other]) for other in np.flatnonzero(row)} for row in found]


def moved_points(trap: Scenario) -> int:
    return int(_moved(trap).sum())


def _points(trap: Scenario) -> Floats:
    """x and y from the middle of the field, and a third coordinate that keeps devices and each level far apart."""
    kinds = np.r_[trap.sites.level, np.zeros(len(trap.devices))]
    return np.column_stack([trap.positions - _CENTRE, kinds * _KINDS_APART])


def _moved(trap: Scenario) -> Bools:
    return cdist(trap.positions, SANDBOX.positions).min(axis=1) > _UNMOVED


def _likeness(distances: Floats, moved: Bools) -> Ints:
    """How like one trap is to every other, from each of its points' distance to the nearest of its kind there."""
    likeness = np.zeros(distances.shape[1], dtype=np.int64)
    for least, tolerance, verdict in _EVIDENCE:
        matched = distances <= tolerance
        enough = matched[moved].sum(axis=0) >= max(least, _OF_MOVED * moved.sum())
        likeness[enough & (matched.mean(axis=0) >= _OF_ALL)] = verdict
    likeness[(distances <= _EXACT).all(axis=0)] = Likeness.SAME
    return likeness
