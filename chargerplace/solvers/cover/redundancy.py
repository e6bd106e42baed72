"""Covering that survives the loss of any one charger: a row's shares must add up to 1 without the largest.

That is one linear constraint for each charger that could be lost. They all imply the single constraint

    sum_i a[i] / (1 + a[i]) x[i] >= 1

and where no share is under a half, that one is enough: it asks for two whole shares, or for any three.
"""

from dataclasses import replace

import numpy as np

from chargerplace.basics.arrays import Bools, Floats, Ints, ranges
from chargerplace.physics.table import PowerTable, sum_without_strongest
from chargerplace.solvers.cover.problem import CoverProblem

_OVER_A_THIRD = 0.34


def single_constraint(row: Ints, share: Floats) -> tuple[Floats, Bools]:
    """Each link's coefficient in its row's single constraint, and whether that constraint is enough."""
    share = np.minimum(share, 1)
    enough = np.bincount(row, share < 0.5)[row] == 0
    return np.where(enough & (share < 1), _OVER_A_THIRD, share / (1 + share)), enough


def with_every_loss(
    relaxed: CoverProblem, site: Ints, row: Ints, share: Floats, installed: Bools, most_entries: int
) -> CoverProblem | None:
    """The exact problem, from the one with single constraints and the links behind it. None if it is too large."""
    order = np.flatnonzero(~single_constraint(row, share)[1])
    order = order[np.argsort(row[order], kind="stable")]
    site, row, share = site[order], row[order], share[order]
    starts, stops = np.searchsorted(row, row), np.searchsorted(row, row, side="right")
    if (stops - starts).sum() > most_entries:
        return None
    kept, lost = ranges(starts, stops)
    kept, lost = kept[kept != lost], lost[kept != lost]
    table, need = relaxed.table, 1 - np.bincount(lost, share[kept] * installed[site[kept]], len(row))
    sites = np.r_[table.sites_and_first_levels()[0], site[kept]]
    rows, shares = np.r_[table.device, table.device_count + lost], np.r_[table.base, share[kept]]
    larger = PowerTable.of(sites, rows, shares, np.ones_like(sites), (len(installed), table.device_count + len(row), 1))
    owner = np.r_[relaxed.owner, relaxed.owner[row]]
    return replace(relaxed, table=larger, need=np.r_[relaxed.need, need], owner=owner)


def lowered(table: PowerTable, need: Floats, levels: Ints, bought: Bools) -> Ints:
    """Each bought charger as low as leaves every row its need after any loss. All rows must have it to begin with."""
    levels, (site, first_level) = levels.copy(), table.sites_and_first_levels()
    by_row = np.flatnonzero((levels[site] > 0) & (need[table.device] > 0))
    by_row = by_row[np.argsort(table.device[by_row], kind="stable")]
    first = np.searchsorted(table.device[by_row], np.arange(len(need) + 1))
    for one in np.flatnonzero(bought)[::-1]:
        rows = table.device[table.end[one, 0] : table.end[one, -1]]
        at, row = ranges(first[rows], first[rows + 1])
        entry = by_row[at]
        while levels[one]:
            levels[one] -= 1
            level = levels[site[entry]]
            power = table.base[entry] * level * (level >= first_level[entry])
            if (sum_without_strongest(row, power, len(rows)) < need[rows]).any():
                levels[one] += 1
                break
    return levels
