"""Whether the coverage radius suits the field, and how to make it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from chargerplace.basics import checks
from chargerplace.basics.wording import amount
from chargerplace.scenario.scenario import Scenario


@dataclass(frozen=True)
class RadiusAdvice:
    message: str
    radius: float


def radius_advice(scenario: Scenario) -> RadiusAdvice | None:
    """A warning if one charger reaches past the whole field, or if chargers are specks that reach few devices."""
    if scenario.data_sheet:
        return None  # Its radius is real, however it suits the field.
    field, unit = scenario.field, scenario.units.length
    radius = scenario.model.radius(scenario.model.max_level)
    too_large = radius > np.hypot(field.width, field.height)
    if not (too_large or radius < field.side / 30) or not len(scenario.sites) or len(scenario.devices) < 2:
        return None
    sample = scenario.devices.places[:: len(scenario.devices) // 2000 + 1]
    nearest = cKDTree(scenario.sites.xy).query(sample)[0]
    if not too_large and np.mean(nearest <= radius) > 0.25:
        return None
    wanted = min(max(1.3 * float(np.quantile(nearest, 0.9)), field.side / np.sqrt(len(scenario.sites) + 4)), field.side)
    effect = "so every site reaches every device" if too_large else "so most devices are out of every site's reach"
    caution = " Another radius would no longer describe the same hardware." if scenario.units.power else ""
    return RadiusAdvice(
        f"A charger at full power reaches {amount(radius, unit, 3)} on a field {amount(field.side, unit, 3)} across, "
        f"{effect}. The model may be for other units.{caution}",
        float(f"{wanted:.2g}"),
    )


def with_radius(scenario: Scenario, radius: float) -> Scenario:
    """The same model for another unit of length: the top level reaches `radius`, and powers keep their sizes."""
    model, wanted = scenario.model, checks.positive(radius, "The radius")
    current = model.radius(model.max_level)
    if not current:
        alpha = model.p_th * (wanted + model.beta) ** 2 / (model.p_min * model.max_level)
        return scenario.replace(model=replace(model, alpha=alpha), data_sheet=None)
    return scenario.replace(model=model.scaled(wanted / current), data_sheet=None)
