"""Coordinates in a named reference system, made into true distances."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.files.numbers import Cell
from chargerplace.importing.table import Table
from chargerplace.scenario.units import METRES

_TRUE_TO_SCALE = 0.002
"""A projection that stretches distances by less is a plane, and its coordinates stay. UTM is one."""
_CODE = re.compile(r"(EPSG|ESRI|OGC|IGNF)[:/]+(?:[\d.]+[:/]+)?(\w+)/?$", re.IGNORECASE)


def in_system(table: Table, name: str, x: int, y: int) -> Table:
    """The table with its columns x and y headed as what they are: a plane with its unit, or longitude and latitude."""

    def headed(headings: tuple[str, str], *notes: str) -> Table:
        header = [dict(zip((x, y), headings, strict=True)).get(k, old) for k, old in enumerate(table.header)]
        return replace(table, header=header, notes=[*table.notes, *notes])

    if re.search(r"\b(CRS:?84|4326|WGS ?84)$", name, re.IGNORECASE):
        return headed(("lon", "lat"))
    if (system := _system(name)) is None:
        return headed(("x", "y"), f"The reference system {quoted(name)} is not known, so it was read as a plane.")
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    xy = np.array([[_number(cell) for cell in table.column(k)] for k in (x, y)])
    usable = np.isfinite(xy).all(axis=0)
    try:
        transform = Transformer.from_crs(system, "OGC:CRS84", always_xy=True).transform
    except ProjError:
        raise ScenarioError(f"{quoted(system.name)} cannot be placed on the earth. Export as WGS 84.") from None
    if system.is_projected and usable.any():
        size = system.axis_info[0].unit_conversion_factor
        unit = next((unit for unit, metres in METRES.items() if math.isclose(metres, size, rel_tol=1e-5)), "")
        if unit and _is_plane(transform, np.median(xy[:, usable], axis=1), size):
            return headed((f"x ({unit})", f"y ({unit})"), f"The coordinates are in {system.name}, a plane in {unit}.")
    rows = [list(row) for row in table.rows]
    for k, lon, lat in zip(np.flatnonzero(usable), *transform(*xy[:, usable].tolist()), strict=True):
        if not math.isfinite(lon + lat):
            raise ScenarioError(f"{table.place(k).capitalize()}: the position lies outside {system.name}.")
        rows[k][x], rows[k][y] = lon, lat
    note = f"The coordinates were turned from {system.name} into longitude and latitude, to get the true shape."
    return replace(headed(("lon", "lat"), note), rows=rows)


def _system(name: str) -> Any:
    """Only a registered code is looked up, since a definition in PROJ's own language can name files."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    if found := _CODE.search(name[:200].strip()):
        for authority in (found[1].upper(), "ESRI"):
            with suppress(CRSError):
                system = CRS.from_authority(authority, found[2])
                return system if system.is_projected or system.is_geographic else None
    return None


def _is_plane(transform: Any, middle: Floats, size: float) -> bool:
    """Whether steps along and between the axes have their length on the ground, and y lies to the left of x."""
    from pyproj import Geod

    steps = np.array([(0, 0), (100, 0), (0, 100), (60, 80)])
    lon, lat = transform(*(middle + steps).T.tolist())
    bearings, _, metres = Geod(ellps="WGS84").inv(lon[:1] * 3, lat[:1] * 3, lon[1:], lat[1:])
    mirrored = (bearings[0] - bearings[1]) % 360 > 180
    return not mirrored and abs(np.array(metres) / (100 * size) - 1).max() < _TRUE_TO_SCALE


def _number(cell: Cell) -> float:
    try:
        return float(cell)
    except ValueError:
        return math.nan
