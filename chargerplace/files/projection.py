"""Longitude and latitude to metres and back, by an azimuthal equidistant projection centred on the scenario."""

from collections.abc import Callable

import numpy as np

from chargerplace.basics.arrays import Floats
from chargerplace.scenario.ground import Origin


def centre_of(lonlat: Floats) -> Origin:
    """The middle of some places, also when they straddle the 180th meridian."""
    lon = np.angle(np.exp(1j * np.radians(lonlat[:, 0])).sum(), deg=True)
    return Origin(round(float(lon), 4), round(float(lonlat[:, 1].mean()), 4))


def to_metres(lonlat: Floats, origin: Origin) -> Floats:
    """Metres east and north of the origin, to a tenth of a millimetre."""
    return np.column_stack(_projection(origin)(*lonlat.T.tolist())).round(4)


def to_lonlat(xy: Floats, origin: Origin) -> Floats:
    return np.column_stack(_projection(origin)(*xy.T.tolist(), inverse=True)).round(9)


def _projection(origin: Origin) -> Callable[..., tuple[list[float], list[float]]]:
    from pyproj import Proj

    return Proj(proj="aeqd", lon_0=origin.lon, lat_0=origin.lat, ellps="WGS84")
