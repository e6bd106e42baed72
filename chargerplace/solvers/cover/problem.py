"""The covering problem, and the smaller one that is left once the obvious is settled."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.physics.table import PowerTable
from chargerplace.scenario.model import NOISE


@dataclass(frozen=True, eq=False)
class CoverProblem:
    """Buy chargers so that most critical devices work, then most devices, at least cost.

    A device works when each of its rows of the table gets its `need`, which is what the installed chargers leave.
    """

    table: PowerTable
    need: Floats
    owner: Ints
    """The device of each row."""
    critical: Bools
    cost: Floats
    usable: Bools
    """The sites where a new charger may stand."""
    max_cost: float

    @property
    def max_level(self) -> int:
        return self.table.max_level

    @property
    def cap(self) -> float:
        """The limit, safe against rounding: 0.3 buys three of 0.1."""
        return self.max_cost * (1 + NOISE)

    def short_devices(self, chosen: Bools) -> Bools:
        """With the chosen sites at the top level."""
        short = self.table.received(chosen * self.max_level) < self.need
        return np.bincount(self.owner, short, len(self.critical)) > 0

    def reduced(self, given: Bools, offered: Bools) -> "ReducedProblem":
        """What is left to decide among the offered sites, once the given ones are on."""
        undecided = self.short_devices(given) & ~self.short_devices(given | offered)
        deficit = self.need - self.table.received(given * self.max_level)
        is_open = undecided[self.owner] & (deficit > 0)
        site, row, power = self.table.links(np.arange(len(offered)), offered * self.max_level)
        kept = is_open[row]
        site, row, power = site[kept], row[kept], power[kept]
        sites, site = np.unique(site, return_inverse=True)
        # Rows are numbered in the order in which the sites reach them, which keeps neighbours together in memory.
        rows, number = row[np.sort(np.unique(row, return_index=True)[1])], np.zeros(len(deficit), dtype=np.int64)
        number[rows] = np.arange(len(rows))
        share = tightened(np.minimum(power / deficit[row], 1), row)
        shares = sparse.csr_array((share, (site, number[row])), (len(sites), len(rows)))
        owner = (np.cumsum(undecided) - 1)[self.owner[rows]]
        return ReducedProblem(shares, owner, self.critical[undecided], self.cost[sites], sites)


@dataclass(frozen=True, eq=False)
class Verdict:
    """How some chargers do by the real requirement."""

    works: Bools
    may_work: Bools
    """Also those that fall short by less than the check's own error. A proof counts them as working."""
    fill: Floats
    """For each row, how far it is on its way: 1 is just enough."""


@dataclass(frozen=True, eq=False)
class CheckedProblem:
    """The same aims, where only a check can tell who works. More chargers never make a device fail."""

    surrogate: CoverProblem
    """Roughly right. Its table has one level, and each row needs 1 less what the installed chargers give."""
    relaxation: Callable[[], CoverProblem]
    """Every device that really works does so here too."""
    check: Callable[[Bools], Verdict]
    check_devices: Callable[[Bools, Bools], Verdict]
    """Given the sites and some devices. Only what it says of those devices counts."""


def csr_parts(matrix: sparse.csr_array) -> tuple[Ints, Ints, Floats]:
    """As the compiled loops take them, whichever type of index SciPy chose."""
    return matrix.indptr.astype(np.int64), matrix.indices.astype(np.int64), matrix.data


def worth_of(critical: Bools) -> Ints:
    """A critical device outweighs all the others together, so one score orders plans by the first two aims."""
    return 1 + critical * int((~critical).sum())


def tightened(share: Floats, row: Ints) -> Floats:
    """Smaller shares that fill exactly the same rows, and so give a higher lower bound.

    A share below 1 needs a partner, and no partner is less than the row's least. So it need not exceed what that one
    lacks, or a half.
    """
    least = np.ones(row.max(initial=0) + 1)
    np.minimum.at(least, row, share)
    return np.where(share < 1, np.minimum(share, np.maximum(1 - least[row] + NOISE, 0.5)), 1.0)


@dataclass(frozen=True, eq=False)
class ReducedProblem:
    """Every device here can work, and none does yet. `shares[i, r]` is the share of row r that site i fills."""

    shares: sparse.csr_array
    owner: Ints
    critical: Bools
    cost: Floats
    """All above 0."""
    sites: Ints
    """Where each site stands in the whole problem."""

    @cached_property
    def by_row(self) -> sparse.csr_array:
        return sparse.csr_array(self.shares.T)

    @cached_property
    def worth(self) -> Ints:
        return worth_of(self.critical)

    def nothing(self) -> Bools:
        return np.zeros(len(self.cost), dtype=bool)

    def working(self, chosen: Bools) -> Bools:
        short = self.by_row @ chosen.astype(float) < 1 - NOISE
        return np.bincount(self.owner, short, len(self.critical)) == 0

    def score(self, chosen: Bools) -> int:
        return int(self.worth[self.working(chosen)].sum())

    def spent(self, chosen: Bools) -> float:
        return float(self.cost[chosen].sum())

    def only(self, devices: Bools) -> "ReducedProblem":
        """With these devices alone, and the same sites."""
        rows = np.flatnonzero(devices[self.owner])
        owner = (np.cumsum(devices) - 1)[self.owner[rows]]
        return ReducedProblem(self.shares[:, rows], owner, self.critical[devices], self.cost, self.sites)

    def without_idle(self, chosen: Bools) -> Bools:
        """The plan without the chargers that no working device depends on. The dearest go first."""
        chosen, shares = chosen.copy(), self.shares
        surplus = np.where(self.working(chosen)[self.owner], self.by_row @ chosen.astype(float) - 1 + NOISE, np.inf)
        for site in np.flatnonzero(chosen)[np.argsort(-self.cost[chosen], kind="stable")]:
            own = slice(*shares.indptr[site : site + 2])
            if (surplus[shares.indices[own]] >= shares.data[own]).all():
                surplus[shares.indices[own]] -= shares.data[own]
                chosen[site] = False
        return chosen
