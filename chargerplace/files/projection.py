"""Longitude and latitude to metres and back, by an azimuthal equidistant projection centred on the scenario."""

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.affinity import translate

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


def on_earth(shapes: NDArray[Any], origin: Origin) -> NDArray[Any]:
    """Shapely shapes in longitude and latitude. One that crosses the 180th meridian is cut there (RFC 7946, 3.1.9)."""
    placed = shapely.transform(shapes, lambda xy: to_lonlat(xy, origin))
    west, _, east, _ = shapely.bounds(placed).reshape(-1, 4).T
    for k in np.flatnonzero(east - west > 180):
        whole = shapely.transform(placed[k], lambda at: at + np.outer(at[:, 0] < 0, (360, 0)))
        sides = (translate(whole & shapely.box(turn - 180, -90, turn + 180, 90), -turn) for turn in (0, 360))
        parts = shapely.get_parts(list(sides))
        placed[k] = shapely.union_all(parts[shapely.get_dimensions(parts) == shapely.get_dimensions(whole)])
    return placed


def _projection(origin: Origin) -> Callable[..., tuple[list[float], list[float]]]:
    from pyproj import Proj

    return Proj(proj="aeqd", lon_0=origin.lon, lat_0=origin.lat, ellps="WGS84")
