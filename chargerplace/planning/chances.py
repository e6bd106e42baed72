"""The chance that a device works when every link is off by a normal draw in dB, by Monte Carlo simulation.

The draws are fixed, so the same chargers always give the same chances, to the search and to the finished plan alike.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.physics.reach import links_above
from chargerplace.physics.scatter import MOST_DRAWS, NEPERS_PER_DB, Draws, normal_draws
from chargerplace.planning.reception import Reception, scatter_of, unit_in_metres
from chargerplace.solvers.compiled import Kernel

_PRECISION = ((25_000, MOST_DRAWS, 3.5), (100_000, 4096, 3.0), (np.inf, 1024, 2.5))
"""Up to this many rows: the draws, and how many standard deviations under the threshold a link still counts."""
_BLOCK, _SINGLE_ROUNDING = 1024, 1e-6


@dataclass(frozen=True, eq=False)
class Chances:
    of_devices: Floats
    """The stays of one device have draws of their own, so their chances multiply."""
    of_rows: Floats


class Simulation:
    """For one floor and any number of plans. Each site's links are traced once, when a plan first uses it."""

    def __init__(self, reception: Reception, devices: Bools | None = None) -> None:
        """Given some `devices`, it leaves the others out: their chances come as 1."""
        scenario, setup = reception.scenario, reception.reach.setup
        self.reception, self.scatter, self.owner = reception, scatter_of(scenario), scenario.devices.spots.owner
        self.draws, depth = next((draws, depth) for most, draws, depth in _PRECISION if len(self.owner) <= most)
        self.faintest = setup.model.p_th * 10 ** (-depth * self.scatter / 10)
        self._asked = (reception.needs > 0) & (True if devices is None else devices[self.owner])
        self._traced: dict[int, tuple[Ints, Floats]] = {}

    def chances(self, levels: Ints, survive: int = 0, draws: int | None = None) -> Chances:
        """With `survive`, each device's chance without the one charger that it would miss most."""
        reception, draws = self.reception, (draws or self.draws) if self.scatter else 1
        setup, asked, devices = reception.reach.setup, self._asked, reception.scenario.devices
        chargers, shares = self._shares(levels)
        row, charger = np.repeat(np.arange(len(asked)), np.diff(shares.indptr)), shares.indices.astype(np.int64)
        is_read = reception.is_replaced(chargers[charger], row)
        least = np.where(is_read, 0, setup.model.p_th / reception.needs[row] * (1 - _SINGLE_ROUNDING))
        links = (np.where(is_read, len(chargers), charger), _single(shares.data), _single(least))
        worked, lost = np.zeros(len(asked), dtype=np.int64), np.zeros(len(row) * survive, dtype=np.int64)
        whole = np.float32(1 - _SINGLE_ROUNDING)
        _count.compiled()(shares.indptr.astype(np.int64), links, self._gains(chargers, draws), whole, worked, lost)

        of_rows = np.where(asked, worked / draws, 1.0)
        if lost.any():
            left = 1 - lost / np.maximum(worked[row], 1)
            worst = _worst_loss(self.owner[row], charger, left)
            of_rows[row[worst]] *= left[worst]
        return Chances(np.multiply.reduceat(of_rows, devices.spots.first) if len(devices) else of_rows, of_rows)

    def _gains(self, chargers: Ints, draws: int) -> Draws:
        """By block, charger and draw, so that a block stays in the processor's cache. The last charger is a reading."""
        sources = self.reception.reach.setup.sources[chargers]
        normal = normal_draws(sources, unit_in_metres(self.reception.scenario), draws)
        normal *= np.float32(self.scatter * NEPERS_PER_DB)
        size = min(draws, _BLOCK)
        gains = np.ones((draws // size, len(chargers) + 1, size), dtype=np.float32)
        np.exp(normal.reshape(len(chargers), len(gains), size).swapaxes(0, 1), out=gains[:, :-1])
        return gains

    def _shares(self, levels: Ints) -> tuple[Ints, sparse.csr_array]:
        """The chargers, and each one's median power at each row as a share of the row's need."""
        reception, chargers = self.reception, np.flatnonzero(levels)
        self._trace(np.array([site for site in chargers.tolist() if site not in self._traced], dtype=np.int64))
        site, row, power = reception.read_links
        on = (levels[site] > 0) & self._asked[row]
        traced = [self._traced[site] for site in chargers.tolist()]
        charger = np.repeat(np.arange(len(chargers)), [len(rows) for rows, _ in traced])
        row = np.concatenate([row[on], *(rows for rows, _ in traced)])
        power = np.concatenate([power[on], *(base * h for (_, base), h in zip(traced, levels[chargers], strict=True))])
        entries = (power / reception.needs[row], (row, np.r_[np.searchsorted(chargers, site[on]), charger]))
        return chargers, sparse.csr_array(entries, (len(self.owner), len(chargers)))

    def _trace(self, sites: Ints) -> None:
        if not len(sites):
            return
        setup, rows = self.reception.reach.setup, np.flatnonzero(self._asked)
        part = replace(setup.only(sites), targets=setup.targets[rows], margin_db=0.0)
        source, target, power = links_above(part, self.faintest)
        kept = ~self.reception.is_replaced(sites[source], rows[target])
        ends = np.searchsorted(source[kept], np.arange(1, len(sites)))
        columns = (np.split(column[kept], ends) for column in (rows[target], power / setup.model.max_level))
        self._traced.update(zip(sites.tolist(), zip(*columns, strict=True), strict=True))


def _single(values: Floats) -> Draws:
    return np.minimum(values, 1e20).astype(np.float32)


def _worst_loss(device: Ints, charger: Ints, left: Floats) -> Bools:
    """Which links come from the charger that their device would miss most, over all of its stays."""
    hurt = sparse.csr_array((-np.log(np.maximum(left, 1e-300)), (device, charger)))
    return np.equal(charger, np.ravel(hurt.argmax(axis=1))[device])


@Kernel
def _count(
    first: Ints, links: tuple[Ints, Draws, Draws], gains: Draws, whole: np.float32, worked: Ints, lost: Ints
) -> None:
    """Count the draws in which each row works. If `lost` has room, also those of them that depend on each link.

    `gains[block, source, draw]` is indexed in full, since a slice of it would keep the loops from being vectorised.
    """
    source, share, least = links
    none, one, total = np.float32(0), np.float32(1), np.empty(gains.shape[2], dtype=np.float32)
    for block in range(len(gains)):
        for row in range(len(worked)):
            total[:] = none
            for e in range(first[row], first[row + 1]):
                charger, median, threshold = source[e], share[e], least[e]
                for k in range(len(total)):
                    power = median * gains[block, charger, k]
                    capped = min(power, one)
                    total[k] += capped if power >= threshold else none
            count = 0
            for k in range(len(total)):
                count += total[k] >= whole
            worked[row] += count
            for e in range(first[row], first[row + 1] if len(lost) else 0):
                charger, median, threshold, count = source[e], share[e], least[e], 0
                for k in range(len(total)):
                    power = median * gains[block, charger, k]
                    count += (total[k] >= whole) & (power >= threshold) & (total[k] - min(power, one) < whole)
                lost[e] += count
