"""Proposals for new candidate sites, and what they would be worth."""

import warnings
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.cluster.vq import kmeans2
from scipy.spatial import cKDTree

from chargerplace.analysis.buying.placing.aiming import aimed_at_devices
from chargerplace.analysis.buying.placing.placer import require_devices
from chargerplace.analysis.buying.placing.space import Space
from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, solve_with
from chargerplace.scenario.editing import add_points, usual_height
from chargerplace.scenario.mounting import mounted
from chargerplace.scenario.scenario import Scenario

METHODS = {"devices": "Where the devices are", "grid": "On a grid", "walls": "Along the walls"}
MOST_SITES = 500
_POOL_DEVICES = 1500
_POOL_PAIRS = 1_000_000


@dataclass(frozen=True)
class Proposal:
    xy: Floats
    before: Plan
    after: Plan

    @property
    def used(self) -> Floats:
        """The new sites that the new plan uses."""
        return self.xy[self.after.site_levels[len(self.before.scenario.sites) :] > 0]

    def accepted(self, *, only_used: bool) -> Scenario:
        larger, own = self.after.scenario, len(self.before.scenario.sites)
        kept = (np.arange(len(larger.sites)) < own) | (self.after.site_levels > 0) | (not only_used)
        return larger.replace(sites=larger.sites.take(np.flatnonzero(kept)))


def propose(scenario: Scenario, method: str, count: int, settings: Settings, watch: Watch | None = None) -> Proposal:
    """Suggest sites, and solve without them and with them."""
    watch = watch or Watch()
    watch.on_progress(0.0, "Choosing places")
    xy = suggest_sites(scenario, method, count)
    watch.on_progress(0.3, "Solving without the new sites")
    before = solve_with(scenario, settings, watch=watch.quiet())
    watch.on_progress(0.6, "Solving with them")
    larger = _with_sites(scenario, xy)
    start = Plan(larger, before.reach, np.r_[before.site_levels, np.zeros(len(xy), dtype=np.int64)])
    return Proposal(xy, before, solve_with(larger, settings, before.reach, watch.quiet(), start=start))


def suggest_sites(scenario: Scenario, method: str, count: int) -> Floats:
    """Up to `count` new places, in no wall or keep-out zone, and indoors if the walls enclose the devices."""
    wanted = checks.whole(count, "The number of sites", 1, MOST_SITES)
    space = Space(scenario, usual_height(scenario, "sites"), "walls" if method == "walls" else "both")
    xy = {"devices": _near_devices, "grid": _on_grid, "walls": _along_walls}[method](space, wanted)
    if not len(xy):
        raise ScenarioError("No new place was found outside the keep-out zones.")
    return xy


def _with_sites(scenario: Scenario, xy: Floats) -> Scenario:
    return aimed_at_devices(add_points(scenario, "sites", xy), len(scenario.sites) + np.arange(len(xy)))


def _usable(space: Space, xy: Floats) -> Floats:
    """The places that are neither repeated, nor sites already, nor kept out, nor outdoors."""
    scenario = space.scenario
    xy = xy[shapely.intersects_xy(space.area, xy[:, 0], xy[:, 1])] if space.enclosure.holds_all else xy
    keys, taken = xy[:, 0] + 1j * xy[:, 1], scenario.sites.xy[:, 0] + 1j * scenario.sites.xy[:, 1]
    first = np.isin(np.arange(len(xy)), np.unique(keys, return_index=True)[1])
    return xy[first & ~np.isin(keys, taken) & ~scenario.kept_out(xy)]


def _off_walls(space: Space, xy: Floats) -> Floats:
    return _usable(space, mounted(space.scenario, _usable(space, xy), space.z))


def _on_grid(space: Space, count: int) -> Floats:
    """The finest grid that has no more than `count` usable points."""
    field = space.scenario.field
    shapes = {field.grid_shape(cells) for cells in range(1, 3 * count + 1)}
    grids = (_usable(space, field.rounded(field.grid(*shape))) for shape in sorted(shapes))
    return _off_walls(space, max((grid for grid in grids if len(grid) <= count), key=len))


def _along_walls(space: Space, count: int) -> Floats:
    """Evenly spaced over the faces on which a charger could hang. Without walls, the edges of the field stand in."""
    xy = space.along_walls(space.scenario.field.side / (4 * count))
    xy = _usable(space, xy[space.allows(xy)])
    return xy[np.unique((np.arange(count) + 0.5) * len(xy) // count).astype(np.int64)] if len(xy) else xy


def _near_devices(space: Space, count: int) -> Floats:
    """Offer TCA many places among the devices, and keep those that it uses. Centres of clusters fill the rest."""
    scenario = space.scenario
    devices = scenario.devices.spots.xy[scenario.devices.spot_demand > 0]
    require_devices(scenario)
    generator = np.random.default_rng(0)
    sample = generator.permutation(np.unique(devices, axis=0))[: 4 * _POOL_DEVICES]
    with warnings.catch_warnings(action="ignore"):  # An empty cluster only repeats a place.
        centres = [kmeans2(sample, sample[: k * count], minit="matrix")[0] for k in (1, 3)]
    tree = cKDTree(devices)
    places = _beside_devices(scenario, tree, np.vstack([*centres, sample[:_POOL_DEVICES]]))
    pool = _off_walls(space, scenario.field.rounded(np.vstack([places, _beside_zones(scenario)])))
    in_range = tree.query_ball_point(pool, scenario.model.search_radius(), return_length=True)
    pool = pool[(np.cumsum(in_range) <= _POOL_PAIRS) | (np.arange(len(pool)) < count)]
    if not len(pool):
        return pool
    plan = solve_with(_with_sites(scenario, pool), Settings("tca"))
    site, device, power = plan.links()
    worth = np.bincount(site, power / plan.received[device] * plan.utility[device], len(plan.site_levels))
    return pool[np.argsort(-worth[len(scenario.sites) :], kind="stable")[:count]]


def _beside_devices(scenario: Scenario, devices: cKDTree, xy: Floats) -> Floats:
    """These places, with any that is on top of a device moved a little towards the middle of the field."""
    field = scenario.field
    gap = min(field.side / 40, scenario.model.radius(1) / 4)
    distance, nearest = devices.query(xy)
    device = devices.data[nearest]
    inwards = np.where(device < (field.x + field.width / 2, field.y + field.height / 2), 1, -1) / np.sqrt(2)
    return np.where((distance < gap)[:, None], device + gap * inwards, xy)


def _beside_zones(scenario: Scenario) -> Floats:
    """Places just outside the zones, which are the nearest that a charger can get to a device inside one."""
    xy = scenario.devices.spots.xy
    inside = shapely.points(xy[scenario.kept_out(xy)][:_POOL_DEVICES])
    boundary = shapely.boundary(scenario.keep_out_area.buffer(scenario.field.side / 500))
    result: Floats = shapely.get_coordinates(shapely.shortest_line(boundary, inside))[::2]
    return result
