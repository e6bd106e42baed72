"""How much the walls weaken a straight line from a charger to a device.

Each place where the line meets a wall counts once, whether it is a plain crossing, a joint or a stretch along the
wall. A place that includes an end of the line does not count: that charger or device is in the wall, and serves
or is served from both sides.
A wall with a height counts only where the line is no higher than that.

A line is a row x0, y0, x1, y1. Among low walls it also has z0 and z1, the heights of its ends above the floor.
"""

from collections import Counter
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
import shapely

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.physics.setup import Setup
from chargerplace.scenario.ground import Wall
from chargerplace.scenario.model import TIE

_ROUNDING = 1e-6
_CANDIDATES_PER_BATCH = 2_000_000


class WallIndex:
    """The straight pieces of some walls, in a spatial index."""

    def __init__(self, walls: tuple[Wall, ...]) -> None:
        rows = [(*a, *b, k) for k, wall in enumerate(walls) for a, b in pairwise(wall.points) if a != b]
        table = np.array(rows, dtype=float).reshape(-1, 5)
        self.pieces: Floats = table[:, :4]
        self.wall: Ints = table[:, 4].astype(np.int64)
        self.loss_db: Floats = np.array([wall.loss_db for wall in walls], dtype=float)
        self.height: Floats = np.array([np.inf if wall.height is None else wall.height for wall in walls], dtype=float)
        self.has_low_walls = bool(np.isfinite(self.height).any())
        self._tree = shapely.STRtree(shapely.linestrings(self.pieces.reshape(-1, 2, 2)))

    def tolerance(self, radius: float) -> float:
        """How far rounding may leave a point from a line that it lies on: a tiny share of the radius or the extent."""
        return _ROUNDING * min(radius, float(np.ptp(self.pieces.reshape(-1, 2), axis=0).max()))

    def near(self, lines: Floats, margin: float) -> tuple[Ints, Ints]:
        """Pairs of a line (x0, y0, x1, y1) and a piece whose bounding boxes are within the margin."""
        low, high = np.minimum(lines[:, :2], lines[:, 2:4]), np.maximum(lines[:, :2], lines[:, 2:4])
        line, piece = self._tree.query(shapely.linestrings(np.stack([low - margin, high + margin], axis=1)))
        return line, piece

    def crossings(self, lines: Floats, tolerance: float) -> tuple[Ints, Floats, Floats]:
        """Every crossing, as its line, its distance from the line's start, and its loss in dB."""
        line, piece = self.near(lines, tolerance)
        length = np.hypot(*(lines[:, 2:4] - lines[:, :2]).T)
        long_enough = length[line] > tolerance
        line, piece = line[long_enough], piece[long_enough]
        met, first, last = _contacts(lines[line, :4], length[line], self.pieces[piece], tolerance)
        line, wall = line[met], self.wall[piece[met]]
        if not len(line):
            return line, first, first

        # Join the contacts of one line with one wall where they touch each other. Shifting each group past the
        # previous one lets a single running maximum serve them all.
        order = np.lexsort((first, wall, line))
        line, wall, first, last = line[order], wall[order], first[order], last[order]
        shift = 2 * (length.max() + tolerance) * np.cumsum(np.r_[0, (np.diff(line) != 0) | (np.diff(wall) != 0)])
        reached = np.maximum.accumulate(last + shift)
        heads = np.flatnonzero(np.r_[True, (first + shift)[1:] > reached[:-1] + tolerance])
        line, wall, first, last = line[heads], wall[heads], first[heads], np.maximum.reduceat(last, heads)
        between = (first > tolerance) & (last < length[line] - tolerance)
        if self.has_low_walls:
            start, rise = lines[line, 4], lines[line, 5] - lines[line, 4]
            lowest = start + rise * np.where(rise > 0, first, last) / length[line]
            between &= lowest <= self.height[wall] + TIE * (abs(start) + abs(rise))
        return line[between], first[between], self.loss_db[wall[between]]

    def batches(self, count: int) -> list[slice]:
        """Slices of `count` lines, small enough that memory stays bounded even if every line is near every piece."""
        size = max(100, _CANDIDATES_PER_BATCH // max(1, len(self.pieces)))
        return [slice(start, start + size) for start in range(0, count, size)]

    def loss(self, lines: Floats, tolerance: float) -> Floats:
        """The total loss in dB along each line."""
        total = np.zeros(len(lines))
        for batch in self.batches(len(lines)):
            line, _, loss = self.crossings(lines[batch], tolerance)
            total[batch] = np.bincount(line, loss, len(lines[batch]))
        return total


@lru_cache(maxsize=4)
def wall_index(walls: tuple[Wall, ...]) -> WallIndex:
    return WallIndex(walls)


@dataclass(frozen=True, eq=False)
class Losses:
    """The loss along each of some lines, kept so that an edit traces only the lines that it affects."""

    walls: tuple[Wall, ...]
    tolerance: float
    lines: Floats
    db: Floats
    traced: int
    """How many of the lines were traced afresh."""


def losses_of(setup: Setup, source: Ints, target: Ints, previous: Losses | None = None) -> Losses:
    """The losses on these links, reusing every earlier one whose line and nearby walls are unchanged."""
    walls, starts, ends = setup.walls, setup.sources[source], setup.targets[target]
    index = wall_index(walls)
    heights = [starts[:, 2:] - setup.floor_z, ends[:, 2:] - setup.floor_z] if index.has_low_walls else []
    lines, tolerance = np.hstack([starts[:, :2], ends[:, :2], *heights]), index.tolerance(setup.model.search_radius())
    db, stale = np.zeros(len(lines)), np.ones(len(lines), dtype=bool)
    if (
        previous
        and len(previous.lines)
        and (previous.tolerance, previous.lines.shape[1]) == (tolerance, lines.shape[1])
    ):
        match = _nearest_match(previous.lines, lines)
        db, stale = previous.db[match], (previous.lines[match] != lines).any(axis=1)
        now, before = Counter(walls), Counter(previous.walls)
        if now != before:
            changed = WallIndex(tuple((now - before) + (before - now)))
            for batch in changed.batches(len(lines)):
                stale[batch][changed.near(lines[batch], tolerance)[0]] = True
    db[stale] = index.loss(lines[stale], tolerance)
    return Losses(walls, tolerance, lines, db, int(stale.sum()))


def _nearest_match(known: Floats, lines: Floats) -> Ints:
    """For each line, the row of `known` that equals it if there is one. A clash only costs a fresh trace."""
    weights = np.sqrt([2, 3, 5, 7, 11, 13])
    keys, wanted = (sum(rows[:, k] * weights[k] for k in range(rows.shape[1])) for rows in (known, lines))
    order = np.argsort(keys)
    return order[np.minimum(np.searchsorted(keys, wanted, sorter=order), len(known) - 1)]


def _contacts(lines: Floats, length: Floats, pieces: Floats, tolerance: float) -> tuple[Bools, Floats, Floats]:
    """Which lines meet their piece, and from where to where along the line those do."""
    ux, uy = (lines[:, 2:] - lines[:, :2]).T / length
    ax, ay, bx, by = (pieces - np.tile(lines[:, :2], 2)).T
    along_a, along_b = ax * ux + ay * uy, bx * ux + by * uy
    off_a, off_b = ay * ux - ax * uy, by * ux - bx * uy
    on_a, on_b = abs(off_a) <= tolerance, abs(off_b) <= tolerance
    through = ~on_a & ~on_b & (off_a * off_b < 0)

    rise = np.where(through, off_a - off_b, 1)
    at = np.where(through, along_a + (along_b - along_a) * off_a / rise, np.where(on_a, along_a, along_b))
    # At a shallow angle, a point that is on the wall can be well away from the exact crossing.
    blur = np.where(through, tolerance * (np.hypot(bx - ax, by - ay) / abs(rise) - 1), 0)
    first = np.where(on_a & on_b, np.minimum(along_a, along_b), at - blur)
    last = np.where(on_a & on_b, np.maximum(along_a, along_b), at + blur)
    met = (through | on_a | on_b) & (last >= 0) & (first <= length)
    return met, np.maximum(first, 0)[met], np.minimum(last, length)[met]
