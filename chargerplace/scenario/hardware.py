"""Putting other hardware into a scenario. The user's own numbers stay: it is the model that comes to their units."""

import math
from dataclasses import astuple, replace

import numpy as np

from chargerplace.basics.arrays import tidy
from chargerplace.basics.errors import ScenarioError
from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.editing import Kind, typical_height
from chargerplace.scenario.model import Model
from chargerplace.scenario.readings import without_readings
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import FRIIS_UNITS, QUANTITIES, Quantity, Units, factor

_NEED_MICROWATTS = 50.0
_DEVICE_METRES, _CEILING_METRES, _ABOVE_METRES = 1.0, 2.5, 1.5


def open_units(scenario: Scenario) -> list[Quantity]:
    """What must be asked before real hardware can be used: the unknown units in which the scenario has numbers."""
    has_numbers = {"length": scenario.is_occupied, "power": len(scenario.devices) > 0}
    return [one for one in QUANTITIES if has_numbers[one] and not scenario.units.knows(one)]


def working_units(scenario: Scenario) -> Units:
    """The scenario's own units where they are known, and metres and milliwatts where it has no numbers yet."""
    if unknown := open_units(scenario):
        what = {"length": "positions", "power": "demands"}[unknown[0]]
        raise ScenarioError(f"Say which unit of {unknown[0]} the {what} are in, so that the hardware can be matched.")
    return Units(*(getattr(scenario.units if scenario.units.knows(one) else FRIIS_UNITS, one) for one in QUANTITIES))


def with_data_sheet(scenario: Scenario, sheet: DataSheet) -> Scenario:
    """Readings were of the earlier hardware, and go with it."""
    units = working_units(scenario)
    if scenario.data_sheet not in (None, sheet):
        scenario = without_readings(scenario)
    return scenario.replace(model=sheet.model(scenario.model.max_level, units), units=units, data_sheet=sheet)


def with_papers_model(scenario: Scenario) -> Scenario:
    """The paper's constants as they stand. They have no units, so those of the user's numbers are kept."""
    return scenario.replace(model=Model(max_level=scenario.model.max_level), data_sheet=None, scatter_db=None)


def sheet_in_use(scenario: Scenario) -> DataSheet | None:
    """The data sheet, with the transmit power and the sensitivity that the model has now."""
    sheet, model = scenario.data_sheet, scenario.model
    if sheet is None or follows_sheet(scenario):
        return sheet
    milliwatts = scenario.units.factors_to(FRIIS_UNITS)[1]
    sensitivity = round(10 * math.log10(model.p_th * milliwatts / sheet.efficiency), 6)
    transmit = float(tidy(model.p_min * model.max_level * milliwatts))
    return replace(sheet, transmit_mw=transmit, sensitivity_dbm=min(50, max(-150, sensitivity)))


def follows_sheet(scenario: Scenario) -> bool:
    """Whether the model is the data sheet's own, and was neither fitted nor typed since."""
    if scenario.data_sheet is None:
        return False
    own = scenario.data_sheet.model(scenario.model.max_level, scenario.units)
    return np.allclose(astuple(own), astuple(scenario.model), rtol=1e-9, atol=0)


def matching_budget(budget: float, old: Model, new: Model) -> float:
    """The budget that buys as many levels of the new model as this one did of the old."""
    return float(tidy(old.levels_in(budget) * new.p_min))


def usual_need(units: Units) -> float:
    """What a device is assumed to need, until the user says."""
    return float(tidy(_NEED_MICROWATTS * factor("power", "µW", units.power)))


def usual_device_height(scenario: Scenario) -> float:
    """The z that was given for devices, or else that of a desk or a shelf."""
    return _height(scenario, "devices", _DEVICE_METRES)


def usual_charger_height(scenario: Scenario) -> float:
    """The z that was given for chargers, or else that of an office's ceiling, or higher if the devices are.

    Without a known unit, it is that of the devices.
    """
    devices, units = typical_height(scenario.devices), scenario.units
    if not units.knows("length"):
        return devices
    ceiling = _height(scenario, "sites", _CEILING_METRES)
    if not len(scenario.devices) or (scenario.defaults and scenario.defaults.charger_height_m is not None):
        return ceiling
    return max(ceiling, float(tidy(devices + _rounded(_ABOVE_METRES, units))))


def _height(scenario: Scenario, kind: Kind, usual_metres: float) -> float:
    units = scenario.units
    told = scenario.defaults.height(kind, units) if scenario.defaults else None
    usual = _rounded(usual_metres, units) if units.knows("length") else 0.0
    return float(tidy((scenario.floor_z or 0) + (usual if told is None else told)))


def _rounded(metres: float, units: Units) -> float:
    return float(f"{metres * factor('length', 'm', units.length):.2g}")


def unaimed(scenario: Scenario) -> bool:
    """Whether there is a beam, and sites for new chargers, of which none was given a direction."""
    sites = scenario.sites
    is_free = ~(sites.installed | scenario.barred)
    return bool(scenario.antenna and is_free.any() and not (sites.aim_deg.any() or sites.tilt_deg.any()))
