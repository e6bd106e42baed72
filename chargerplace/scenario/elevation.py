"""Heights that are elevations, as in a survey or on an upper storey, and so do not say where the floor is."""

import math

from chargerplace.basics.arrays import tidy
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import factor

_LOWEST_METRES = (-0.5, 3.0)
"""Where the lowest device lies if heights are measured from the floor: no deeper than a duct, nor above a ceiling."""


def needs_floor_level(scenario: Scenario) -> bool:
    """Whether the floor's level is not given, and the devices' heights make it doubtful that it is 0."""
    if scenario.floor_z is not None or not len(scenario.devices) or not scenario.units.knows("length"):
        return False
    lowest = float(scenario.devices.z.min()) * factor("length", scenario.units.length, "m")
    return not _LOWEST_METRES[0] <= lowest <= _LOWEST_METRES[1]


def likely_floor_level(scenario: Scenario) -> float:
    """A guess to offer, never to use unasked: a desk's height under the lowest device, to about half a metre."""
    metre = factor("length", "m", scenario.units.length)
    step = float(f"{metre / 2:.0e}")
    return float(tidy(step * math.floor((scenario.devices.z.min() - metre / 2) / step)))
