"""Positions to try for chargers: on the ceiling and along the walls, each with the aims that a beam could take."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.spatial import cKDTree

from chargerplace.basics import limits
from chargerplace.basics.arrays import Floats, Ints, ranges
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount
from chargerplace.physics.beams import axes_of, beam_gain
from chargerplace.physics.reach import reach_in
from chargerplace.physics.setup import Setup
from chargerplace.scenario.ground import OFF_WALL
from chargerplace.scenario.scenario import Scenario

MOUNTS = {"both": "Ceiling and walls", "ceiling": "On the ceiling", "walls": "Along the walls"}

_PER_RADIUS, _PER_RADIUS_AIMED = 10, 5
"""How many positions are tried over the distance at which one charger serves a usual device."""
_LINKS, _AIMED_LINKS = 400_000, 20_000_000
_GRADES = 4
"""Positions that give every device the same number of quarters of its demand count as alike."""


@dataclass(frozen=True, eq=False)
class Positions:
    xy: Floats
    aim_deg: Floats
    tilt_deg: Floats


def positions_to_try(scenario: Scenario, mount: str, height: float) -> Positions:
    """A fine lattice outside the zones. Of positions that are alike, the one that leaves most to spare is kept."""
    setup, top = Setup.of(scenario), scenario.model.max_level
    model, asking = setup.weakened, scenario.devices.spot_demand > 0
    setup, demand = replace(setup, targets=setup.targets[asking]), scenario.devices.spot_demand[asking]
    if not len(demand):
        raise ScenarioError("There are no devices that ask for power yet. Add some first.")
    if mount == "walls" and not scenario.walls:
        raise ScenarioError("There are no walls yet. Draw some first, or place the chargers on the ceiling.")
    radius, drops = model.radius(top), height - setup.targets[:, 2]
    if radius <= abs(drops).min():
        reach, up = (amount(value, scenario.units.length, 3) for value in (radius, height))
        raise ScenarioError(f"A charger reaches {reach}, so from a height of {up} it reaches no device.")

    aims, tilts = _aims(scenario, drops, radius)
    serves = replace(model, p_th=max(model.p_th, float(np.median(demand)))).radius(top)
    spacing = max(serves, radius / 4) / (_PER_RADIUS_AIMED if scenario.antenna else _PER_RADIUS)
    area = min(np.pi * radius**2, scenario.field.width * scenario.field.height)
    spacing = max(spacing, np.sqrt(len(demand) * area / min(_LINKS, _AIMED_LINKS / len(aims))))
    spacing = min(spacing, max(radius / 2, spacing / 3), scenario.field.side / 12)
    on_ceiling = _lattice(scenario, setup.targets[:, :2], radius, spacing) if mount != "walls" else np.zeros((0, 2))
    xy = np.vstack(
        [_along_walls(scenario, spacing) if scenario.walls and mount != "ceiling" else np.zeros((0, 2)), on_ceiling]
    )
    xy = xy[~scenario.kept_out(xy)]

    sources = np.column_stack([xy, np.full(len(xy), height)])
    table = reach_in(replace(setup, sources=sources, axes=np.zeros_like(sources), antenna=None)).table
    place, device, power = table.links(np.arange(len(xy)), np.full(len(xy), top))
    offsets, marks = setup.targets[device] - sources[place], np.random.default_rng(0).random(len(demand))
    found = []
    for k, axis in enumerate(axes_of(aims, tilts)):
        lit = power * beam_gain(scenario.antenna, axis, offsets) if scenario.antenna else power
        kept = lit >= model.p_th
        found.append(_described(place[kept], lit[kept] / demand[device[kept]], marks[device[kept]], k))
    places, aim, signature, spare = (np.concatenate(column) for column in zip(*found, strict=True))
    order = np.lexsort((-spare, signature))
    best = np.sort(order[np.diff(signature[order], prepend=-1) > 1e-9])
    if not len(best):
        raise ScenarioError("No position outside the keep-out zones reaches a device.")
    return Positions(xy[places[best]], aims[aim[best]], tilts[aim[best]])


def _described(place: Ints, share: Floats, marks: Floats, aim: int) -> tuple[Ints, Ints, Floats, Floats]:
    """Each place that reaches a device, its aim, a number that places share if they are alike, and its spare."""
    places, first, number = np.unique(place, return_index=True, return_inverse=True)
    grade = np.where(share >= 1, 2.0 * _GRADES, 1 + np.floor(_GRADES * share))
    signature = np.bincount(number, marks * grade).astype(float)
    least = np.minimum.reduceat(np.where(share >= 1, share, 1e9 * share), first) if len(first) else signature
    return places, np.full(len(places), aim), signature, least


def _aims(scenario: Scenario, drops: Floats, radius: float) -> tuple[Floats, Floats]:
    """Whole degrees about a third of the beam's width apart, over the directions in which devices in range can lie."""
    if scenario.antenna is None:
        return np.zeros(1), np.zeros(1)
    step, drop = float(np.clip(scenario.antenna.beam_deg / 3, 8, 45)), float(np.median(drops))
    flattest = np.degrees(np.arcsin(min(1.0, abs(drop) / radius)))
    tilts = np.linspace(flattest, 90, round((90 - flattest) / step) + 1) * np.sign(drop) if drop else np.zeros(1)
    counts = np.maximum(1, np.round(360 * np.cos(np.radians(tilts)) / step)).astype(np.int64)
    aims = np.concatenate([np.arange(count) * 360 / count for count in counts])
    return aims.round(), np.repeat(tilts, counts).round()


def _lattice(scenario: Scenario, devices: Floats, radius: float, spacing: float) -> Floats:
    """The points of a square lattice that are on the field, in range of a device, and clear of the walls."""
    field, per_tile = (
        scenario.field.including(devices),
        max(1, int(np.ceil(min(radius, scenario.field.side) / spacing))),
    )
    corner, around = np.array([field.x, field.y]), np.mgrid[-1:2, -1:2].reshape(2, -1).T
    tiles = np.unique(np.floor((devices - corner) / (per_tile * spacing)), axis=0)
    tiles = np.unique((tiles[:, None] + around).reshape(-1, 2), axis=0)
    limits.require(
        len(tiles) * per_tile**2, 4 * limits.PAIRS, "positions to try", "Plan a part of the floor at a time."
    )
    cells = (tiles[:, None] * per_tile + np.mgrid[:per_tile, :per_tile].reshape(2, -1).T).reshape(-1, 2)
    xy = np.round(corner + (cells + 0.5) * spacing, 1 - int(np.floor(np.log10(spacing))))
    xy = xy[((xy >= corner) & (xy <= field.bounds[2:])).all(axis=1)]
    xy = xy[cKDTree(devices).query(xy, distance_upper_bound=radius)[0] <= radius]
    # A charger exactly above a wall would count as mounted on it, and serve both sides.
    walls = shapely.STRtree([shapely.LineString(wall.points) for wall in scenario.walls])
    return np.delete(xy, walls.query(shapely.points(xy), "dwithin", min(spacing, radius / 10) / 4)[0], axis=0)


def _along_walls(scenario: Scenario, spacing: float) -> Floats:
    """On either face. Exactly on a wall a charger would serve both sides, which no real one does through metal."""
    lines = np.array([shapely.LineString(wall.points) for wall in scenario.walls], dtype=object)
    counts = np.ceil(shapely.length(lines) / spacing).astype(np.int64)
    limits.require(int(counts.sum()), limits.PAIRS, "positions to try along the walls")
    step, wall = ranges(np.zeros_like(counts), counts)
    at = (step + 0.5) / counts[wall]
    here, ahead = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines[wall], at + more, normalized=True))
        for more in (0, 1e-3 / counts[wall])
    )
    along = ahead - here
    gap = OFF_WALL * scenario.model.radius(scenario.model.max_level)
    across = gap * along[:, ::-1] * (1, -1) / np.maximum(np.hypot(*along.T), limits.SMALLEST)[:, None]
    xy = np.round(np.vstack([here + across, here - across]), 1 - int(np.floor(np.log10(gap))))
    corners = np.vstack([one.points for one in scenario.walls])
    return xy[(xy == xy.clip(*np.reshape(scenario.field.including(corners).bounds, (2, 2)))).all(axis=1)]
