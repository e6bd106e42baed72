"""How much a link loses by lying off the axis of a charger's beam."""

import numpy as np

from chargerplace.basics.arrays import Floats
from chargerplace.scenario.model import Antenna

_AT_FULL_WIDTH_DB, _MOST_DB = 12.0, 30.0


def axes_of(aim_deg: Floats, tilt_deg: Floats) -> Floats:
    """Vectors of length 1, from angles counter-clockwise from +x and down from level."""
    aim, tilt = np.radians(aim_deg), np.radians(tilt_deg)
    return np.stack([np.cos(aim) * np.cos(tilt), np.sin(aim) * np.cos(tilt), -np.sin(tilt)], axis=-1)


def angles_of(axes: Floats) -> tuple[Floats, Floats]:
    """The aim and the tilt of vectors of any length."""
    x, y, z = axes.T
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(-z, np.hypot(x, y)))


def beam_gain(antenna: Antenna, axes: Floats, offsets: Floats) -> Floats:
    """The share of the power on the axis that goes towards each offset. An offset of length 0 is on the axis."""
    distance = np.sqrt((offsets * offsets).sum(axis=-1))
    along = (axes * offsets).sum(axis=-1)
    off_axis = np.degrees(
        np.arccos(np.divide(along, distance, out=np.ones_like(along), where=distance > 0).clip(-1, 1))
    )
    return 10 ** (-np.minimum(_AT_FULL_WIDTH_DB * (off_axis / antenna.beam_deg) ** 2, _MOST_DB) / 10)
