"""What devices were seen to get from the installed chargers. A reading holds only while those stay as they were."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import counted, listed
from chargerplace.scenario.model import TIE
from chargerplace.scenario.scenario import Scenario


def have_lapsed(scenario: Scenario) -> bool:
    """Whether there are readings, and the installed chargers are not those that they were taken with."""
    if np.isnan(scenario.devices.measured).all():
        return False
    then, now = scenario.measured_with, scenario.installation
    return not now or len(then) != len(now) or not np.allclose(sorted(then), now, TIE, 0)


def in_force(scenario: Scenario) -> Floats:
    """Each device's reading, or NaN."""
    return np.full(len(scenario.devices), np.nan) if have_lapsed(scenario) else scenario.devices.measured


def lapse_notice(scenario: Scenario) -> str | None:
    if not have_lapsed(scenario):
        return None
    count = int((~np.isnan(scenario.devices.measured)).sum())
    unused = f"{counted(count, 'reading')} {'is' if count == 1 else 'are'} no longer used"
    if not scenario.installation:
        return f"{unused}, because no charger is installed. A reading is what the installed chargers give."
    return (
        f"{unused}, because an installed charger was moved, turned, set, added or removed since. "
        "Put it back as it was, or measure again."
    )


def with_readings(scenario: Scenario, readings: Mapping[str, float | None]) -> Scenario:
    """With these readings by device id, where None takes one away. They join those in force. Lapsed ones go."""
    devices, measured = scenario.devices, in_force(scenario).copy()
    if unknown := [name for name in readings if name not in devices.index]:
        raise ScenarioError(f"There is no device with the id {listed(unknown)}.")
    for name, power in readings.items():
        measured[devices.index[name]] = np.nan if power is None else power
    if not scenario.installation and not np.isnan(measured).all():
        raise ScenarioError("A reading is what the installed chargers give, but none is installed. Mark them first.")
    return scenario.replace(devices=replace(devices, measured=measured), measured_with=())


def without_readings(scenario: Scenario) -> Scenario:
    return with_readings(scenario, dict.fromkeys(scenario.devices.ids))


def installed(scenario: Scenario, site_levels: Ints) -> Scenario:
    """With a plan's chargers installed. Readings from before the new ones were there are dropped."""
    sites, on = scenario.sites, site_levels > 0
    level = np.where(on, site_levels, sites.level)
    changed = scenario.replace(sites=replace(sites, installed=sites.installed | on, level=level))
    return without_readings(changed) if have_lapsed(changed) else changed


def carried_over(old: Scenario, new: Scenario) -> Scenario:
    """`new` is the same floor in other units or another frame, so the readings that held go on holding."""
    return new.replace(measured_with=()) if old.measured_with and not have_lapsed(old) else new


def after_edit(old: Scenario, new: Scenario) -> Scenario:
    """After an edit of the devices, a reading that was typed replaces lapsed ones. One that moved loses its reading."""
    if np.isnan(old.devices.measured).all() or new.devices is old.devices:
        return new
    typed: dict[str, float | None] = {}
    measured = new.devices.measured.copy()
    for row in np.flatnonzero(~np.isnan(measured)):
        if (was := old.devices.index.get(name := new.devices.ids[row])) is None:
            continue
        if measured[row] != old.devices.measured[was]:
            typed[name] = float(measured[row])
        elif (new.devices.xy[row] != old.devices.xy[was]).any() or new.devices.z[row] != old.devices.z[was]:
            measured[row] = np.nan
    new = new.replace(devices=replace(new.devices, measured=measured))
    return with_readings(new, typed) if typed and have_lapsed(old) else new
