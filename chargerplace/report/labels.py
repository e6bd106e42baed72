"""Room for names on a picture: each goes on the first side of its point where it covers nothing."""

from collections.abc import Sequence

import numpy as np

from chargerplace.basics.arrays import Floats

FONT_PIXELS = 9
SIDES = {"middle right": (1, 0), "middle left": (-1, 0), "top center": (0, 1), "bottom center": (0, -1)}
SIDES |= {"top right": (1, 1), "bottom right": (1, -1), "top left": (-1, 1), "bottom left": (-1, -1)}
"""Plotly's names for them, and their directions with y upwards."""
DOT_PIXELS = 5
_LONGEST = 18


def shortened(name: str) -> str:
    """The end stays, since that is where ids differ."""
    return name if len(name) <= _LONGEST else f"{name[:8]}…{name[-9:]}"


def half_size(name: str) -> Floats:
    return np.array([0.3 * len(name), 0.55]) * FONT_PIXELS


def sides_for(pixels: Floats, names: Sequence[str], taken: Floats, size: tuple[float, float]) -> list[str | None]:
    """A side for each name, or None where there is no room.

    `taken` has a row of x, y, half width and half height for each thing to keep clear of, and `size` is the picture's.
    """
    boxes = np.vstack([taken, np.column_stack([pixels, np.full_like(pixels, DOT_PIXELS - 1)])])
    found: list[str | None] = []
    for point, name in zip(pixels, names, strict=True):
        half = half_size(name)
        centres = point + np.array(list(SIDES.values())) * (half + DOT_PIXELS)
        covers = (abs(centres[:, None] - boxes[:, :2]) < half + boxes[:, 2:]).all(axis=2).any(axis=1)
        free = np.flatnonzero(~covers & ((centres >= half) & (centres <= size - half)).all(axis=1))
        found.append(list(SIDES)[free[0]] if len(free) else None)
        boxes = np.vstack([boxes, *(np.r_[centres[k], half] for k in free[:1])])
    return found
