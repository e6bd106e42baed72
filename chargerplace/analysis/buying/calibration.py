"""How far a floor's links are off the model, from readings that each add several links.

A sum evens out the errors of its links and is lifted by the lucky ones, so the readings' own mean and deviation would
flatter the floor. Each sum is taken as log-normal (Fenton and Wilkinson), and the links' mean and deviation are found
by maximum likelihood. A reading of nothing counts as "below what the receiver notices" (a Tobit model).
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.special import log_ndtr

from chargerplace.analysis.buying.mending import errors_db
from chargerplace.basics.arrays import Floats, Ints, ranges
from chargerplace.physics.reach import reach_in
from chargerplace.physics.scatter import CORRELATION_METRES, NEPERS_PER_DB
from chargerplace.planning.plan import CoverPlan
from chargerplace.planning.reception import before_rectifier, scatter_of
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import factor

LEAST_READINGS = 10
_MOST_READINGS = 2000
_SCATTER_DB = (0.01, 20.0)
_NOTICED_DB = 0.5


@dataclass(frozen=True)
class Calibration:
    count: int
    error_db: float
    """By how much a link is stronger than the model says, in the mean."""
    scatter_db: float

    def applied(self, scenario: Scenario) -> Scenario:
        model = replace(scenario.model, alpha=scenario.model.alpha * 10 ** (self.error_db / 10))
        return scenario.replace(model=model, scatter_db=self.scatter_db)

    def differs_from(self, scenario: Scenario) -> bool:
        return max(abs(self.error_db), abs(self.scatter_db - scatter_of(scenario))) >= _NOTICED_DB


def calibration_of(plan: CoverPlan) -> Calibration | None:
    """None with too few readings. Those of devices that move, or that the model gives nothing, tell it nothing."""
    from scipy.optimize import minimize

    scenario, on = plan.scenario, np.flatnonzero(plan.scenario.sites.installed)
    rows = np.flatnonzero(plan.reception.is_read & ~scenario.devices.moving[scenario.devices.spots.owner])
    rows = rows[:: len(rows) // _MOST_READINGS + 1]
    if len(rows) < LEAST_READINGS:
        return None
    setup = replace(plan.reach.setup.only(on), targets=plan.reach.setup.targets[rows], margin_db=0.0)
    charger, row, power = reach_in(setup).table.links(np.arange(len(on)), scenario.sites.level[on])
    links = sparse.csr_array((power, (row, charger)), (len(rows), len(on)))
    linked = np.flatnonzero(np.diff(links.indptr))
    links, measured = links[linked], plan.reception.readings[rows[linked]]
    is_heard, predicted = measured > 0, links.sum(axis=1)
    if len(linked) < LEAST_READINGS or is_heard.sum() < LEAST_READINGS / 2:
        return None
    faintest = max(setup.model.p_th, before_rectifier(scenario, np.array([setup.model.p_th * 1e-9]))[0])
    logs = np.log(np.where(is_heard, measured, faintest) / predicted)
    reading, weight, correlation = _pairs(scenario, links, setup.sources)

    def misfit(guess: Floats) -> float:
        mean, variance = guess[0] * NEPERS_PER_DB, (guess[1] * NEPERS_PER_DB) ** 2
        of_sum = np.log1p(np.bincount(reading, weight * np.expm1(correlation * variance)))
        score = (logs - mean - (variance - of_sum) / 2) / np.sqrt(of_sum)
        return float(np.where(is_heard, (score**2 + np.log(of_sum)) / 2, -log_ndtr(score)).sum())

    start = np.array([logs.mean(), logs.std()]) / NEPERS_PER_DB
    start[1] = np.clip(start[1], *_SCATTER_DB)
    error, scatter = minimize(misfit, start, method="Nelder-Mead", bounds=[(-200, 200), _SCATTER_DB]).x
    unbiased = scatter * math.sqrt(len(logs) / (len(logs) - 1))
    return Calibration(len(logs), round(float(error), 1) + 0.0, round(float(unbiased), 1))


def _pairs(scenario: Scenario, links: sparse.csr_array, sources: Floats) -> tuple[Ints, Floats, Floats]:
    """Every pair of links to one device: its reading, the product of their shares of it, and their correlation."""
    reading = np.repeat(np.arange(links.shape[0]), np.diff(links.indptr))
    other, one = ranges(links.indptr[reading].astype(np.int64), links.indptr[reading + 1].astype(np.int64))
    share, correlation = links.data / links.sum(axis=1)[reading], (one == other).astype(float)
    if scenario.units.knows("length"):
        apart = np.linalg.norm(sources[links.indices[one]] - sources[links.indices[other]], axis=1)
        correlation = np.exp(-apart * factor("length", scenario.units.length, "m") / CORRELATION_METRES)
    return reading[one], share[one] * share[other], correlation


def calibration_sentence(plan: CoverPlan, found: Calibration) -> str:
    """The readings as they stand in the table, and then what follows for one link if that is not the same."""
    errors = errors_db(plan)
    errors = errors[~np.isnan(errors)]
    link = f"{_off(found.error_db)} the model, and scatters by {found.scatter_db:.1f} dB"
    if len(errors) < 2:
        return f"By these readings, a link is on average {link}."
    mean, deviation = errors.mean(), errors.std(ddof=1)
    words = f"The readings are on average {_off(mean)} the prediction, and scatter by {deviation:.1f} dB."
    if max(abs(mean - found.error_db), abs(deviation - found.scatter_db)) > 0.1:
        words += f" A reading adds several links, and may be too weak to show. By itself, a link is {link}."
    return words


def _off(decibels: float) -> str:
    return f"{abs(decibels):.1f} dB {'below' if decibels < 0 else 'above'}"
