"""The model's constants from measurements."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError
from chargerplace.planning.reception import before_rectifier
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import Units

SCATTER_READINGS = 10


@dataclass(frozen=True, eq=False)
class Fit:
    alpha: float
    beta: float
    transmit: float
    distance: Floats
    measured: Floats

    def predict(self, distance: Floats) -> Floats:
        return self.alpha * self.transmit / (distance + self.beta) ** 2

    @property
    def residuals_db(self) -> Floats:
        return 10 * np.log10(self.measured / self.predict(self.distance))

    @property
    def rms_db(self) -> float:
        return float(np.sqrt(np.mean(self.residuals_db**2)))

    @property
    def scatter_db(self) -> float | None:
        """How far links scatter around the curve, allowing for its two fitted constants. Few readings cannot tell."""
        count = len(self.distance)
        return self.rms_db * math.sqrt(count / (count - 2)) if count >= SCATTER_READINGS else None

    def applied(self, scenario: Scenario, units: Units) -> Scenario:
        """The scenario with this curve, which is in these units. A data sheet still describes what is radiated."""
        model = replace(scenario.model, alpha=self.alpha, beta=self.beta)
        scatter = scenario.scatter_db if self.scatter_db is None else round(self.scatter_db, 2)
        return scenario.replace(model=model, units=units, scatter_db=scatter)


def on_models_scale(scenario: Scenario, received: Floats, *, is_radio: bool) -> Floats:
    """Readings of the radio power at the antenna, or else of the rectifier's output, as the model counts power.

    The model has the data sheet's one efficiency, and `cover` applies the rectifier's curve afterwards.
    """
    sheet = scenario.data_sheet
    return received * sheet.efficiency if sheet and is_radio else before_rectifier(scenario, received)


def fit_model(distance: ArrayLike, received: ArrayLike, transmit: float) -> Fit:
    """Least squares in decibels, so that the weak, far readings that decide the radius count as much as near ones."""
    from scipy.optimize import minimize_scalar

    sent = checks.positive(transmit, "The charger's power")
    d, power = np.asarray(distance, dtype=float), np.asarray(received, dtype=float)
    for row, (one_distance, one_power) in enumerate(zip(d, power, strict=True), 1):
        checks.number(one_distance, f"Reading {row}: the distance", 0)
        checks.positive(one_power, f"Reading {row}: the received power")
    if len(set(d)) < 3:
        raise ScenarioError("A fit needs readings at three or more different distances.")
    if np.corrcoef(d, np.log(power) + 1e-12 * d)[0, 1] >= 0:
        raise ScenarioError("The received power does not fall with distance. Are the two columns swapped?")
    if power.max() > sent:
        raise ScenarioError(
            f"Reading {power.argmax() + 1} is more than the charger's power. Are they in the same unit?"
        )

    def log_alphas(log_beta: float) -> Floats:
        return np.log(power / sent) + 2 * np.log(d + np.exp(log_beta))

    # For a given beta the best alpha is a mean, which leaves a search in one variable: coarse, then fine.
    grid = np.log(d.max()) + np.linspace(-16, 5, 85)
    start = min(grid, key=lambda log_beta: log_alphas(log_beta).var())
    bounds = (start - 0.25, start + 0.25)
    best = minimize_scalar(lambda log_beta: log_alphas(log_beta).var(), bounds=bounds, options={"xatol": 1e-9}).x
    return Fit(float(np.exp(log_alphas(best).mean())), float(np.exp(best)), sent, d, power)
