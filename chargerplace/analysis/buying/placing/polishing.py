"""Among plans of one cost, one that leaves more to spare. The search itself takes the first that will do."""

import numpy as np
from scipy.spatial import cKDTree
from scipy.special import ndtr, ndtri

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.physics.scatter import NEPERS_PER_DB
from chargerplace.planning.plan import CoverPlan
from chargerplace.planning.reception import USUAL_SCATTER_DB, scatter_of
from chargerplace.scenario.model import TIE

_SWEEPS = 2


def polished(plan: CoverPlan, group: Ints, reach: float, apart: float) -> Ints:
    """The plan's levels after a 1-exchange local search among its last sites, one for each entry of `group`.

    A charger moves within its group, by at most `reach`, to where most devices are expected to work, provided that
    none is left with less than it needs and that it stays `apart` from the others. This goes by each device's sum
    alone, so the result must be checked. Moved or not, those chargers come at the top level.
    """
    table, top, sources = plan.table, plan.scenario.model.max_level, plan.reach.setup.sources
    first = len(sources) - len(group)
    levels = np.r_[plan.site_levels[:first], np.sign(plan.site_levels[first:]) * top]
    needs, sigma = np.maximum(plan.needs, 1e-300), (scatter_of(plan.scenario) or USUAL_SCATTER_DB) * NEPERS_PER_DB
    fill, tree = table.received(levels) / needs, cKDTree(sources[first:])
    enough = np.exp(sigma * max(0.0, ndtri(plan.asked.chance or 0.5))) * (1 + plan.asked.survive)
    least = np.minimum(fill, enough) * plan.full[plan.scenario.devices.spots.owner] * (1 - TIE)

    def worth(fills: Floats) -> Floats:
        return ndtr(np.log(np.maximum(fills, 1e-9)) / sigma)

    for _ in range(_SWEEPS):
        for site in first + np.flatnonzero(levels[first:]):
            _, rows, power = table.links(np.array([site]), np.array([top]))
            fill[rows] -= power / needs[rows]
            levels[site], lacking = 0, int((fill[rows] < least[rows]).sum())
            near = first + np.array(tree.query_ball_point(sources[site], reach, return_sorted=True))
            near = near[(levels[near] == 0) & (group[near - first] == group[site - first])]
            clear = cKDTree(sources[levels > 0]).query(sources[near])[0] >= apart
            near = near[clear | (near == site)]
            option, row, power = table.links(near, np.full(len(near), top))
            before, after = fill[row], fill[row] + power / needs[row]
            mended = np.bincount(option, (before < least[row]) & (after >= least[row]), len(near))
            gain = np.bincount(option, worth(after) - worth(before), len(near))
            best = np.where((mended >= lacking) | (near == site), gain, -1).argmax()
            fill[row[option == best]], levels[near[best]] = after[option == best], top
    return levels
