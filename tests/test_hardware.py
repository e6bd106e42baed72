"""Data sheets, readings and units."""

import math
from dataclasses import replace

import numpy as np
import pytest

from chargerplace import Model, Scenario, ScenarioError, cover, solve
from chargerplace.analysis.buying.fitting import fit_model, on_models_scale
from chargerplace.analysis.buying.lone_charger import LoneCharger
from chargerplace.files.samples import sample
from chargerplace.importing.measurements import read_readings
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import evaluate
from chargerplace.scenario.conversion import converted, relabelled
from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.editing import set_max_level
from chargerplace.scenario.ground import Origin
from chargerplace.scenario.hardware import follows_sheet, sheet_in_use, with_data_sheet
from chargerplace.scenario.points import Devices, Sites
from chargerplace.scenario.presets import PAIRS, PRESETS, USUAL, hardware_in_use, preset_in_use
from chargerplace.scenario.units import FRIIS_UNITS, METRES, WATTS, Units
from tests.helpers import make


def test_the_data_sheet_follows_friis():
    sheet = DataSheet()
    model = sheet.model(4)
    assert sheet.eirp_watts == pytest.approx(3, rel=1e-4)
    # 3 W EIRP is 34.77 dBm, and the free-space loss over 100 m at 915 MHz is 71.68 dB.
    received_dbm = 10 * math.log10(4 * model.base_power(np.array(100.0)) / sheet.efficiency)
    assert received_dbm == pytest.approx(34.77 + 6 - 71.68, abs=0.02)
    assert 4 * model.base_power(np.array(0.0)) == pytest.approx(sheet.efficiency * sheet.transmit_mw)
    assert model.radius(4) == pytest.approx(8.9, abs=0.05)


def test_the_preset_promises_no_more_than_a_real_rectifier():
    assert DataSheet().doubt is None is DataSheet(efficiency=0.5, sensitivity_dbm=-8).doubt
    assert "has 21% there" in DataSheet(efficiency=0.5, sensitivity_dbm=-11).doubt
    model = DataSheet().model(1)
    friis = replace(model, beta=0).base_power(np.array(0.5))
    assert DataSheet().below_friis_db(0.5) == pytest.approx(10 * math.log10(friis / model.base_power(np.array(0.5))))


@pytest.mark.parametrize("length", METRES)
@pytest.mark.parametrize("power", WATTS)
def test_hardware_comes_to_the_users_units_and_changes_none_of_their_numbers(length, power):
    metre, milliwatt = 1 / METRES[length], 1e-3 / WATTS[power]
    mine = make([(0, 0)], [(6 * metre, 0)], 0.05 * milliwatt, 1000 * milliwatt, units=Units(length, power))
    real = with_data_sheet(mine, DataSheet())
    assert real.replace(model=mine.model, data_sheet=None) == mine
    by_hand = 0.35 * 3000 * 10**0.6 * (0.32764 / (4 * math.pi * (6 + 0.0901))) ** 2
    assert evaluate(real, {"c1": 4}).received[0] / milliwatt == pytest.approx(by_hand, rel=1e-3)
    assert follows_sheet(real)


@pytest.mark.parametrize("units", [Units(), Units("m"), Units("", "mW"), Units("paces", "mW")])
def test_an_unknown_unit_is_a_question(units):
    with pytest.raises(ScenarioError, match="Say which unit"):
        with_data_sheet(make([(0, 0)], [(1, 1)], units=units), DataSheet())
    assert with_data_sheet(Scenario(units=units), DataSheet()).units == FRIIS_UNITS


def test_converting_keeps_the_plan_and_relabelling_keeps_the_numbers():
    metric = with_data_sheet(sample("warehouse").document.scenario, DataSheet())
    metric, units = metric.replace(sites=replace(metric.sites, z=2)), Units("feet", "uW")
    imperial = converted(metric, units)
    assert (imperial.field.width, imperial.floor_plan.frame.width) == pytest.approx([48 / 0.3048] * 2)
    assert solve(imperial, "tca").received == pytest.approx(1000 * solve(metric, "tca").received)
    assert imperial.barred.tolist() == metric.barred.tolist()
    assert relabelled(metric, units) == metric.replace(units=units, model=imperial.model)
    assert relabelled(make([], [], units=FRIIS_UNITS), units).model == Model()
    assert follows_sheet(imperial)
    with pytest.raises(ScenarioError, match="stay in metres"):
        converted(metric.replace(origin=Origin(8, 47)), units)


def test_with_a_data_sheet_other_levels_keep_the_top_power_and_each_chargers_power():
    scenario = make([(0, 0), (5, 0)], [(1, 1)], levels=[2, 4], installed=[True, False], units=FRIIS_UNITS)
    document = Document(with_data_sheet(scenario, DataSheet()), Settings("gpa", 3), {"c2": 1})
    finer = document.with_scenario(set_max_level(document.scenario, 8))
    assert (finer.scenario.model.p_min, finer.scenario.sites.level.tolist()) == (125, [4, 8])
    assert (finer.settings.level, finer.manual, follows_sheet(finer.scenario)) == (6, {"c2": 2}, True)
    with pytest.raises(ScenarioError, match="installed at level 2"):
        set_max_level(document.scenario, 1)
    free = document.scenario.replace(sites=replace(scenario.sites, installed=False))
    assert set_max_level(free, 1).model.radius(1) == pytest.approx(free.model.radius(4))
    assert set_max_level(scenario, 2).model.p_min == scenario.model.p_min


def test_the_sheet_that_is_shown_follows_constants_that_were_typed():
    real = with_data_sheet(Scenario(), DataSheet())
    typed = real.replace(model=replace(real.model, p_min=500, p_th=real.model.p_th / 10))
    assert (sheet_in_use(real), follows_sheet(typed)) == (DataSheet(), False)
    assert sheet_in_use(typed) == DataSheet(transmit_mw=2000, sensitivity_dbm=-20)


@pytest.mark.parametrize("model", [Model(), Model(0.004, 0.2, 250)])
def test_a_fit_recovers_the_constants(model):
    distance = np.array([0, 1, 3, 9, 27.0])
    text = "d;power\n" + "\n".join(
        f"{d};{p:.12f}".replace(".", ",") for d, p in zip(distance, model.base_power(distance), strict=True)
    )
    readings = read_readings(text)
    fit = fit_model(readings.distance, readings.received, model.p_min)
    assert (fit.alpha, fit.beta) == pytest.approx((model.alpha, model.beta), rel=1e-4)
    assert fit.rms_db < 1e-3


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("distance (cm),received (uW)\n100,1000\n250,10\n", FRIIS_UNITS),
        ("d [m];RSSI [dBm]\n1;0\n2,5;-20\n", FRIIS_UNITS),
        ("d_m,power_mW\n1,1\n2.5,0.01\n", FRIIS_UNITS),
    ],
)
def test_readings_come_in_the_scenarios_units(text, wanted):
    readings = read_readings(text).within(wanted)
    assert [*readings.distance, *readings.received] == pytest.approx([1, 2.5, 1, 0.01])
    assert readings.units == FRIIS_UNITS


@pytest.mark.parametrize(
    ("distance", "power", "message"),
    [
        ([1, 1, 2], [3, 2, 1], "three or more"),
        ([1, 2, 3], [3, 0, 1], "Reading 2"),
        ([1, 2, 3], [1, 1, 1], "does not fall"),
        ([1, 2, 3], [3, 2, 1], "Reading 1 is more than the charger's power"),
    ],
)
def test_readings_that_cannot_be_fitted_are_refused(distance, power, message):
    with pytest.raises(ScenarioError, match=message):
        fit_model(distance, power, 1)


def test_the_usual_hardware_has_a_beam_a_curve_and_no_gain_and_the_older_names_keep_their_meaning():
    usual = PRESETS[USUAL]
    assert (usual.antenna.beam_deg, usual.sheet.device_dbi, usual.sheet.rectifier[0]) == (60, 0, (-12, 0.08))
    figures = {name: (round(one.sheet.eirp_watts, 2), one.sheet.device_dbi) for name, one in PRESETS.items()}
    assert [figures[name] for name in ("aem40940-america-aimed", "p2110b-europe")] == [(3, 6), (3.28, 0)]
    older = [(one.sheet, one.antenna and one.antenna.beam_deg) for name, one in PRESETS.items() if name not in PAIRS]
    assert older == [(DataSheet(), None), (DataSheet(), 60), (DataSheet(sensitivity_dbm=-3), 60)]


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_is_known_again_and_still_named_after_a_fit(name):
    scenario = converted(PRESETS[name].applied(Scenario()), Units("ft", "µW"))
    fitted = scenario.replace(model=replace(scenario.model, alpha=scenario.model.alpha / 2))
    assert (preset_in_use(scenario), preset_in_use(fitted), hardware_in_use(fitted)) == (name, None, PRESETS[name])


@pytest.mark.parametrize("name", ["all-round", "p2110b-america", "aem40940-europe-aimed"])
@pytest.mark.parametrize("need", [0.001, 0.05, 0.15])
def test_the_reach_that_is_shown_is_where_a_device_stops_working(name, need):
    scenario = PRESETS[name].applied(Scenario(margin_db=2)).replace(antenna=None)
    charger = LoneCharger(scenario, 1.5)
    around = charger.reach(need) * np.array([0.999, 1.001])
    devices = Devices.at(np.column_stack([around, [0, 0]]), need, z=1)
    plan = cover(scenario.replace(devices=devices, sites=Sites.at([(0, 0)], z=2.5)))
    assert plan.full.tolist() == (charger.power(around) >= need).tolist() == [True, False]


def test_at_the_reach_for_a_chance_a_device_has_that_chance():
    scenario = PRESETS[USUAL].applied(Scenario()).replace(antenna=None)
    device = Devices.at([(LoneCharger(scenario, 1.5, 0.9).reach(0.02), 0)], 0.02)
    plan = cover(scenario.replace(devices=device, sites=Sites.at([(0, 0)], z=1.5)), chance=0.8)
    assert plan.chances[0] == pytest.approx(0.9, abs=0.01)


@pytest.mark.parametrize("is_radio", [True, False])
def test_readings_that_follow_the_data_sheet_give_its_model_back(is_radio):
    scenario, distance = PRESETS[USUAL].applied(Scenario()), np.array([1, 2, 3, 4, 5.0])
    radio = 3000 * (0.32764 / (4 * math.pi * (distance + scenario.model.beta))) ** 2
    read = radio if is_radio else scenario.data_sheet.output_mw(radio)
    fit = fit_model(distance, on_models_scale(scenario, read, is_radio=is_radio), 1000)
    assert fit.alpha == pytest.approx(scenario.model.alpha, rel=1e-3)


@pytest.mark.parametrize("heading", ["id", "Sensor ID", "device", "id,x,y"])
def test_readings_by_device_are_not_fitted(heading):
    with pytest.raises(ScenarioError, match="go by device"):
        read_readings(f"{heading},power\n" + "".join(f"{k}{',1' * heading.count(',')},0.{9 - k}\n" for k in range(5)))


def test_a_first_column_counts_as_distances_only_if_it_says_so():
    headings = ["d,power\n", "Distance,p\n", "far (ft),p\n", "", "#,power\n", "room,power\n"]
    said = [read_readings(f"{one}1,3\n2,2\n3,1\n").names_distance for one in headings]
    assert said == [True, True, True, False, False, False]


def test_a_preset_replaces_a_fitted_model_and_keeps_the_floors_scatter():
    again = PRESETS[USUAL].applied(Scenario(model=Model(0.004, 0.2, 250), units=FRIIS_UNITS, scatter_db=6.1))
    assert (preset_in_use(again), again.scatter_db) == (USUAL, 6.1)
