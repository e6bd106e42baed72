"""A change of units changes no plan."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chargerplace import Scenario, cover, solve
from chargerplace.planning.building import Building
from chargerplace.planning.document import Document
from chargerplace.scenario.conversion import converted
from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.editing import without_unchanged
from chargerplace.scenario.guidance import as_placed, own_part
from chargerplace.scenario.hardware import follows_sheet, with_data_sheet
from chargerplace.scenario.readings import have_lapsed, with_readings
from chargerplace.scenario.units import FRIIS_UNITS, METRES, WATTS, Units
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.constants import convert_units
from tests.floors import random_floor

ANY_UNITS = st.builds(Units, st.sampled_from(list(METRES)), st.sampled_from(list(WATTS)))
CONVERSIONS = st.lists(ANY_UNITS, min_size=1, max_size=4)


def test_four_thirds_of_a_watt_buy_four_levels_in_any_unit():
    sheet = DataSheet(transmit_mw=1000)
    scenario = Scenario(model=sheet.model(3), units=FRIIS_UNITS, data_sheet=sheet, budget=1333.3333333333)
    for power in WATTS:
        other = converted(scenario, Units("m", power))
        assert other.model.levels_in(other.budget) == 4


@given(st.floats(1, 5000), st.integers(1, 100), st.integers(0, 10**6), st.sampled_from([0, 0.5, 0.999999]), CONVERSIONS)
def test_a_budget_buys_as_many_levels(transmit, max_level, levels, part, conversions):
    sheet = DataSheet(transmit_mw=transmit)
    model = sheet.model(max_level)
    scenario = Scenario(model=model, units=FRIIS_UNITS, data_sheet=sheet, budget=(levels + part) * model.p_min)
    bought = model.levels_in(scenario.budget)
    for units in conversions:
        scenario = converted(scenario, units)
        assert (scenario.model.levels_in(scenario.budget), follows_sheet(scenario)) == (bought, True)


@st.composite
def floors(draw):
    """With a data sheet, a budget of whole levels, a device that moves, one on a circle, a low wall and a reading."""
    floor, max_level = random_floor(draw(st.integers(0, 10**6)), 6, 10), draw(st.sampled_from([4, 6, 7]))
    floor = floor.replace(units=FRIIS_UNITS, model=replace(floor.model, max_level=max_level), floor_z=-0.3)
    floor = with_data_sheet(floor, DataSheet(transmit_mw=draw(st.sampled_from([1000, 794.33]))))
    xy, z = floor.devices.xy.copy(), floor.devices.z.copy()
    xy[0], z[0] = floor.sites.xy[0] + (floor.model.radius(max_level), 0), floor.sites.z[0]
    stays = [None] * 9 + [[(1, 2, 1), (12.3, 7, 2)]]
    floor = floor.replace(
        budget=(floor.installed_levels.sum() + draw(st.integers(1, 14))) * floor.model.p_min,
        devices=replace(floor.devices, xy=xy, z=z, stays=stays),
        walls=(replace(floor.walls[0], height=1.5), *floor.walls[1:]),
    )
    return with_readings(floor, {"s2": 0.01}) if floor.sites.installed.any() else floor


@settings(max_examples=20)
@given(floors(), CONVERSIONS)
def test_every_conversion_gives_the_same_plan(floor, conversions):
    other = floor
    for units in conversions:
        other = converted(other, units)
    assert not have_lapsed(other)
    before, after = solve(floor, "tca"), solve(other, "tca")
    assert (after.levels, after.demand_met) == (before.levels, pytest.approx(before.demand_met, rel=1e-9))
    # Among equally good plans, `best` and `cover` may return any.
    assert solve(other).demand_met == pytest.approx(solve(floor).demand_met, rel=1e-6)
    before, after = cover(floor), cover(other)
    assert (after.critical_working, after.working, after.cost) == (before.critical_working, before.working, before.cost)
    assert np.allclose(converted(other, FRIIS_UNITS).positions, floor.positions, 1e-12, 0)


def test_placed_chargers_stay_marked_as_placed_on_every_storey():
    floor = random_floor(1, 6, 10).replace(units=FRIIS_UNITS)
    storeys = floor.replace(storey="Own"), as_placed(floor.replace(storey="Placed"))
    workspace = Workspace(Building(tuple(map(Document, storeys))))
    workspace.placed_sites = floor.sites.take([0, 1])
    convert_units(workspace, Units("ft", "W"))
    assert [len(own_part(one.scenario).sites) for one in workspace.building.storeys] == [6, 0]
    assert without_unchanged(workspace.scenario, workspace.placed_sites).sites.ids == floor.sites.ids[2:]
