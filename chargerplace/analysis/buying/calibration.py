"""How far a floor's links are off the model, from readings that each add several links.

A sum evens out the errors of its links and is lifted by the lucky ones, and a weak reading shows as nothing. So the
readings' own mean and deviation would flatter the floor. Instead the links' mean error and scatter are set so that
simulated readings have the mean and the deviation of the real ones (the method of simulated moments).
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from chargerplace.analysis.buying.mending import errors_db
from chargerplace.basics.arrays import Floats
from chargerplace.physics.reach import links_above
from chargerplace.physics.scatter import NEPERS_PER_DB, normal_draws
from chargerplace.planning.plan import CoverPlan
from chargerplace.planning.reception import before_rectifier, scatter_of, unit_in_metres
from chargerplace.scenario.scenario import Scenario

LEAST_READINGS = 10
_MOST_READINGS, _SIMULATED_READINGS, _DRAWS, _ROUNDS = 1000, 10_000, 4096, 30
_DEPTH_DB = 20.0
"""Links count down to this far below the threshold, since they can be lucky."""
_SCATTER_DB = (0.01, 20.0)
_NOTICED_DB = 0.5


@dataclass(frozen=True)
class Calibration:
    error_db: float
    """By how much a link is stronger than the model says, in the mean."""
    scatter_db: float

    def applied(self, scenario: Scenario) -> Scenario:
        model = replace(scenario.model, alpha=scenario.model.alpha * 10 ** (self.error_db / 10))
        return scenario.replace(model=model, scatter_db=self.scatter_db)

    def differs_from(self, scenario: Scenario) -> bool:
        return max(abs(self.error_db), abs(self.scatter_db - scatter_of(scenario))) >= _NOTICED_DB


def calibration_of(plan: CoverPlan) -> Calibration | None:
    """None with too few readings, or if most of them are nothing. Those of devices that move do not count."""
    scenario, on = plan.scenario, np.flatnonzero(plan.scenario.sites.installed)
    rows = np.flatnonzero(plan.reception.is_read & ~scenario.devices.moving[scenario.devices.spots.owner])
    rows = rows[:: len(rows) // _MOST_READINGS + 1]
    setup = replace(plan.reach.setup.only(on), targets=plan.reach.setup.targets[rows], margin_db=0.0)
    threshold, measured = setup.model.p_th, plan.reception.readings[rows]
    faintest = max(threshold, before_rectifier(scenario, np.array([threshold * 1e-9]))[0])
    if len(rows) < LEAST_READINGS or (measured > faintest).sum() < max(LEAST_READINGS / 2, len(rows) / 10):
        return None
    charger, row, power = links_above(setup, threshold * 10 ** (-_DEPTH_DB / 10))
    power = power * scenario.sites.level[on][charger] / scenario.model.max_level
    adder = sparse.csr_array((np.ones(len(row)), (row, np.arange(len(row)))), (len(rows), len(row)))
    each = _SIMULATED_READINGS // len(rows)
    draws = normal_draws(setup.sources, unit_in_metres(scenario), _DRAWS)
    luck = draws[charger[:, None], (row[:, None] * each + np.arange(each)) % _DRAWS]

    def decibels(sums: Floats) -> Floats:
        return 10 * np.log10(np.maximum(sums, faintest))

    error, scatter = 0.0, scatter_of(scenario) or 1.0
    for _ in range(_ROUNDS):
        links = power[:, None] * np.exp((error + scatter * luck) * NEPERS_PER_DB)
        simulated = decibels(adder @ (links * (links >= threshold)))
        residuals = decibels(measured) - simulated.mean(axis=1)
        ratio = residuals.std(ddof=1) / max(np.sqrt(simulated.var(axis=1, ddof=1).mean()), 1e-9)
        error, scatter = error + 0.8 * residuals.mean(), np.clip(scatter * np.clip(ratio, 0.5, 1.5), *_SCATTER_DB)
    return Calibration(round(float(error), 1) + 0.0, round(float(scatter), 1))


def calibration_sentence(plan: CoverPlan, found: Calibration) -> str:
    """The readings as they stand in the table, and then what follows for one link if that is not the same."""
    errors = errors_db(plan)
    errors = errors[~np.isnan(errors)]
    link = f"{_off(found.error_db)} the model, and scatters by {found.scatter_db:.1f} dB"
    if len(errors) < 2:
        return f"By these readings, a link is on average {link}."
    mean, deviation = errors.mean(), errors.std(ddof=1)
    words = f"The readings are on average {_off(mean)} the prediction, and scatter by {deviation:.1f} dB."
    if max(abs(mean - found.error_db), abs(deviation - found.scatter_db)) > 0.1 and found.differs_from(plan.scenario):
        words += f" Each adds several links. A single link is {link}."
    return words


def _off(decibels: float) -> str:
    return f"{abs(decibels):.1f} dB {'below' if decibels < 0 else 'above'}"
