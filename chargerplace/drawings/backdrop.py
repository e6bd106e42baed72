"""Layers of a drawing as a faint picture."""

import io
from collections.abc import Iterable

import numpy as np
from PIL import Image, ImageDraw

from chargerplace.basics import checks
from chargerplace.drawings.drawing import Drawing
from chargerplace.files.images import LONGEST_SIDE
from chargerplace.scenario.ground import Field, FloorPlan

_GREY, _INK = 128, 170
"""A middle grey shows on a light page and on a dark one. The ink is its opacity, out of 255."""
_FINER, _MARGIN = 2, 4


def backdrop(
    drawing: Drawing, layers: Iterable[str] | None = None, *, side: int = LONGEST_SIDE, transparent: bool = True
) -> FloorPlan:
    """A PNG of at most `side` pixels a side, and the rectangle that it fills in the drawing's coordinates."""
    side = checks.whole(side, "The picture's side", 16, LONGEST_SIDE)
    chosen = drawing.chosen(layers)
    points = np.vstack([layer.points for layer in chosen])
    extent = np.ptp(points, axis=0)
    pixel = extent.max() / (side - 2 * _MARGIN)
    columns, rows = (int(count) for count in np.round(extent / pixel) + 2 * _MARGIN)
    frame = Field(columns * pixel, rows * pixel, *(points.min(axis=0) - _MARGIN * pixel))

    # Pillow's lines have hard edges, so they are drawn on a finer grid and averaged.
    ink = Image.new("L", (columns * _FINER, rows * _FINER))
    pen = ImageDraw.Draw(ink)
    for layer in chosen:
        placed = (layer.points - (frame.x, frame.y + frame.height)) * (_FINER / pixel, -_FINER / pixel)
        for path in np.split(placed, layer.starts[1:]):
            pen.line(path.ravel().tolist(), fill=_INK, width=3)
    ink = ink.reduce(_FINER)
    grey = Image.new("L", ink.size, _GREY)
    picture = Image.merge("LA", (grey, ink)) if transparent else Image.composite(grey, grey.point(lambda _: 255), ink)
    output = io.BytesIO()
    picture.save(output, "PNG")
    return FloorPlan(output.getvalue(), frame)
