"""Joins short stretches of centre line into few, long lines. All lengths are metres."""

from collections import defaultdict
from itertools import combinations

import numpy as np
import shapely

from chargerplace.basics.arrays import Floats

TOLERANCE = 0.015
"""How far a line may move so that it needs fewer corners. Ends and junctions do not move."""
End = tuple[int, int]
"""A branch, and 0 for its first point or -1 for its last."""


def chains(stretches: Floats) -> list[Floats]:
    """Lines that run on through corners, and through junctions by the straightest way.

    A link through the very point of a junction then meets two walls, as one beside it does, and not three or four.
    """
    merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(shapely.linestrings(stretches))))
    branches = [_simplified(line) for line in merged if line.length]
    onward = _pairs(branches)
    ends = [(k, side) for k in range(len(branches)) for side in (0, -1)]
    seen, lines = set(), []
    for start in sorted(ends, key=onward.__contains__):  # Free ends come first, so that only rings are left.
        parts, end = [], start
        while end[0] not in seen:
            k, side = end
            seen.add(k)
            parts.append(branches[k][::-1] if side else branches[k])
            end = onward.get((k, -1 - side), end)
        if parts:
            lines.append(shapely.get_coordinates(shapely.simplify(shapely.LineString(np.vstack(parts)), 1e-7)))
    return [line for line in lines if np.ptp(line, axis=0).max() > 1e-4]


def _simplified(line: shapely.LineString) -> Floats:
    """GEOS may drop the first point of a ring, where another branch can end. So a ring is simplified in two halves."""
    points = shapely.get_coordinates(line)
    far = int(np.argmax(np.hypot(*(points - points[0]).T)))
    parts = [shapely.LineString(points[: far + 1]), shapely.LineString(points[far:])] if line.is_closed else [line]
    return shapely.get_coordinates(shapely.simplify(parts, TOLERANCE, preserve_topology=False))


def _pairs(branches: list[Floats]) -> dict[End, End]:
    """For each end at a junction, the end by which its line goes on."""
    junctions: dict[tuple[float, ...], list[tuple[End, Floats]]] = defaultdict(list)
    for k, branch in enumerate(branches):
        for side, inner in ((0, 1), (-1, -2)):
            step = branch[inner] - branch[side]
            junctions[tuple(branch[side])].append(((k, side), step / (np.hypot(*step) or 1)))
    onward: dict[End, End] = {}
    for ends in junctions.values():
        for (a, _), (b, _) in sorted(combinations(ends, 2), key=lambda pair: float(pair[0][1] @ pair[1][1])):
            if a not in onward and b not in onward:
                onward[a], onward[b] = b, a
    return onward
