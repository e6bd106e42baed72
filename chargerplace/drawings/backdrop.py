"""The picture that lies under a drawing's walls."""

import io
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw

from chargerplace.basics.arrays import Floats
from chargerplace.drawings.drawing import Layer
from chargerplace.files.images import LONGEST_SIDE, encoded
from chargerplace.scenario.ground import Field, FloorPlan

_GREY, _INK = 128, 170
"""A middle grey shows on a light page and on a dark one. The ink is its opacity, out of 255."""
_FINER, _MARGIN = 2, 4
_AROUND = 0.04
"""What is kept around the walls, as a share of their longer side."""


def backdrop(layers: Sequence[Layer]) -> FloorPlan:
    """The lines in grey on a clear PNG, and the rectangle that it fills in the drawing's coordinates."""
    points = np.vstack([layer.points for layer in layers])
    extent = np.ptp(points, axis=0)
    pixel = extent.max() / (LONGEST_SIDE - 2 * _MARGIN)
    columns, rows = (int(count) for count in np.round(extent / pixel) + 2 * _MARGIN)
    frame = Field(columns * pixel, rows * pixel, *(points.min(axis=0) - _MARGIN * pixel))

    # Pillow's lines have hard edges, so they are drawn on a finer grid and averaged.
    ink = Image.new("L", (columns * _FINER, rows * _FINER))
    pen = ImageDraw.Draw(ink)
    top_left, scale = np.array([frame.x, frame.y + frame.height]), np.array([_FINER, -_FINER]) / pixel
    for layer in layers:
        for path in layer.paths:
            pen.line(((path - top_left) * scale).ravel().tolist(), fill=_INK, width=3)
    picture = Image.merge("LA", (Image.new("L", (columns, rows), _GREY), ink.reduce(_FINER)))
    return FloorPlan(encoded(picture, "PNG"), frame)


def cropped(plan: FloorPlan, xy: Floats) -> FloorPlan:
    """The part of an upright picture around these points, without the sheet's frame and title block."""
    picture, frame = Image.open(io.BytesIO(plan.image)), plan.frame
    pixel, margin = np.divide((frame.width, frame.height), picture.size), _AROUND * np.ptp(xy, axis=0).max()
    low, high = ((corner - (frame.x, frame.y)) / pixel for corner in (xy.min(axis=0) - margin, xy.max(axis=0) + margin))
    low = np.clip(np.floor(low), 0, np.subtract(picture.size, 1))
    high = np.clip(np.ceil(high), low + 1, picture.size)
    part = picture.crop((low[0], picture.height - high[1], high[0], picture.height - low[1]))
    return FloorPlan(encoded(part, "PNG"), Field(*(high - low) * pixel, *(low * pixel + (frame.x, frame.y))))
