"""The model's constants from a data sheet or from measurements, and typical losses of walls."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from chargerplace import checks
from chargerplace.arrays import Floats
from chargerplace.editing import set_max_level
from chargerplace.errors import ScenarioError
from chargerplace.model import Model
from chargerplace.scenario import Scenario, Units

MATERIALS = {"Drywall": 2.0, "Glass": 2.0, "Wood": 3.0, "Brick": 6.0, "Concrete": 12.0, "Metal": 25.0}
"""Round starting values in dB for one crossing. They are our estimates, not measurements: real walls vary widely."""

_LIGHT_SPEED = 299_792_458.0


@dataclass(frozen=True)
class DataSheet:
    """The defaults are a typical 915 MHz link with 3 W EIRP: 1 W into an antenna of 4.77 dBi."""

    frequency_mhz: float = 915.0
    transmit_mw: float = 1000.0
    """Power into the charger's antenna at the highest level."""
    charger_dbi: float = 4.7712
    device_dbi: float = 6.0
    efficiency: float = 0.5
    """The share of the received radio power that the rectifier delivers."""
    sensitivity_dbm: float = -11.0
    """The least radio power from which the rectifier works."""

    def __post_init__(self) -> None:
        checks.positive(self.frequency_mhz, "The frequency")
        checks.positive(self.transmit_mw, "The transmit power")
        checks.number(self.charger_dbi, "The charger's antenna gain", -50, 50)
        checks.number(self.device_dbi, "The device's antenna gain", -50, 50)
        checks.positive(self.efficiency, "The rectifier's efficiency", 1)
        checks.number(self.sensitivity_dbm, "The sensitivity", -150, 50)

    @property
    def eirp_watts(self) -> float:
        return float(self.transmit_mw * 10 ** (self.charger_dbi / 10) / 1000)

    def model(self, max_level: int) -> Model:
        """The Friis equation in metres and milliwatts: received = efficiency * Gt * Gr * (wavelength / 4 pi d)^2 * p.

        Friis gives more than was sent at very short range. Beta is the offset that stops this at distance 0.
        """
        wavelength = _LIGHT_SPEED / (self.frequency_mhz * 1e6)
        link = 10 ** ((self.charger_dbi + self.device_dbi) / 10) * (wavelength / (4 * math.pi)) ** 2
        threshold = self.efficiency * 10 ** (self.sensitivity_dbm / 10)
        return Model(self.efficiency * link, math.sqrt(link), self.transmit_mw / max_level, threshold, max_level)


FRIIS_UNITS = Units("m", "mW")


def with_hardware(scenario: Scenario, model: Model, units: Units, *, carry_over: bool) -> Scenario:
    """The scenario with another model.

    With `carry_over`, the budget buys as many levels as before and each demand is as many times the threshold.
    """
    old, changed = scenario.model, set_max_level(scenario, model.max_level).replace(model=model, units=units)
    if not carry_over:
        return changed
    demand = [float(f"{value:.4g}") for value in scenario.devices.demand * model.p_th / old.p_th]
    devices = replace(scenario.devices, demand=np.array(demand))
    return changed.replace(budget=old.units(scenario.budget) * model.p_min, devices=devices)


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
    best = minimize_scalar(
        lambda b: log_alphas(b).var(), bounds=(start - 0.25, start + 0.25), options={"xatol": 1e-9}
    ).x
    return Fit(float(np.exp(log_alphas(best).mean())), float(np.exp(best)), sent, d, power)
