"""A charger and a device as their data sheets describe them, and the model that follows."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from chargerplace.basics import checks, limits
from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError
from chargerplace.scenario.model import TIE, Model
from chargerplace.scenario.units import FRIIS_UNITS, Units

_LIGHT_SPEED = 299_792_458.0
_RECTIFIER = {-12.0: 0.08, -11.0: 0.21, -10.0: 0.35, -8.0: 0.50, -6.0: 0.55}
"""Efficiency by input in dBm: the Powercast P2110B at 915 MHz, from its data sheet."""
_MOST_POINTS, _GRID_DB, _HALVINGS = 200, 0.01, 40
Curve = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class DataSheet:
    """The defaults are a 915 MHz link with 3 W EIRP, which is 1 W into an antenna of 4.77 dBi.

    The model has one efficiency for every input, so the default is what a real rectifier has at the weakest input that
    counts. At stronger inputs it does better than the model says.
    """

    frequency_mhz: float = 915.0
    transmit_mw: float = 1000.0
    """Power into the charger's antenna at the highest level."""
    charger_dbi: float = 4.7712
    device_dbi: float = 6.0
    efficiency: float = _RECTIFIER[-10.0]
    """The share of the received radio power that the rectifier delivers."""
    sensitivity_dbm: float = -10.0
    """The least radio power from which the rectifier works."""
    rectifier: Curve = ()
    """Pairs of dBm and efficiency, for the sum of the links: linear in between, nothing below the first, and the last
    beyond. Under `cover` this takes the place of the one efficiency and the sensitivity."""

    def __post_init__(self) -> None:
        vars(self).update(
            frequency_mhz=checks.positive(self.frequency_mhz, "The frequency"),
            transmit_mw=checks.positive(self.transmit_mw, "The transmit power"),
            charger_dbi=checks.number(self.charger_dbi, "The charger's antenna gain", -50, 50),
            device_dbi=checks.number(self.device_dbi, "The device's antenna gain", -50, 50),
            efficiency=checks.positive(self.efficiency, "The rectifier's efficiency", 1),
            sensitivity_dbm=checks.number(self.sensitivity_dbm, "The sensitivity", -150, 50),
            rectifier=_checked_curve(self.rectifier),
        )

    @property
    def faintest_link_mw(self) -> float:
        """With a rectifier, a link under a tenth of its first point counts as nothing."""
        return float(10 ** (self.rectifier[0][0] / 10 - 1))

    def output_mw(self, radio_mw: Floats) -> Floats:
        """What the rectifier delivers."""
        inputs, efficiencies = np.transpose(self.rectifier)
        with np.errstate(divide="ignore"):
            dbm = 10 * np.log10(radio_mw)
        return np.where(dbm >= inputs[0] - 5 * TIE, radio_mw * np.interp(dbm, inputs, efficiencies), 0.0)

    def least_input_mw(self, output_mw: Floats) -> Floats:
        """The least radio power from which the rectifier delivers this much. The output need not rise all the way."""
        inputs, last_efficiency = [dbm for dbm, _ in self.rectifier], self.rectifier[-1][1]
        grid = 10 ** (np.union1d(inputs, np.arange(inputs[0], inputs[-1], _GRID_DB)) / 10)
        wanted, each = np.unique(output_mw, return_inverse=True)
        cell = np.searchsorted(np.maximum.accumulate(self.output_mw(grid)), wanted)
        low, high = grid[np.maximum(cell - 1, 0)], grid[np.minimum(cell, len(grid) - 1)]
        for _ in range(_HALVINGS):
            enough = self.output_mw(middle := (low + high) / 2) >= wanted
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        least: Floats = np.where(cell < len(grid), high, wanted / last_efficiency) * (wanted > 0)
        return least[each]

    @property
    def eirp_watts(self) -> float:
        return float(self.transmit_mw * 10 ** (self.charger_dbi / 10) / 1000)

    def model(self, max_level: int, units: Units = FRIIS_UNITS) -> Model:
        """The Friis equation: received = efficiency * Gt * Gr * (wavelength / 4 pi d)^2 * p.

        Friis gives more than was sent at very short range. Beta is the offset that stops this at distance 0.
        """
        wavelength = _LIGHT_SPEED / (self.frequency_mhz * 1e6)
        link = 10 ** ((self.charger_dbi + self.device_dbi) / 10) * (wavelength / (4 * math.pi)) ** 2
        threshold = self.efficiency * 10 ** (self.sensitivity_dbm / 10)
        model = Model(self.efficiency * link, math.sqrt(link), self.transmit_mw / max_level, threshold, max_level)
        return model.scaled(*FRIIS_UNITS.factors_to(units))

    def below_friis_db(self, metres: float) -> float:
        """How far beta lowers the Friis value at this distance."""
        return 20 * math.log10(1 + self.model(1).beta / metres)

    @property
    def doubt(self) -> str | None:
        """A warning if this promises more at its weakest input than a real rectifier does."""
        real = float(np.interp(self.sensitivity_dbm, list(_RECTIFIER), list(_RECTIFIER.values())))
        if self.rectifier or self.sensitivity_dbm > max(_RECTIFIER) or self.efficiency <= real + 0.005:
            return None
        bound = "less than " if self.sensitivity_dbm < min(_RECTIFIER) else ""
        return (
            f"The model takes {self.efficiency:.0%} to hold all the way down to {self.sensitivity_dbm:g} dBm. A real "
            f"915 MHz rectifier, the Powercast P2110B, has {bound}{real:.0%} there, so far devices may get too little."
        )


def _checked_curve(given: object) -> Curve:
    if not isinstance(given, list | tuple) or not all(isinstance(p, list | tuple) and len(p) == 2 for p in given):
        raise ScenarioError("The rectifier must be a list of [dBm, efficiency], such as [[-12, 0.08], [-6, 0.55]].")
    limits.require(len(given), _MOST_POINTS, "points of the rectifier")
    points = sorted(
        (
            checks.number(dbm, "The rectifier's input in dBm", -150, 50),
            checks.number(share, "The rectifier's efficiency, as a share of 1,", 0, 1),
        )
        for dbm, share in given
    )
    for (dbm, _), (following, _) in pairwise(points):
        if dbm == following:
            raise ScenarioError(f"The rectifier has two efficiencies at {dbm:g} dBm.")
    if points:
        checks.positive(points[-1][1], "The rectifier's efficiency at its highest input")
    return tuple(points)
