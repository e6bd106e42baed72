"""Covering with a chance, posed as a linear surrogate, a relaxation and a check.

Both linear forms rest on -log P(a link fails), which adds up over independent links. A row is filled when the sum
reaches -log(1 - chance).
"""

from dataclasses import replace

import numpy as np
from scipy.special import log_ndtr, ndtr

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.physics.reach import links_above
from chargerplace.physics.scatter import NEPERS_PER_DB
from chargerplace.planning.chances import Chances, Simulation
from chargerplace.planning.posing import levels_with, share_problem_of
from chargerplace.planning.reception import Reception
from chargerplace.planning.settings import Settings
from chargerplace.solvers.cover.problem import CheckedProblem, CoverProblem, Verdict

_FAILS_UNDER = (0.07, 0.28, 0.72)
"""In the surrogate a link fails if it gives less than one of these shares of the need, each as likely. They stand for
an exponential distribution, which makes the product over links a Chernoff estimate: weak links count as they add up."""
_LEAST_SHARE, _MOST_SHARE, _THIN = 0.04, 3.0, 5.0
"""The surrogate leaves smaller shares out, except in a row that all the sites together fill less than _THIN times."""
_SURROGATE_DEPTH = 1.4
_STANDARD_ERRORS, _QUICK_DRAWS = 3.0, 1024
_RELAXED_PAIRS, _RELAXED_DEPTH = 1_200_000, 5.5
_FULL_PROOF_EFFORT = 0.5
"""A solve with less effort, such as a round of placing, puts fewer devices into the relaxation."""
Links = tuple[Ints, Ints, Floats]


def chance_problem_of(reception: Reception, settings: Settings, effort: float) -> CheckedProblem:
    posing, pairs = _Posing(reception, settings), _RELAXED_PAIRS * min(1.0, effort / _FULL_PROOF_EFFORT)
    return CheckedProblem(posing.surrogate(), lambda: posing.relaxation(pairs), posing.check, posing.check_devices)


class _Posing:
    def __init__(self, reception: Reception, settings: Settings) -> None:
        assert settings.chance is not None
        self.reception, self.settings, self.chance = reception, settings, settings.chance
        self.scenario, self.simulation = reception.scenario, Simulation(reception)
        self.sigma, self.threshold = self.simulation.scatter * NEPERS_PER_DB, reception.reach.setup.model.p_th
        self.owner = self.scenario.devices.spots.owner
        self.stays = np.bincount(self.owner)[self.owner]

        _, row, power = reception.read_links
        strongest = np.zeros(len(self.owner))
        np.maximum.at(strongest, row, power)
        self.lack = reception.needs * (1 - 1e-9) - np.nan_to_num(reception.readings)
        """What the links that scatter have to give."""
        self.lack_after_loss = self.lack + settings.survive * strongest

    def surrogate(self) -> CoverProblem:
        lack = np.where(self.lack > 0, self.lack, self.lack_after_loss)
        rows = np.flatnonzero(lack > 0)
        telling = max(self.threshold, _FAILS_UNDER[0] * min(lack[rows], default=0.0))
        site, row, share = self._shares(rows, lack, telling * np.exp(-_SURROGATE_DEPTH * self.sigma))
        is_thin = (lack > 0) & (np.bincount(row, share, len(lack)) < _THIN * (1 + self.settings.survive))
        kept, faint = ~is_thin[row] & (share >= _LEAST_SHARE), self.simulation.faintest
        more = self._shares(np.flatnonzero(is_thin), lack, faint)
        site, row, share = (np.r_[one[kept], other] for one, other in zip((site, row, share), more, strict=True))
        if self.settings.survive:  # A row that its reading fills needs new chargers only while an installed one is off.
            share = np.where(self.lack[row] > 0, np.minimum(share, 1) / (1 + np.minimum(share, 1)), share)
        return share_problem_of(self.reception, site, row, share, self.settings.max_cost, lack > 0)

    def _shares(self, rows: Ints, lack: Floats, faintest: float) -> Links:
        site, row, power = self._links(rows, faintest)
        below = (np.maximum(self.threshold, part * lack[row]) for part in _FAILS_UNDER)
        fails = sum(ndtr(np.log(least / power) / self.sigma) for least in below) / len(_FAILS_UNDER)
        # Each stay of a device that moves gets an equal part of the risk, until a check says otherwise.
        share = np.log(np.maximum(fails, 1e-300)) / np.log(-np.expm1(np.log(self.chance) / self.stays[row]))
        kept = share > 1e-6
        return site[kept], row[kept], np.minimum(share[kept], _MOST_SHARE)

    def relaxation(self, most_pairs: float) -> CoverProblem:
        """Constraints that every plan meets in which the device works. On a large floor, for some of the devices.

        A device fails at least when all of its links are under the threshold, and links that correlate do that at least
        as often as independent ones (Slepian's inequality). Where the threshold is far below the need that says little,
        and Markov's inequality is used: the links' mean shares of the need, each capped at 1, must reach the chance.
        """
        rows = np.flatnonzero(self.lack > 0)
        rows = rows[:: 1 + int(len(rows) * len(self.scenario.sites) / most_pairs)]
        site, row, power = self._links(rows, self.threshold * np.exp(-_RELAXED_DEPTH * self.sigma))
        sigma, lack = self.sigma, self.lack[row]
        under = np.log(self.threshold / power) / sigma
        capped = np.maximum(under, np.log(lack / power) / sigma)
        mean = ndtr(-capped) + power / lack * np.exp(sigma**2 / 2) * (ndtr(capped - sigma) - ndtr(under - sigma))
        forms = np.minimum([log_ndtr(under) / np.log1p(-self.chance), mean / self.chance], 1)
        totals = [np.bincount(row, form, len(self.lack)) for form in forms]
        share = np.where((totals[0] <= totals[1])[row], forms[0], forms[1])
        share = share / (1 + share) if self.settings.survive else share
        asked = np.isin(np.arange(len(self.lack)), rows)
        problem = share_problem_of(self.reception, site, row, share, self.settings.max_cost, asked)
        left_out = len(self.scenario.sites) * ndtr(-_RELAXED_DEPTH) / self.chance  # The most that fainter links add.
        return replace(problem, need=problem.need - left_out)

    def _links(self, rows: Ints, faintest: float) -> Links:
        """From every site that has a charger or may get one, to these rows."""
        setup, levels = self.reception.reach.setup, levels_with(self.scenario, ~self.scenario.barred)
        sites = np.flatnonzero(levels)
        source, target, power = links_above(replace(setup.only(sites), targets=setup.targets[rows]), faintest)
        site, row = sites[source], rows[target]
        kept = ~self.reception.is_replaced(site, row)
        return site[kept], row[kept], (power * levels[site] / setup.model.max_level)[kept]

    def check(self, chosen: Bools) -> Verdict:
        return self._verdict(self.simulation.chances(levels_with(self.scenario, chosen), self.settings.survive))

    def check_devices(self, chosen: Bools, devices: Bools) -> Verdict:
        """For a few devices and very many chargers. A few draws settle most."""
        levels, survive = levels_with(self.scenario, chosen), self.settings.survive
        found = Simulation(self.reception, devices).chances(levels, survive, _QUICK_DRAWS)
        if (close := devices & (abs(found.of_devices - self.chance) < self._error(_QUICK_DRAWS))).any():
            closer = Simulation(self.reception, close).chances(levels, survive)
            found = replace(found, of_devices=np.where(close, closer.of_devices, found.of_devices))
        return self._verdict(found)

    def _verdict(self, found: Chances) -> Verdict:
        """A device's risk is shared among its stays, half equally and half as it falls now."""
        works, draws = found.of_devices >= self.chance, self.simulation.draws
        risk = -np.log(np.clip(found.of_rows, 0.5 / draws, 1 - 0.5 / draws))
        allowed = -np.log(self.chance) * (1 / self.stays + risk / np.bincount(self.owner, risk)[self.owner]) / 2
        fill = np.log(-np.expm1(-risk)) / np.log(-np.expm1(-allowed))
        fill = np.where(found.of_rows == 1, np.inf, np.maximum(fill, works[self.owner]))
        return Verdict(works, found.of_devices >= self.chance - self._error(draws), fill)

    def _error(self, draws: int) -> float:
        """How far a simulated chance near the one asked for can be off."""
        return float(_STANDARD_ERRORS * np.sqrt((self.chance * (1 - self.chance) + 1 / draws) / draws))
