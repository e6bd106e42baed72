"""Logged positions pooled into the stays of moving devices.

All tracks are worked on at once, as one array in the order of track and time, so the time grows with the rows alone.
"""

from dataclasses import dataclass

import numpy as np

from chargerplace.basics import checks
from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.basics.wording import amount, counted

USUAL_STAYS, MOST_STAYS = 8, 100
_GAP = 10
"""A pause of more than this many of a track's usual steps is a gap in the log."""
_NEAR = 0.05
"""Within this share of a track's extent, a device is where it was."""
_JITTER, _JITTER_SHARES = 4, (0.003, 0.03)
"""Positions within this many usual moves of their middle are one stay, but within these shares of the extent."""
_OUTLIER, _OUTLIER_ROWS, _OUTLIER_SHARE = 3, 2, 0.05
"""An outlier lies this many extents outside all but a share of the log, for no more than so many rows on end."""
_OUTLIER_LEAST = 10
"""A track of fewer rows has no outliers."""
_ROUNDS = 20


@dataclass(frozen=True)
class Pooled:
    stays: list[Floats]
    """Each device's rows of x, y and share, in the order of its first visits."""
    most: int
    gaps: int
    outliers: Ints
    """The rows that were left out."""
    distances: Floats
    """How far each other position is from its stay."""

    def notes(self, unit: str) -> list[str]:
        usual, far = (amount(value, unit, 2) for value in (self.distances.mean(), self.distances.max()))
        notes = [
            f"Pooled {counted(len(self.distances), 'logged position')} of {counted(len(self.stays), 'device')} into "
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
    outlying = _outliers(owner[order], times[order], xy[order])
    track, times, xy = owner[order[~outlying]], times[order[~outlying]], xy[order[~outlying]]
    first = _starts(track)
    path = xy - xy[first][track]  # Survey coordinates would use up the digits.
    extent = (np.maximum.reduceat(path, first) - np.minimum.reduceat(path, first)).max(axis=1)
    spent, gaps = _time_spent(track, times, path, extent)
    move = _usual_step(track, np.hypot(*np.diff(path, axis=0).T), 0.0)
    jitter = np.clip(_JITTER * move, *np.multiply.outer(_JITTER_SHARES, extent))
    _, visit, cluster = np.unique(_clusters(track, path, spent, most, jitter), return_index=True, return_inverse=True)
    centres, home, visited = _centres(path, spent, cluster), track[visit], np.argsort(visit)
    stays = np.column_stack([centres + xy[first][home], np.bincount(cluster, spent) / np.bincount(track, spent)[home]])
    distances = np.hypot(*(path - centres[cluster]).T)
    return Pooled(np.split(stays[visited], _starts(home[visited])[1:]), most, gaps, np.sort(order[outlying]), distances)


def quantile_by(track: Ints, values: Floats, share: float, count: int, default: float = np.nan) -> Floats:
    """A quantile of each of `count` tracks' values."""
    import pandas as pd

    return pd.Series(values).groupby(track).quantile(share).reindex(range(count), fill_value=default).to_numpy()


def _starts(track: Ints) -> Ints:
    return np.flatnonzero(np.diff(track, prepend=-1))


def _usual_step(track: Ints, steps: Floats, default: float) -> Floats:
    """Each track's median, of the steps from one row to the next."""
    within = np.diff(track) == 0
    return quantile_by(track[1:][within], steps[within], 0.5, track[-1] + 1, default)


def _outliers(track: Ints, times: Floats, xy: Floats) -> Bools:
    """A short jump to far outside both the device's own ground and the size of everybody's."""
    sizes, trimmed = np.bincount(track), int(np.ceil(_OUTLIER_SHARE * len(xy)))
    if sizes.max() < _OUTLIER_LEAST:
        return np.zeros(len(xy), dtype=bool)
    ranked, ends = np.column_stack([axis[np.lexsort((axis, track))] for axis in xy.T]), np.cumsum(sizes)
    cut = np.minimum(np.ceil(_OUTLIER_SHARE * sizes).astype(np.int64), (sizes - 1) // 2)
    low, high = ranked[ends - sizes + cut][track], ranked[ends - 1 - cut][track]
    extent = np.maximum((high - low).max(axis=1), np.ptp(np.sort(xy, axis=0)[trimmed:-trimmed], axis=0).max())
    # Where the rest of the log stands still, nothing says how far a real visit may go.
    has_scale = extent > _JITTER * _usual_step(track, np.hypot(*np.diff(xy, axis=0).T), 0.0)[track]
    far = has_scale & (np.maximum(low - xy, xy - high).max(axis=1) > _OUTLIER * extent)
    waits = np.diff(times)
    brief = np.r_[waits * (np.diff(track) == 0), 0] <= _OUTLIER * _usual_step(track, waits, 0.0)[track]
    run = np.cumsum(np.diff(2 * track + far, prepend=-1) != 0)
    return far & brief & (np.bincount(run)[run] <= _OUTLIER_ROWS) & (sizes[track] >= _OUTLIER_LEAST)


def _time_spent(track: Ints, times: Floats, path: Floats, extent: Floats) -> tuple[Floats, int]:
    """At each position, and the number of gaps. Positions of one moment share its time, and the last gets a step."""
    new = np.r_[True, (np.diff(track) != 0) | (np.diff(times) != 0)]
    moment, track, steps = np.cumsum(new) - 1, track[new], np.diff(times[new])
    usual, goes_on = _usual_step(track, steps, 1.0)[track], np.r_[np.diff(track) == 0, False]
    steps = np.where(goes_on, np.r_[steps, 0], usual)
    moved = np.r_[np.hypot(*np.diff(path[new], axis=0).T), 0] > _NEAR * extent[track]
    gap = (steps > _GAP * usual) & moved
    return (np.where(gap, _GAP * usual, steps) / np.bincount(moment))[moment], int(gap.sum())


def _centres(path: Floats, spent: Floats, cluster: Ints, count: int = 0) -> Floats:
    """Infinite for a cluster that is empty."""
    sums = np.column_stack([np.bincount(cluster, spent * axis, count) for axis in path.T])
    weight = np.bincount(cluster, spent, count)[:, None]
    return np.divide(sums, weight, out=np.full(sums.shape, np.inf), where=weight > 0)


def _clusters(track: Ints, path: Floats, spent: Floats, most: int, jitter: Floats) -> Ints:
    """Weighted k-means (Lloyd, 1982), started by principal direction divisive partitioning (Boley, 1998), so that
    chance plays no part. Track t has the clusters from t * most on."""
    cluster, count, used = track * most, len(jitter) * most, 1
    while used < most:
        offset = path - _centres(path, spent, cluster, count)[cluster]
        squared = (offset**2).sum(axis=1)
        wide = np.bincount(cluster, squared > jitter[track] ** 2, count) > 0
        widest = (np.bincount(cluster, spent * squared, count) * wide).reshape(-1, most).argmax(axis=1)
        if not len(rows := np.flatnonzero((cluster % most == widest[track]) & wide[cluster])):
            break
        first = _starts(track[rows])
        part, (x, y) = np.searchsorted(track[rows][first], track[rows]), offset[rows].T
        angle = np.arctan2(*(np.bincount(part, spent[rows] * one) for one in (2 * x * y, x * x - y * y)))[part] / 2
        along = x * np.cos(angle) + y * np.sin(angle)
        beyond = rows[along > (np.minimum.reduceat(along, first) + np.maximum.reduceat(along, first))[part] / 2]
        cluster[beyond], used = track[beyond] * most + used, used + 1
    rows = np.arange(len(track))
    for _ in range(_ROUNDS):
        centres = _centres(path[rows], spent[rows], cluster[rows], count)
        base, (x, y) = track[rows] * most, path[rows].T.copy()
        nearest, least = base, np.full(len(rows), np.inf)
        for k in range(used):
            squared = (x - centres[base + k, 0]) ** 2 + (y - centres[base + k, 1]) ** 2
            nearest, least = np.where(squared < least, base + k, nearest), np.minimum(squared, least)
        unsettled = np.bincount(track[rows], nearest != cluster[rows], len(jitter)) > 0
        cluster[rows] = nearest
        if not len(rows := rows[unsettled[track[rows]]]):
            break
    return cluster
