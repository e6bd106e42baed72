"""Taking out the levels that add nothing."""

import numpy as np

from chargerplace.basics.arrays import Ints
from chargerplace.scenario.model import NOISE
from chargerplace.solvers.problem import Problem


def trimmed(problem: Problem, levels: Ints) -> Ints:
    """Lower each charger as far as costs no quality. One sweep is enough: it only makes the rest more needed."""
    table, levels = problem.table, levels.copy()
    surplus = table.received(levels) - problem.demand * (1 - NOISE)
    sites = np.flatnonzero(levels)
    charger, device, _ = table.links(sites, levels[sites])
    needed = np.bincount(charger, (surplus[device] < 0), len(sites)) > 0
    for site in sites[~needed][::-1]:
        level, first = levels[site], table.end[site, 0]
        devices, base = (column[first : table.end[site, level]] for column in (table.device, table.base))
        for lower in [0, *np.flatnonzero(problem.allowed[site, :level])]:
            lost = base * (level - lower * (np.arange(len(base)) < table.end[site, lower] - first))
            if ((lost <= surplus[devices]) | (problem.demand[devices] == 0)).all():
                surplus[devices] -= lost
                levels[site] = lower
                break
    return levels
