"""Edits of walls and zones. Sites that are mounted on a wall stay on it."""

from collections import Counter
from collections.abc import Container
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import shapely

from chargerplace.basics.arrays import tidy
from chargerplace.scenario.ground import Wall, Zone
from chargerplace.scenario.mounting import sites_on_walls
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.scenario import Scenario

Shape = TypeVar("Shape", Wall, Zone)


def placed_shape(shape: Shape, placement: Placement) -> Shape:
    changes: dict[str, Any] = {"points": tidy(placement.apply(shape.points)).tolist()}
    if isinstance(shape, Wall):
        changes["thickness"] = float(tidy(shape.thickness * placement.scale))
    return replace(shape, **changes)


def placed_shapes(shapes: tuple[Shape, ...], chosen: Container[int], placement: Placement) -> tuple[Shape, ...]:
    return tuple(placed_shape(shape, placement) if k in chosen else shape for k, shape in enumerate(shapes))


def set_shapes(scenario: Scenario, kind: str, chosen: tuple[int, ...], **values: Any) -> Scenario:
    """Change some of the "walls" or "zones"."""
    shapes = tuple(replace(one, **values) if k in chosen else one for k, one in enumerate(getattr(scenario, kind)))
    return with_walls(scenario, shapes) if kind == "walls" else scenario.replace(zones=shapes)


def material_height(scenario: Scenario, material: str, otherwise: float | None) -> float | None:
    """The height that most walls of a material have, if there are any."""
    heights = Counter(wall.height for wall in scenario.walls if wall.material == material)
    return heights.most_common(1)[0][0] if heights else otherwise


def move_corner(scenario: Scenario, kind: str, index: int, corner: int, to: tuple[float, float]) -> Scenario:
    """Move one corner of a wall or zone. The two ends of a closed wall move together."""
    points = getattr(scenario, kind)[index].points
    return set_shapes(scenario, kind, (index,), points=[to if point == points[corner] else point for point in points])


def with_walls(scenario: Scenario, walls: tuple[Wall, ...]) -> Scenario:
    """These walls for the old ones, one for one. A mounted site keeps its place along its piece, and its angle."""
    pairs = enumerate(zip(scenario.walls, walls, strict=True) if len(walls) == len(scenario.walls) else ())
    moved = {
        k: (old, new) for k, (old, new) in pairs if old.points != new.points and len(old.points) == len(new.points)
    }
    pieces = [
        (old.points[k : k + 2], new.points[k : k + 2])
        for old, new in moved.values()
        for k in range(len(old.points) - 1)
        if old.points[k] != old.points[k + 1]
    ]
    if not pieces:
        return scenario.replace(walls=walls)
    sites, (site, wall) = scenario.sites, sites_on_walls(scenario)
    site = np.unique(site[np.isin(wall, list(moved))])
    piece = shapely.STRtree(shapely.linestrings(np.array(pieces)[:, 0])).nearest(shapely.points(sites.xy[site]))
    (a, b), (new_a, new_b) = np.moveaxis(np.array(pieces)[piece] @ (1, 1j), 0, -1)
    share = (sites.xy[site] @ (1, 1j) - a) / (b - a)  # Its imaginary part is the small step off the wall, to one face.
    place = new_a + share.real * (new_b - new_a) + 1j * share.imag * abs(b - a) * np.exp(1j * np.angle(new_b - new_a))
    xy, aim = sites.xy.copy(), sites.aim_deg.copy()
    xy[site] = tidy(np.column_stack([place.real, place.imag]))
    if scenario.antenna:
        turn = np.angle((new_b - new_a) / (b - a), deg=True).round(6)
        aim[site] = np.where(turn, (aim[site] + turn) % 360, aim[site])
    field = scenario.field.including(xy[site])
    return scenario.replace(walls=walls, sites=replace(sites, xy=xy, aim_deg=aim), field=field)
