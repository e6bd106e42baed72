"""Candidates for chargers: positions, each with the aim of its beam. The search judges what is proposed here."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.spatial import cKDTree

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.physics.beams import angles_of, axes_of, beam_gain
from chargerplace.physics.reach import links_above
from chargerplace.physics.setup import Setup

MOUNTS = ("both", "ceiling", "walls")

_GRADES = 4
"""Candidates that give every device the same number of quarters of its need count as alike."""
_TRIALS_PER_AIM = 4


@dataclass(frozen=True, eq=False)
class Candidates:
    xyz: Floats
    aim_deg: Floats
    tilt_deg: Floats
    site: Ints
    """The scenario's own site that each is an aim for, or -1."""

    def __len__(self) -> int:
        return len(self.xyz)

    def __getitem__(self, rows: Ints | Bools | slice) -> Self:
        return type(self)(*(column[rows] for column in vars(self).values()))

    def __add__(self, other: Self) -> Self:
        return type(self)(*map(np.concatenate, zip(vars(self).values(), vars(other).values(), strict=True)))

    @classmethod
    def at(cls, xy: Floats, z: float | Floats, site: int | Ints = -1) -> Self:
        count = len(xy)
        xyz = np.column_stack([xy, np.broadcast_to(z, count)])
        return cls(xyz, np.zeros(count), np.zeros(count), np.broadcast_to(site, count))

    @classmethod
    def none(cls) -> Self:
        return cls.at(np.zeros((0, 2)), 0)

    @property
    def xy(self) -> Floats:
        return self.xyz[:, :2]

    def moved_to(self, xy: Floats) -> Self:
        return replace(self, xyz=np.column_stack([xy, self.xyz[:, 2]]))

    def turned_to(self, axes: Floats) -> Self:
        """In whole degrees."""
        aim, tilt = angles_of(axes)
        return replace(self, aim_deg=aim.round() % 360, tilt_deg=tilt.round() + 0.0)

    def lighting(self, setup: Setup) -> Setup:
        """The setup with these as its sources."""
        return replace(setup, sources=self.xyz, axes=axes_of(self.aim_deg, self.tilt_deg))


def walking_order(xy: Floats) -> Ints:
    """From the upper left, always on to the nearest that is left.

    >>> walking_order(np.array([[9, 0], [0, 9], [9, 8], [1, 7]])).tolist()
    [1, 3, 2, 0]
    """
    left, order, away = np.arange(len(xy)), list[int](), xy[:, 0] - xy[:, 1]
    while len(left):
        order.append(left[away.argmin()])
        left = left[left != order[-1]]
        away = np.hypot(*(xy[left] - xy[order[-1]]).T)
    return np.array(order, dtype=np.int64)


def unit_vectors(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=1, keepdims=True), 1e-300)


def with_aims(
    places: Candidates, setup: Setup, needs: Floats, count: int, generator: np.random.Generator
) -> Candidates:
    """Up to `count` aims for each place, which between them fill most of the needs of the setup's targets.

    The aims on trial point between two of the targets that the place reaches. So they suit any beam and any heights.
    """
    place, target, power = links_above(replace(places.lighting(setup), antenna=None), setup.model.p_th)
    if setup.antenna is None or not len(place):
        return places[np.unique(place)]
    reaching, first, place, links = np.unique(place, return_index=True, return_inverse=True, return_counts=True)
    places = places[reaching]
    offsets = setup.targets[target] - places.xyz[place]
    bearings = unit_vectors(offsets)
    axes, shares = [], []
    for _ in range(_TRIALS_PER_AIM * count):
        one, other = bearings[first + generator.integers(links, size=(2, len(links)))]
        fit_in_one_beam = (one * other).sum(axis=1) > np.cos(np.radians(min(1.5 * setup.antenna.beam_deg, 150)))
        axes.append(unit_vectors(one + other * fit_in_one_beam[:, None]))
        lit = power * beam_gain(setup.antenna, axes[-1][place], offsets)
        shares.append((np.minimum(lit / needs[target], 1) * (lit >= setup.model.p_th)).astype(np.float32))
    share, worth, found = np.array(shares), np.ones(len(place), dtype=np.float32), places[:0]
    unused = np.ones((len(axes), len(places)), dtype=bool)
    for _ in range(count):
        gain = np.add.reduceat(share * worth, first, axis=1) * unused
        best, rows = gain.argmax(axis=0), np.arange(len(places))
        found += places.turned_to(np.array(axes)[best, rows])[gain[best, rows] > 0]
        worth *= 1 - 0.7 * share[best[place], np.arange(len(place))]
        unused[best, rows] = False
    return found


def distinct(candidates: Candidates, setup: Setup, needs: Floats, copies: int) -> Candidates:
    """Of candidates that serve the same targets alike, the few that leave most to spare. One that serves none goes."""
    source, target, power = links_above(candidates.lighting(setup), setup.model.p_th)
    if not len(source):
        return candidates[:0]
    share, marks = power / needs[target], np.random.default_rng(0).integers(2**40, size=len(needs))
    serving, first = np.unique(source, return_index=True)
    grade = np.where(share >= 1, 2 * _GRADES, 1 + np.floor(_GRADES * np.minimum(share, 1))).astype(np.int64)
    signature = np.add.reduceat(marks[target] * grade, first)
    spare = np.minimum.reduceat(np.where(share >= 1, share, 1e9 * share), first)
    order = np.lexsort((-spare, signature))
    rank = np.arange(len(order)) - np.searchsorted(signature[order], signature[order])
    return candidates[serving[np.sort(order[rank < copies])]]


def crowded(xyz: Floats, taken: Floats, apart: float) -> Bools:
    """Which positions are too close to one that is taken, or to an earlier one that stays."""
    dropped = np.zeros(len(taken) + len(xyz), dtype=bool)
    if apart:
        pairs = cKDTree(np.vstack([taken, xyz])).query_pairs(0.999 * apart, output_type="ndarray")
        pairs = pairs[pairs[:, 1] >= len(taken)]
        pairs = pairs[np.argsort(pairs[:, 0], kind="stable")]
        earlier, start = np.unique(pairs[:, 0], return_index=True)
        for row, later in zip(earlier, np.split(pairs[:, 1], start[1:]), strict=False):
            dropped[later] |= not dropped[row]
    return dropped[len(taken) :]
