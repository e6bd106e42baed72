"""The area that walls fill, found from their lines. All lengths are metres."""

import numpy as np
import shapely

from chargerplace.basics.arrays import Floats

SKIN = 0.01
"""A body reaches this far past its lines, so that a single line has one too."""
_WIDER = 1.75


def bodies(segments: Floats, thickest: float) -> list[shapely.Polygon]:
    """The lines, with every gap narrower than `thickest` filled.

    Lines that are left without a partner may pair up across a wider gap, if most of them do: those are thick walls.
    A closet is safe from this. The lines around it have partners on their other sides, or are a few among many.
    """
    lines = _merged(shapely.linestrings(segments))
    filled = _closed(lines, thickest)
    alone = shapely.difference(shapely.multilinestrings(lines), _solid(filled, 2 * SKIN))
    if alone.length:
        thick = _solid(_closed(_merged(alone), _WIDER * thickest), thickest / 2)
        if shapely.intersection(alone, thick).length > alone.length / 2:
            filled = shapely.union(filled, thick)
    # The square ends of slanting lines leave notches in the first pass. Whole outlines have no such ends.
    gap = thickest - 2 * SKIN
    filled = _closed(_polygons(filled), gap, skin=0)
    return _polygons(shapely.simplify(_without_slits(filled, gap), SKIN / 10))


def _polygons(area: shapely.Geometry) -> list[shapely.Polygon]:
    """A union can leave slivers and stray lines."""
    return [part for part in shapely.get_parts(shapely.get_parts(area)) if part.area > SKIN**2]


def _solid(area: shapely.Geometry, depth: float) -> shapely.Geometry:
    """The parts of an area that are more than twice this deep."""
    return _grown(_shrunk(area, depth), depth)


def _without_slits(area: shapely.Geometry, gap: float) -> shapely.Geometry:
    rings = [shapely.Polygon(ring) for part in _polygons(area) for ring in part.interiors]
    holes = np.array(rings, dtype=object)
    return shapely.union_all([area, *holes[shapely.is_empty(shapely.buffer(holes, -gap / 2))]])


def _merged(lines: shapely.Geometry) -> shapely.Geometry:
    """An array of long lines without duplicates. Ends that miss each other only by rounding are joined."""
    return shapely.get_parts(shapely.line_merge(shapely.union_all(lines, grid_size=1e-5)))


def _closed(shapes: shapely.Geometry, gap: float, skin: float = SKIN) -> shapely.Geometry:
    """Grow by half the gap and shrink back. Shrinking can cut a sharp corner, so the shapes are added again."""
    reach = max(gap / 2 + 1e-4, 2 * SKIN)
    shrunk = _shrunk(shapely.union_all(_grown(shapes, reach, mitre=2)), reach - skin)
    return shapely.union(shrunk, shapely.union_all(_grown(shapes, 0.9 * skin, mitre=2)))


def _shrunk(area: shapely.Geometry, distance: float) -> shapely.Geometry:
    """GEOS can lose a hole when it shrinks a whole polygon, which would fill a room. So each hole grows by itself."""
    parts = []
    for part in _polygons(area):
        rings = shapely.polygons(shapely.get_rings(part))
        parts.append(shapely.difference(_grown(rings[0], -distance), shapely.union_all(_grown(rings[1:], distance))))
    return shapely.MultiPolygon([polygon for part in parts for polygon in _polygons(part)])


def _grown(shapes: shapely.Geometry, distance: float, mitre: float = 5) -> shapely.Geometry:
    """With mitred corners, GEOS now and then returns an outline that crosses itself, which no union accepts."""
    with np.errstate(invalid="ignore"):
        grown = np.array(shapely.buffer(shapes, distance, cap_style="square", join_style="mitre", mitre_limit=mitre))
    broken = ~shapely.is_valid(grown)
    grown[broken] = shapely.make_valid(grown[broken], method="structure", keep_collapsed=False)
    return grown[()]
