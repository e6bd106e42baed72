"""A page's paths as layers: one for each style, with only what can be seen of it. All lengths are points."""

import math
from collections import Counter, defaultdict
from typing import Any, NamedTuple

import numpy as np
import shapely
from PIL import ImageColor

from chargerplace.basics.arrays import Bools, Floats
from chargerplace.drawings import limits
from chargerplace.drawings.drawing import Layer

Colour = tuple[int, int, int]
Clips = tuple[shapely.Geometry, ...]
Shapes = np.ndarray[Any, np.dtype[np.object_]]

FRAME = "sheet frame"
_COLOURS = {"black": "#000", "grey": "#808080", "light grey": "#ccc", "white": "#fff", "red": "#d22", "green": "#2a3"}
_COLOURS |= {"blue": "#24d", "light blue": "#9cf", "cyan": "#0dd", "yellow": "#ee4", "orange": "#f92"}
_COLOURS |= {"brown": "#853", "dark grey": "#505050", "purple": "#a2c", "pink": "#f9b", "light green": "#ae9"}
_WHITE = 250
_HAIR = 0.1


class Style(NamedTuple):
    fill: Colour | None
    stroke: Colour | None
    pen: float
    dashed: bool

    @property
    def body(self) -> Colour | None:
        """The fill, unless it is as white as the paper and only the outline shows."""
        return None if self.fill and self.stroke and min(self.fill) >= _WHITE else self.fill

    @property
    def colour(self) -> Colour:
        return self.body or self.stroke or (0, 0, 0)

    def name(self, *, exact: bool = False) -> str:
        """
        >>> Style(None, (35, 31, 32), 1.2, False).name(), Style((200, 0, 0), (0, 0, 0), 0.5, True).name(exact=True)
        ('1.2 pt black', '0.5 pt #000000 dashed with #c80000 fill')
        """

        def word(colour: Colour) -> str:
            nearest = min(_COLOURS, key=lambda name: math.dist(ImageColor.getrgb(_COLOURS[name]), colour))
            return f"#{bytes(colour).hex()}" if exact else nearest

        line = f"{self.pen:g} pt {word(self.stroke)}{' dashed' if self.dashed else ''}" if self.stroke else ""
        return " with ".join(filter(None, [line, self.fill and f"{word(self.fill)} fill"]))


class Mark(NamedTuple):
    """One painted path."""

    style: Style
    paths: list[Floats]
    even_odd: bool
    opaque: bool
    clips: Clips


def layers_of(marks: list[Mark], size: tuple[float, float], ink: Bools) -> tuple[Layer, ...]:
    """`ink` is where the rendered page is not blank. PDFium does not tell which paths the file switches off."""
    if not marks:
        return ()
    shapes = _uncovered(marks)
    framing = _frame(shapes, [mark.style for mark in marks], size)
    groups: dict[Style | None, list[int]] = defaultdict(list)
    for k, mark in enumerate(marks):
        groups[None if framing[k] else mark.style].append(k)
    styles = sorted(groups, key=lambda style: -len(groups[style]))[: limits.STYLES]
    names = Counter(style.name() for style in styles if style)
    layers = []
    for style in styles:
        name = style.name(exact=names[style.name()] > 1) if style else FRAME
        own, style = shapes[groups[style]], style or marks[groups[style][0]].style
        is_white = min(style.colour) >= _WHITE
        # Programs cut a fill into triangles, whose edges do not show.
        lines = _lines(np.array([shapely.union_all(own)]) if style.body and style.stroke in (None, style.body) else own)
        lines = lines if is_white or style.dashed else lines[_is_inked(lines, ink, size)]
        if len(lines):
            sizes, darkness = shapely.get_num_coordinates(lines), 1 - sum(style.colour) / 765
            points, starts = shapely.get_coordinates(lines), np.cumsum(sizes) - sizes
            layers.append(Layer(name, points, starts, is_white, bool(style.body), style.pen, darkness, style.dashed))
    return tuple(sorted(layers, key=lambda layer: (not layer.filled, -layer.pen, layer.name)))


def enclosed_by(paths: list[Floats], even_odd: bool) -> shapely.Geometry:
    """The area that a path fills, under the even-odd rule or else the non-zero one."""
    rings = np.array([shapely.Polygon(path) for path in paths if len(path) > 2], dtype=object)
    areas = shapely.make_valid(rings, method="structure", keep_collapsed=False)
    if len(rings) < 2:
        return areas[0] if len(rings) else shapely.Polygon()
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(shapely.boundary(rings))]))
    ring, face = shapely.STRtree(shapely.point_on_surface(faces)).query(areas, "contains")
    turns = np.where(shapely.is_ccw(shapely.get_exterior_ring(rings)), 1, -1)
    winding = np.bincount(face, turns[ring], len(faces))
    return shapely.union_all(faces[(winding % 2 if even_odd else winding) != 0])


def _uncovered(marks: list[Mark]) -> Shapes:
    """Each mark's area or lines, less what is clipped or painted over: a door may be a white patch on its wall."""
    shapes, covers = np.empty(len(marks), dtype=object), np.full(len(marks), None)
    for k, (style, paths, even_odd, opaque, clips) in enumerate(marks):
        area = _clipped(enclosed_by(paths, even_odd), clips) if style.fill else None
        has_body = style.body and area is not None and (area.area or not style.stroke)
        shapes[k] = area if has_body else _clipped(shapely.MultiLineString(paths), clips)
        if opaque and area is None and min(style.colour) >= _WHITE:
            area = shapes[k].buffer(style.pen / 2, cap_style="flat")
        covers[k] = area if opaque else None
    paint = np.array([mark.style.fill or mark.style.colour for mark in marks])
    own = np.array([mark.style.colour for mark in marks])
    cover, under = shapely.STRtree(shapes).query(covers, "intersects")
    hides = (cover > under) & (abs(paint[cover] - own[under]).max(axis=1, initial=0) > 20)
    order = np.argsort(under[hides], kind="stable")
    hidden, firsts = np.unique(under[hides][order], return_index=True)
    for k, over in zip(hidden, np.split(cover[hides][order], firsts[1:]), strict=False):
        # A line on the edge of a patch still shows. A sliver of fill beside a patch does not.
        margin = _HAIR if shapes[k].area else -_HAIR
        shapes[k] = shapes[k].difference(shapely.union_all(covers[over]).buffer(margin, join_style="mitre"))
    return shapes


def _clipped(shape: shapely.Geometry, clips: Clips) -> shapely.Geometry:
    for clip in clips:
        if not clip.covers(shape):
            parts = shapely.get_parts(shape.intersection(clip))
            shape = shapely.union_all(parts[shapely.get_dimensions(parts) == shapely.get_dimensions(shape)])
    return shape


def _lines(shapes: Shapes) -> Shapes:
    parts = shapely.get_parts(shapely.get_parts(shapes))
    lines = np.concatenate([parts[shapely.get_dimensions(parts) == 1], shapely.get_rings(parts)])
    return lines[shapely.length(lines) > 0]


def _is_inked(lines: Shapes, ink: Bools, size: tuple[float, float]) -> Bools:
    places = shapely.line_interpolate_point(lines[:, None], np.linspace(0.05, 0.95, 8), normalized=True)
    x, y = (shapely.get_coordinates(places) * (ink.shape[1] / size[0])).astype(int).T
    hits = ink[np.clip(len(ink) - 1 - y, 0, len(ink) - 1), np.clip(x, 0, ink.shape[1] - 1)]
    return hits.reshape(-1, 8).mean(axis=1) > 0.5


def _frame(shapes: Shapes, styles: list[Style], size: tuple[float, float]) -> Bools:
    """The sheet's border: long lines along the page's edges, and the title block that joins them in the same pen."""
    page, found = np.array(size), np.zeros(len(shapes), dtype=bool)
    low, high = np.hsplit(shapely.bounds(shapes) / np.tile(page, 2), 2)
    solid = np.array([not (style.body or style.dashed) for style in styles])
    new = np.flatnonzero(solid & (high - low > 0.8).any(axis=1))
    inner = shapely.intersection(shapes[new], shapely.box(*0.1 * page, *0.9 * page))
    new = new[shapely.length(inner) < 0.3 * shapely.length(shapes[new])]
    pens = {styles[k] for k in new}
    tree = shapely.STRtree(np.where([style in pens for style in styles], shapes, shapely.Polygon()))
    while len(new):
        found[new] = True
        touching = np.unique(tree.query(shapes[new], "dwithin", 0.5)[1])
        new = touching[~found[touching]]
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(_lines(shapes[found]), grid_size=0.5)]))
    if not len(faces) or (high[found].max(axis=0) - low[found].min(axis=0) < 0.88).any():
        return np.zeros(len(shapes), dtype=bool)
    inside = max(faces, key=lambda face: face.area)
    has_plan = shapely.contains(inside, shapes[~found]).any()
    # Partitions run from the middle of the page up to the outer walls of a plan that fills it.
    central = ~found & shapely.intersects(shapes, shapely.box(*0.3 * page, *0.7 * page))
    central &= [not style.dashed for style in styles]
    contacts = shapely.union_all(shapely.intersection(shapes[central], inside.boundary.buffer(1)))
    is_clear = shapely.get_num_geometries(contacts.buffer(1)) < 2
    return found & is_clear & (inside.area > (0.6 if has_plan else 0.8) * page.prod())
