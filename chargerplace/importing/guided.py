"""An import as the first step of Plan my floor, whose second step asks for whatever the files lack."""

from collections.abc import Mapping
from dataclasses import replace

from chargerplace.analysis.buying.certainty import USUAL_CHANCE
from chargerplace.importing.point_list import PointList
from chargerplace.planning.building import Building
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.editing import KINDS, Kind, cleared, typical_demand
from chargerplace.scenario.guidance import lacks_heights, lacks_need, recorded, with_missing, with_need
from chargerplace.scenario.hardware import usual_need
from chargerplace.scenario.needs import device_type_in_use
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import FRIIS_UNITS


def with_hardware_of(scenario: Scenario, name: str) -> Scenario:
    """A blank scenario that has this one's model, units, data sheet, antenna, margin, scatter and prices."""
    blank = Scenario()
    return cleared(scenario).replace(name=name, storey="", field=blank.field, budget=blank.budget)


def new_floor(name: str, like: Scenario | None) -> Building:
    """Blank, or with the hardware and the need of another."""
    scenario = with_hardware_of(like, name) if like else Scenario(name=name)
    if like and len(like.devices) and not lacks_need(like) and not device_type_in_use(like):
        scenario = with_need(scenario, typical_demand(like))
    return Building((Document(scenario, Settings(chance=USUAL_CHANCE)),))


def with_usual_need(base: Building, is_real: bool) -> tuple[Building, float | None]:
    """For a list without demands: what its devices ask for if nobody has said, and the base in a unit for that."""
    scenario = base.document.scenario
    if len(scenario.devices) or not lacks_need(scenario):
        return base, None
    units = scenario.units
    if is_real and scenario.model.is_papers and not units.power:
        units = replace(units, power=FRIIS_UNITS.power)
    return base.edited(lambda floor: floor.replace(units=units)), usual_need(units) if units.knows("power") else None


def missing_and_given(base: Scenario, lists: Mapping[Kind, PointList], grid: bool) -> tuple[set[str], set[str]]:
    """What the second step has yet to ask for, and what the files say. A kind of points stands for their heights."""
    given: set[str] = {kind for kind, points in lists.items() if "z" in points.values}
    missing: set[str] = {
        kind for kind in KINDS if (kind in lists or (grid and kind == "sites")) and lacks_heights(base, kind)
    }
    if "devices" in lists and "demand" in lists["devices"].values:
        given.add("demand")
    elif "devices" in lists and lacks_need(base):
        missing.add("demand")
    return missing - given, given


def with_record(building: Building, base: Building, missing: set[str], given: set[str], is_new: bool) -> Building:
    """Each storey that the import changed keeps what is missing, and a new one that its budget was chosen for it."""

    def record(floor: Scenario) -> Scenario:
        if any(floor is one.scenario for one in base.storeys):
            return floor
        return with_missing(recorded(floor, budget=floor.budget) if is_new else floor, missing, given)

    return building.edited(record)
