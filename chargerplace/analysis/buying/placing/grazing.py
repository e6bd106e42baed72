"""Links that only just pass the corner of a wall.

A search would pick the very positions from which a link slips past a door's frame, and a centimetre's error in hanging
the charger would then put a wall in its way.
"""

import numpy as np
import shapely
from scipy.spatial import cKDTree

from chargerplace.analysis.buying.placing.space import Space
from chargerplace.basics.arrays import Bools, Floats, ranges

_SHIFTS = 8
_MOST_LINKS = 500
"""Among more links than this, one always grazes a corner."""
_FEW = 0.25


class Grazing:
    def __init__(self, space: Space, targets: Floats, radius: float) -> None:
        walls = shapely.MultiLineString([wall.points for wall in space.scenario.walls])
        corners = np.unique(shapely.get_coordinates(shapely.node(walls)), axis=0)
        self.space, self.radius, self.targets, self.corners = space, radius, cKDTree(targets), cKDTree(corners)

    def avoided(self, xy: Floats, generator: np.random.Generator) -> tuple[Floats, Bools]:
        """The positions, shifted by some centimetres where fewer links then graze, and which of them to keep.

        Those that still have such a link go, unless they are too many to do without.
        """
        xy, count = xy.copy(), np.zeros(len(xy))
        if self.corners.n and len(xy):
            few = self.targets.query_ball_point(xy, self.radius, return_length=True) <= _MOST_LINKS
            count[few] = self._count(xy[few])
        for _ in range(_SHIFTS):
            if len(rows := np.flatnonzero(count)):
                shifted, allowed = self.space.nearest(xy[rows] + generator.normal(0, self.space.near, (len(rows), 2)))
                left = self._count(shifted)
                better = allowed & (left < count[rows])
                xy[rows[better]], count[rows[better]] = shifted[better], left[better]
        return xy, (count == 0) | (np.count_nonzero(count) > _FEW * len(xy))

    def _count(self, xy: Floats) -> Floats:
        """For each position, by an angular sweep: a link grazes a nearer corner that has almost the same bearing."""
        sources, trees = cKDTree(xy), (self.targets, self.corners)
        link, corner = (sources.sparse_distance_matrix(tree, self.radius, output_type="ndarray") for tree in trees)
        # Each position's bearings are shifted past those of the one before. A link stands a turn on and back too.
        of_link, of_corner = (
            20 * pairs["i"] + np.angle((tree.data[pairs["j"]] - xy[pairs["i"]]) @ (1, 1j))
            for pairs, tree in zip((link, corner), trees, strict=True)
        )
        bearings = (of_link[:, None] + 2 * np.pi * np.arange(-1, 2)).ravel()
        order, error = np.argsort(bearings), self.space.near / 8
        width = error / np.maximum(corner["v"], error)
        place, k = ranges(*(np.searchsorted(bearings, of_corner + way * width, sorter=order) for way in (-1, 1)))
        behind = 1 - corner["v"][k] / np.maximum(link["v"][order[place] // 3], error)
        grazes = abs(bearings[order[place]] - of_corner[k]) <= width[k] * behind
        return np.bincount(corner["i"][k], grazes, len(xy)).astype(float)
