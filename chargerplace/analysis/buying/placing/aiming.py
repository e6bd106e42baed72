"""One aim for each site, chosen together, since a site holds one charger."""

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from chargerplace.analysis.buying.placing.positions import Candidates, with_aims
from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.physics.reach import reach_in
from chargerplace.physics.setup import Setup
from chargerplace.physics.table import PowerTable
from chargerplace.scenario.scenario import Scenario

AIMS_PER_SITE = 12
_SWEEPS = 3
_PAIRS = 1_500_000


def one_aim_each(table: PowerTable, levels: Ints, needs: Floats, weight: Floats, site: Ints) -> Bools:
    """Which of the table's sources remain, by coordinate ascent: each site in turn takes its best aim, given the rest.

    `site` says which site each source is an aim for. A source with -1 remains, at its level.
    """
    needs, order = np.maximum(needs, 1e-300), np.argsort(site, kind="stable")
    order = order[site[order] >= 0]
    groups = np.split(order, np.flatnonzero(np.diff(site[order])) + 1) if len(order) else []
    fill, kept = table.received(levels * (site < 0)) / needs, site < 0
    for aims in groups * _SWEEPS:
        aim, row, power = table.links(aims, np.full(len(aims), table.max_level))
        share = power / needs[row]
        fill[row[kept[aims][aim]]] -= share[kept[aims][aim]]
        best = np.bincount(aim, weight[row] * (_worth(fill[row] + share) - _worth(fill[row])), len(aims)).argmax()
        kept[aims] = np.arange(len(aims)) == best
        fill[row[aim == best]] += share[aim == best]
    return kept


def _worth(fill: Floats) -> Floats:
    """Working counts most. Beyond that, power is worth more where there is less."""
    return (fill >= 1) + 1 - 1 / (1 + np.maximum(fill, 0))


def turned(scenario: Scenario, chosen: Candidates) -> Scenario:
    """With these aims for their sites."""
    aims, tilts = scenario.sites.aim_deg.copy(), scenario.sites.tilt_deg.copy()
    aims[chosen.site], tilts[chosen.site] = chosen.aim_deg, chosen.tilt_deg
    return scenario.replace(sites=replace(scenario.sites, aim_deg=aims, tilt_deg=tilts))


def aimed_at_devices(scenario: Scenario, rows: Ints) -> Scenario:
    """With these sites, which have no aim yet, turned so that together they serve the devices well. It is quick."""
    setup, demand = Setup.of(scenario), scenario.devices.spot_demand
    asking = np.flatnonzero(demand)
    if setup.antenna is None or not len(rows) or not len(asking):
        return scenario
    places, generator = Candidates.at(scenario.sites.xy[rows], scenario.sites.z[rows], rows), np.random.default_rng(0)
    pairs = cKDTree(setup.targets).query_ball_point(places.xyz, setup.model.search_radius(), return_length=True).sum()
    sample = generator.permutation(asking)[:: 1 + AIMS_PER_SITE * pairs // _PAIRS]
    setup, needs = replace(setup, targets=setup.targets[sample]), demand[sample]
    aims = with_aims(places, setup, needs, AIMS_PER_SITE, generator)
    table, off = reach_in(aims.lighting(setup)).table, np.zeros(len(aims), dtype=np.int64)
    return turned(scenario, aims[one_aim_each(table, off, needs, np.ones(len(needs)), aims.site)])
