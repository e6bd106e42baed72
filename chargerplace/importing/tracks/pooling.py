"""Logged positions pooled into the stays of moving devices."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats, Ints
from chargerplace.basics.wording import amount, counted

USUAL_STAYS, MOST_STAYS = 8, 100
_GAP = 10
"""A pause of more than this many of a track's usual steps is a gap in the log."""
_NEAR = 0.05
"""Within this share of a track's extent, a device is where it was."""
_JITTER = 0.03
"""Positions within this share of their track's extent of their middle are one stay."""
_ROUNDS = 20


@dataclass(frozen=True)
class Pooled:
    rows: list[Ints]
    """Each device's rows of the table, in the order of time."""
    stays: list[Floats]
    """Each device's rows of x, y and share, in the order of its first visits."""
    most: int
    gaps: int
    strays: Floats
    """How far each logged position is from its stay."""

    def notes(self, unit: str) -> list[str]:
        usual, far = (amount(value, unit, 2) for value in (self.strays.mean(), self.strays.max()))
        notes = [
            f"Pooled {counted(len(self.strays), 'logged position')} of {counted(len(self.stays), 'device')} into "
            f"{counted(sum(map(len, self.stays)), 'stay')}, at most {self.most} each, by nearness and in the order of "
            "the first visit. A position counts for the time until the next. "
            f"It lies {usual} from its stay on average, and {far} at most."
        ]
        if self.gaps:
            notes.append(
                f"{counted(self.gaps, 'gap')} in the log, after which the device was elsewhere, counted as only "
                f"{_GAP} of its usual steps."
            )
        return notes


def pooled(owner: Ints, times: Floats, xy: Floats, most: int = USUAL_STAYS) -> Pooled:
    """`owner` numbers the devices from 0, and the rows may come in any order.

    >>> times, xy = np.array([4.0, 0, 2]), np.array([(9.0, 0), (0, 0), (9, 0)])
    >>> pooled(np.zeros(3, int), times, xy).stays[0].round(2).tolist()
    [[0.0, 0.0, 0.33], [9.0, 0.0, 0.67]]
    """
    most = checks.whole(most, "The most stays of a device", 1, MOST_STAYS)
    order = np.lexsort((xy[:, 1], xy[:, 0], times, owner))
    tracks = np.split(order, np.flatnonzero(np.diff(owner[order])) + 1)
    stays, gaps, strays = [], 0, np.zeros(len(xy))
    for rows in tracks:
        start = xy[rows[0]]
        path = xy[rows] - start  # Survey coordinates would use up the digits.
        extent = float(np.ptp(path, axis=0).max())
        spent, cut = _time_spent(times[rows], path, extent)
        group = _groups(path, spent, most, _JITTER * extent)
        centres = _centres(path, spent, group)
        visited = np.argsort(np.unique(group, return_index=True)[1])
        stays.append(np.column_stack([centres + start, np.bincount(group, spent) / spent.sum()])[visited])
        strays[rows], gaps = np.hypot(*(path - centres[group]).T), gaps + cut
    return Pooled(tracks, stays, most, gaps, strays)


def _time_spent(times: Floats, path: Floats, extent: float) -> tuple[Floats, int]:
    """At each position, and the number of gaps. Positions of one moment share its time, and the last gets a step."""
    _, first, moment, sharing = np.unique(times, return_index=True, return_inverse=True, return_counts=True)
    steps = np.diff(times[first])
    usual = float(np.median(steps)) if len(steps) else 1.0
    gap = (steps > _GAP * usual) & (np.hypot(*np.diff(path[first], axis=0).T) > _NEAR * extent)
    return (np.r_[np.where(gap, _GAP * usual, steps), usual] / sharing)[moment], int(gap.sum())


def _centres(path: Floats, spent: Floats, group: Ints) -> Floats:
    return np.column_stack([np.bincount(group, spent * axis) for axis in path.T]) / np.bincount(group, spent)[:, None]


def _groups(path: Floats, spent: Floats, most: int, jitter: float) -> Ints:
    """Weighted k-means. It starts by halving the most scattered group again and again, so chance plays no part."""
    group = np.zeros(len(path), dtype=np.int64)
    for _ in range(1, most):
        offset = path - _centres(path, spent, group)[group]
        squared = (offset**2).sum(axis=1)
        wide = np.bincount(group, squared > jitter**2) > 0
        if not wide.any():
            break
        rows = np.flatnonzero(group == np.argmax(np.bincount(group, spent * squared) * wide))
        along = offset[rows] @ np.linalg.eigh((offset[rows].T * spent[rows]) @ offset[rows])[1][:, -1]
        group[rows[along > (along.min() + along.max()) / 2]] = group.max() + 1
    for _ in range(_ROUNDS):
        nearest = np.unique(cKDTree(_centres(path, spent, group)).query(path)[1], return_inverse=True)[1]
        if np.array_equal(nearest, group):
            break
        group = nearest
    return group
