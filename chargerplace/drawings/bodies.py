"""The area that walls fill, found from their lines. All lengths are metres."""

import numpy as np
import shapely

from chargerplace.basics.arrays import Floats

SKIN = 0.01
"""A body reaches this far past its lines, so that a single line has one too."""


def bodies(segments: Floats, thickest: float) -> list[shapely.Polygon]:
    """The lines, with every gap narrower than `thickest` filled.

    Where walls are drawn with two faces, lines that are left without a partner may pair up across twice that gap. A
    closet is safe from this, since the lines around it have partners on their other sides.
    """
    lines = _merged(shapely.linestrings(segments))
    filled = _closed(lines, thickest)
    solid = _grown(_grown(filled, -2 * SKIN), 3 * SKIN)
    alone = shapely.difference(shapely.multilinestrings(lines), solid)
    if 0 < alone.length < 0.75 * shapely.length(lines).sum():
        thick = _grown(_grown(_closed(_merged(alone), 2 * thickest), -thickest / 2), thickest / 2)
        filled = shapely.union(filled, thick)
    # The square ends of slanting lines leave notches in the first pass. Whole outlines have no such ends.
    gap = thickest - 2 * SKIN
    filled = _closed(shapely.get_parts(filled), gap, skin=0)
    return list(shapely.get_parts(shapely.simplify(_without_slits(filled, gap), SKIN / 10)))


def _without_slits(area: shapely.Geometry, gap: float) -> shapely.Geometry:
    rings = [shapely.Polygon(ring) for part in shapely.get_parts(area) for ring in part.interiors]
    holes = np.array(rings, dtype=object)
    return shapely.union_all([area, *holes[shapely.is_empty(shapely.buffer(holes, -gap / 2))]])


def _merged(lines: shapely.Geometry) -> shapely.Geometry:
    """An array of long lines without duplicates. Ends that miss each other only by rounding are joined."""
    return shapely.get_parts(shapely.line_merge(shapely.union_all(lines, grid_size=1e-5)))


def _closed(shapes: shapely.Geometry, gap: float, skin: float = SKIN) -> shapely.Geometry:
    """Grow by half the gap and shrink back. Shrinking can cut a sharp corner, so the shapes are added again."""
    reach = max(gap / 2 + 1e-4, 2 * SKIN)
    shrunk = _grown(shapely.union_all(_grown(shapes, reach, mitre=2)), skin - reach)
    return shapely.union(shrunk, shapely.union_all(_grown(shapes, 0.9 * skin, mitre=2)))


def _grown(shapes: shapely.Geometry, distance: float, mitre: float = 5) -> shapely.Geometry:
    return shapely.buffer(shapes, distance, cap_style="square", join_style="mitre", mitre_limit=mitre)
