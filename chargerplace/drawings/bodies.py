"""The area that walls fill, found from their lines. All lengths are metres."""

import numpy as np
import shapely

from chargerplace.basics.arrays import Floats

SKIN = 0.01
"""A body reaches this far past its lines, so that a single line has one too."""
THIN, MASONRY = 0.4, 1.4
"""Lines up to the first distance apart are always one wall. Up to the second they are if they outline one."""
_WIDER = 1.75
_OPEN_ENDED = 0.95
"""The thickest wall whose ends need not be drawn."""
_SHAFT = 0.9
"""A wider space with walls at all of its corners is a shaft."""


def bodies(segments: Floats, thickest: float | None = None) -> list[shapely.Polygon]:
    """The lines, with every gap narrower than `thickest` filled, and the outlines of thicker masonry too."""
    thickest, widest = (THIN, MASONRY) if thickest is None else (thickest, _WIDER * thickest)
    lines = _merged(shapely.linestrings(segments))
    filled = _closed(lines, thickest)
    alone = shapely.difference(shapely.multilinestrings(lines), _solid(filled, 2 * SKIN))
    if alone.length:
        thick = _masonry(filled, alone, widest)
        # Ends that are not drawn are closed on trial. That must pair up most lines, or it would fill corridors.
        if len(jambs := _jambs(alone, filled, min(widest, _OPEN_ENDED))):
            more = _masonry(shapely.union_all([filled, *_grown(jambs, SKIN)]), alone, widest)
            thick = more if _share_beside(alone, more) > 0.6 else thick
        filled = shapely.union(filled, thick) if thick.area else filled
    # The square ends of slanting lines leave notches in the first pass. Whole outlines have no such ends.
    gap = thickest - 2 * SKIN
    filled = _closed(_polygons(filled), gap, skin=0)
    return _polygons(shapely.simplify(_without_slits(filled, gap), SKIN / 10))


def _masonry(filled: shapely.Geometry, alone: shapely.Geometry, widest: float) -> shapely.Geometry:
    """The narrow holes in the filled area that are the insides of walls. `alone` are the lines without a partner.

    A closet among double lines is none, as the lines around it have partners on their other sides. Nor is one among
    single lines, as those go on past its corners.
    """
    rings = [ring for part in _polygons(filled) for ring in part.interiors]
    parts, singles = (shapely.STRtree(shapely.get_parts(one)) for one in (filled, alone))

    def islands_out(ring: shapely.LinearRing) -> shapely.Geometry:
        hole = shapely.Polygon(ring)
        islands = parts.geometries[parts.query(hole, "contains")]
        return hole.difference(shapely.union_all(shapely.polygons(shapely.get_exterior_ring(islands))))

    def lines_at(area: shapely.Geometry) -> shapely.Geometry:
        return shapely.multilinestrings(singles.geometries[singles.query(area, "dwithin", 4 * SKIN)])

    candidates = (islands_out(ring) for ring in rings if len(singles.query(ring, "dwithin", 4 * SKIN)))
    holes = np.array([hole for hole in candidates if _is_narrow(hole, widest)], dtype=object)
    widths, tree, walls = shapely.length(shapely.maximum_inscribed_circle(holes, SKIN)), shapely.STRtree(holes), []
    for hole, width in zip(holes, widths, strict=True):
        near = tree.query(hole, "dwithin", 4 * SKIN)
        thinner = _grown(shapely.union_all(holes[near[widths[near] < 0.8 * width]]), 3 * SKIN)
        if _is_even(hole, 2 * width) and _share_beside(hole.boundary, lines_at(hole).difference(thinner)) >= 0.4:
            walls.append(hole)
    blocks = []
    for block in _polygons(shapely.union_all(_grown(np.array(walls, dtype=object), 2 * SKIN))):
        corners = shapely.points(shapely.get_coordinates(block.simplify(4 * SKIN)))
        leaving = lines_at(block).difference(_grown(block, 2 * SKIN))
        if not _is_narrow(block, widest + 4 * SKIN) or shapely.dwithin(corners, leaving, 8 * SKIN).mean() >= 0.35:
            continue
        beyond = shapely.intersection(filled, _grown(block, 0.3)).difference(_grown(block, 6 * SKIN))
        if _is_narrow(block, _SHAFT) or not shapely.dwithin(corners, beyond, 10 * SKIN).all():
            blocks.append(block)
    return shapely.MultiPolygon(blocks)


def _is_narrow(area: shapely.Geometry, widest: float) -> bool:
    """But for its junctions."""
    return bool(SKIN < area.area < widest * area.length and _solid(area, widest / 2).area < 0.3 * area.area)


def _is_even(area: shapely.Geometry, width: float) -> bool:
    """Whether it keeps its width as a wall does, or is a square or round column."""
    is_column = area.area > 0.93 * min(shapely.oriented_envelope(area).area, area.length**2 / (4 * np.pi))
    return bool(2 * area.area / area.length > 0.7 * width or is_column)


def _share_beside(lines: shapely.Geometry, shape: shapely.Geometry) -> float:
    return float(lines.intersection(shape.buffer(2 * SKIN)).length / lines.length)


def _jambs(alone: shapely.Geometry, filled: shapely.Geometry, widest: float) -> shapely.Geometry:
    """From each free end of a line, square across to the nearest other line."""
    lines = _merged(alone)
    lines = lines[shapely.length(lines) > 10 * SKIN]
    ends, before = (
        np.vstack([shapely.get_coordinates(shapely.line_interpolate_point(lines, at)) for at in places])
        for places in ((0, shapely.length(lines)), (5 * SKIN, -5 * SKIN))
    )
    shapely.prepare(filled)
    free = ~shapely.contains_xy(filled, *(2 * ends - before).T)
    ends, across = ends[free], (ends - before)[free, ::-1] * (-1, 1) / (5 * SKIN)
    sides = [np.stack([ends + side * 4 * SKIN * across, ends + side * widest * across], axis=1) for side in (1, -1)]
    rays, starts = shapely.linestrings(np.vstack(sides)), shapely.points(np.vstack([ends, ends]))
    ray, line = shapely.STRtree(lines).query(rays, "dwithin", SKIN)
    met = shapely.intersection(_grown(rays[ray], 2 * SKIN), lines[line])
    return shapely.shortest_line(starts[ray], met)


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
    with np.errstate(invalid="ignore", divide="ignore"):
        grown = np.array(shapely.buffer(shapes, distance, cap_style="square", join_style="mitre", mitre_limit=mitre))
    broken = ~shapely.is_valid(grown)
    grown[broken] = shapely.make_valid(grown[broken], method="structure", keep_collapsed=False)
    return grown[()]
