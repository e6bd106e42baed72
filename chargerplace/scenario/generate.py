"""Seeded random scenarios."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from chargerplace.basics import checks, limits
from chargerplace.basics.arrays import Floats
from chargerplace.scenario.ground import Field
from chargerplace.scenario.model import Model
from chargerplace.scenario.points import Devices, Sites
from chargerplace.scenario.scenario import Scenario

LAYOUTS = {
    "uniform": "Devices and sites anywhere",
    "clustered": "Devices in clusters, sites anywhere",
    "grid": "Devices anywhere, sites on a grid",
}
_FEWEST_STAYS, _MOST_STAYS, _LONGEST_HOP = 5, 10, 0.2


@dataclass(frozen=True)
class Size:
    """The measures of a random scenario on a square field."""

    side: float
    sites: int
    devices: int
    budget: float
    levels: int


SIZES = {
    "paper-small": Size(300, 8, 50, 800, 4),
    "paper-large": Size(1_000, 20, 200, 3_000, 6),
    "campus": Size(1_000, 200, 2_000, 12_000, 6),
    "district": Size(3_200, 2_000, 20_000, 120_000, 6),
    "city": Size(10_000, 20_000, 200_000, 1_200_000, 6),
}


def generate(size: Size, layout: str = "uniform", seed: int = 0) -> Scenario:
    """A scenario with the paper's constants, demands uniform in 0.02 to 0.03, and random own levels.

    Each quantity has a random stream of its own, so that a larger count extends a uniform scenario with the same seed.
    """
    field, model = Field(size.side, size.side), Model(max_level=size.levels)
    site_count = checks.whole(size.sites, "The number of sites", 0, limits.SITES)
    device_count = checks.whole(size.devices, "The number of devices", 0, limits.DEVICES)
    for_sites, for_levels, for_devices, for_demand = np.random.default_rng(checks.seed(seed)).spawn(4)
    sites = _grid(field, site_count) if layout == "grid" else for_sites.random((site_count, 2)) * size.side
    devices = _clusters(for_devices, device_count) if layout == "clustered" else for_devices.random((device_count, 2))
    return Scenario(
        name=f"{layout.capitalize()}, seed {seed}",
        description=f"Synthetic. {LAYOUTS[layout]}.",
        field=field,
        model=model,
        budget=size.budget,
        sites=Sites.at(field.rounded(sites), for_levels.integers(1, size.levels + 1, site_count)),
        devices=Devices.at(field.rounded(devices * size.side), _demands(for_demand, device_count)),
    )


def set_moving(scenario: Scenario, seed: int, *, hops: bool) -> Scenario:
    """Give each device 5 to 10 stays with random shares. The first is where it stands.

    The others lie anywhere, or each a hop of up to a fifth of the side from the last. A hop bounces off the edge.
    """
    field, devices = scenario.field, scenario.devices
    for_counts, for_shares, for_places = _further_streams(seed)[:3]
    counts = for_counts.integers(_FEWEST_STAYS, _MOST_STAYS + 1, len(devices))
    shares = for_shares.uniform(0.001, 1, (len(devices), _MOST_STAYS)).round(3)
    corner, extent = np.array([field.x, field.y]), np.array([field.width, field.height])
    places = for_places.random((len(devices), _MOST_STAYS, 2))
    turns, lengths = 2 * np.pi * places[..., 0], _LONGEST_HOP * field.side * places[..., 1]
    steps = np.stack([np.cos(turns), np.sin(turns)], axis=-1) * lengths[..., None] / extent
    places[:, 0] = (devices.xy - corner) / extent
    if hops:
        for stay in range(1, _MOST_STAYS):
            places[:, stay] = _folded(places[:, stay - 1] + steps[:, stay])
    routes = np.dstack([field.rounded(corner + places * extent), shares]).tolist()
    stays: Any = [route[:count] for route, count in zip(routes, counts, strict=True)]
    return scenario.replace(devices=replace(devices, stays=stays))


def with_other_devices(scenario: Scenario, seed: int) -> Scenario:
    """The same sites, and as many devices drawn afresh, anywhere on the field."""
    field, count = scenario.field, len(scenario.devices)
    for_devices, for_demand = _further_streams(seed)[3:]
    xy = (field.x, field.y) + for_devices.random((count, 2)) * (field.width, field.height)
    return scenario.replace(devices=Devices.at(field.rounded(xy), _demands(for_demand, count)))


def _further_streams(seed: int) -> list[np.random.Generator]:
    """Five that are independent of the four behind `generate`."""
    return np.random.default_rng(checks.seed(seed)).spawn(9)[4:]


def _demands(generator: np.random.Generator, count: int) -> Floats:
    return generator.uniform(0.02, 0.03, count).round(5)


def _folded(points: Floats) -> Floats:
    """Mirrored back into the unit square."""
    return 1 - abs(1 - abs(points))


def _grid(field: Field, count: int) -> Floats:
    """Exactly `count` points in even rows, whose lengths differ by one at most."""
    rows = field.grid_shape(count)[1]
    lengths = [len(part) for part in np.array_split(np.arange(count), rows)]
    strips = (replace(field, y=k * field.height / rows, height=field.height / rows) for k in range(rows))
    return np.vstack([strip.grid(length, 1) for strip, length in zip(strips, lengths, strict=True)])


def _clusters(generator: np.random.Generator, count: int) -> Floats:
    """In the unit square."""
    clusters = max(3, round(np.sqrt(count) / 3))
    centres = generator.uniform(0.12, 0.88, (clusters, 2))
    points = centres[generator.integers(0, clusters, count)] + generator.normal(0, 0.1 / np.sqrt(clusters), (count, 2))
    return _folded(points)
