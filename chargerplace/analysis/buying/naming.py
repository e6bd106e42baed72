"""What chargers, devices and powers are called, the same on the field, in messages and in the report."""

import re

import numpy as np

from chargerplace.basics.arrays import Ints
from chargerplace.basics.errors import quoted
from chargerplace.basics.wording import amount
from chargerplace.planning.plan import Plan
from chargerplace.scenario.rooms import room_names
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import WATTS, Units, factor


def in_number_order(plan: Plan) -> Ints:
    """The sites of charger 1, 2, ... Installed ones come first, so that they keep their numbers when more are added."""
    return plan.chargers[np.argsort(~plan.scenario.sites.installed[plan.chargers], kind="stable")]


def charger_numbers(plan: Plan) -> Ints:
    """For each site the number of its charger, or 0."""
    numbers = np.zeros(len(plan.site_levels), dtype=np.int64)
    numbers[in_number_order(plan)] = np.arange(1, len(plan.chargers) + 1)
    return numbers


def charger_names(plan: Plan, sites: Ints, most: int = 5) -> str:
    """Such as "chargers 2 and 7". Under the paper's goal the field shows levels, so there the sites are named."""
    noun = "charger" if len(sites) == 1 else "chargers"
    if plan.asked.covers:
        return f"{noun} {series([str(number) for number in np.sort(charger_numbers(plan)[sites])], most)}"
    return f"the {noun} at {series([quoted(plan.scenario.sites.ids[site]) for site in sites], most)}"


def device_names(scenario: Scenario, devices: Ints, most: int = 4) -> str:
    """Such as "'s3' (Kitchen) and 's8'", the critical ones first."""
    ordered = devices[np.argsort(~scenario.devices.critical[devices], kind="stable")]
    names = [quoted(scenario.devices.ids[row]) for row in ordered]
    for k, room in enumerate(room_names(scenario.rooms, scenario.devices.places[ordered[:most]])):
        if room and room not in names[k]:
            names[k] += f" ({room})"
    return series(names, most)


def site_places(scenario: Scenario, sites: Ints, *, every_id: bool = False) -> list[str]:
    """Each site's room and name, as far as it has them."""
    rooms = room_names(scenario.rooms, scenario.sites.xy[sites])
    names = [scenario.sites.ids[site] if every_id else _site_name(scenario, site) for site in sites]
    return [", ".join(filter(None, parts)) for parts in zip(rooms, names, strict=True)]


def _site_name(scenario: Scenario, site: int) -> str:
    """Its id, unless that is an automatic one such as c7, which would be taken for the charger's number."""
    name = scenario.sites.ids[site]
    if re.fullmatch(rf"{scenario.sites.prefix}\d+", name):
        return ""
    return f"site {name}" if name.isdigit() else name


def storey_title(scenario: Scenario) -> str:
    """A name such as "2" says nothing by itself."""
    return f"Storey {scenario.storey}" if 0 < sum(map(str.isalnum, scenario.storey)) <= 2 else scenario.storey


def series(words: list[str], most: int) -> str:
    """The first few, as in a sentence.

    >>> series(["a"], 3), series(["a", "b", "c"], 3), series(["a", "b", "c"], 1)
    ('a', 'a, b and c', 'a and 2 more')
    """
    shown = words if len(words) <= most else [*words[:most], f"{len(words) - most:,} more"]
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else "".join(shown)


def power_text(value: float, units: Units, digits: int = 3) -> str:
    """A power in the unit that suits its size, if its own unit is known.

    >>> power_text(1e6, Units("m", "µW")), power_text(0.05, Units("m", "mW")), power_text(0.05, Units())
    ('1 W', '50 µW', '0.05')
    """
    if value and units.knows("power"):
        for unit in WATTS:
            if (scaled := value * factor("power", units.power, unit)) >= 1 - 1e-9:
                return amount(scaled, unit, digits)
    return amount(value, units.power, digits)
