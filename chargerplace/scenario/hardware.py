"""The model's constants from a data sheet."""

import math
from dataclasses import dataclass, replace

import numpy as np

from chargerplace.basics import checks
from chargerplace.scenario.editing import set_max_level
from chargerplace.scenario.model import Model
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import Units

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
    return changed.replace(budget=old.levels_in(scenario.budget) * model.p_min, devices=devices)
