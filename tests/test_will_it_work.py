"""Heights, beams and the margin, and the checks of a plan: spare, chance, failure and exposure."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

from benchmarks.chances import stated_and_true
from chargerplace import Scenario, ScenarioError, cover, solve
from chargerplace.analysis.buying import verdicts
from chargerplace.analysis.buying.exposure import REFLECTION, density, exposure, limits_for
from chargerplace.analysis.buying.fitting import fit_model
from chargerplace.analysis.buying.robustness import failures
from chargerplace.analysis.explaining.coverage import outlines_by_charger, power_map
from chargerplace.importing.measurements import read_readings
from chargerplace.physics.outlines import area_within
from chargerplace.physics.reach import reach_of
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import cover_plan, evaluate
from chargerplace.scenario import aiming, editing
from chargerplace.scenario.conversion import converted
from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.ground import Field, Wall
from chargerplace.scenario.hardware import with_data_sheet
from chargerplace.scenario.model import Antenna
from chargerplace.scenario.points import Devices, Sites
from chargerplace.scenario.presets import PRESETS
from chargerplace.scenario.units import FRIIS_UNITS, Units
from tests.floors import RADIO, plain_power, plain_powers, random_floor
from tests.helpers import make

SEEDS = st.integers(0, 10**6)


@settings(max_examples=15)
@given(SEEDS)
def test_the_power_table_follows_heights_beams_walls_and_the_margin(seed):
    scenario = random_floor(seed)
    plan = solve(scenario, "random", seed=seed)
    assert plan.received == pytest.approx(plain_powers(scenario)[np.arange(8), plan.site_levels].sum(axis=0))


def test_a_beam_loses_3_db_at_half_its_width_30_at_most_and_nothing_at_distance_0():
    spots = [(1, 0), (np.cos(np.pi / 6), 0.5), (-1, 0), (0, 0)]
    round_about = make([(0, 0)], spots, model=replace(RADIO, p_th=1e-6))
    aimed = evaluate(round_about.replace(antenna=Antenna(60)), {"c1": 1}).received
    assert 10 * np.log10(evaluate(round_about, {"c1": 1}).received / aimed) == pytest.approx([0, 3, 30, 0], abs=1e-6)


@settings(max_examples=6)
@given(SEEDS, st.sampled_from([None, Antenna(25), Antenna(100)]))
def test_outlines_and_the_heatmap_agree_with_the_power_table(seed, antenna):
    scenario = editing.set_heights(random_floor(seed).replace(antenna=antenna), "devices", 0.5)
    probes = Field(40, 40, -12, -12).grid(160, 160)
    table, wrong, covered = reach_of(scenario.replace(devices=Devices.at(probes, z=0.5))).table, 0, 0
    plan = Plan(scenario, reach_of(scenario), np.full(8, 4))
    for site, rings in enumerate(outlines_by_charger(plan)):
        reached = table.received(np.array([4]), np.array([site])) > 0
        drawn = sum((shapely.contains_xy(shapely.Polygon(ring), *probes.T) for ring in rings), np.zeros(len(probes)))
        wrong, covered = wrong + ((drawn > 0) != reached).sum(), covered + reached.sum()
    assert wrong < 0.02 * covered
    plan = evaluate(scenario, {})
    heat = power_map(replace(plan, site_levels=4 * (np.arange(8) == 0)))
    row, column = np.unravel_index(heat.power.argmax(), heat.power.shape)
    there = plain_power(scenario, 0, 4, (heat.x[column], heat.y[row], 0.5))
    assert heat.power.max() == pytest.approx(there * (there >= RADIO.p_th))


def test_aiming_at_a_spot_puts_the_axis_there():
    scenario = editing.set_heights(make([(0, 0)], [(0, 9)], model=RADIO, antenna=Antenna(40)), "sites", 3)
    aimed = aiming.aimed_at(scenario, "c1", (0, -3))
    assert (aimed.sites.aim_deg[0], aimed.sites.tilt_deg[0]) == (270, 45)
    assert aiming.aim_spot(aimed, 0) == pytest.approx((3, 270))


@settings(max_examples=15)
@given(SEEDS)
def test_the_spare_is_the_further_margin_that_a_device_survives(seed):
    plan = cover(random_floor(seed))
    for device, spare in enumerate(plan.spare_db):
        for more, works in ((spare - 1e-4, True), (spare + 1e-4, False)) if spare > 1e-4 else ():
            weaker = plan.scenario.replace(margin_db=plan.scenario.margin_db + more)
            assert evaluate(weaker, plan.levels).full[device] == works
    assert not (plan.spare_db[~plan.full] >= 0).any()


def test_the_chance_of_one_link_is_the_normal_curve_whatever_the_margin():
    scenario = make([(0, 0)], [(d, 0) for d in (3, 6, 8.85, 12, 60)], 0.05, model=RADIO, scatter_db=4)
    plan = evaluate(scenario, {"c1": 4})
    over_db = 10 * np.log10(4 * RADIO.base_power(scenario.devices.xy[:, 0]) / 0.05)
    assert plan.chances == pytest.approx(norm.cdf(over_db / 4), abs=0.03)
    assert np.array_equal(plan.chances, evaluate(scenario.replace(margin_db=6), {"c1": 4}).chances)
    assert evaluate(scenario.replace(scatter_db=0), {"c1": 4}).chances.tolist() == plan.full.tolist()


def test_stated_chances_come_true_on_readings_that_the_fit_never_saw(reference):
    readings = read_readings((reference / "data" / "office-readings.csv").read_text())
    whole = fit_model(readings.distance, readings.received, 1)
    assert (whole.beta, whole.scatter_db) == pytest.approx((1.72, 4.5), abs=0.05)
    stated, true = stated_and_true(readings)
    assert true == pytest.approx(stated, abs=0.05)


@settings(max_examples=15)
@given(SEEDS)
def test_a_failure_stops_the_devices_that_stop_without_that_charger(seed):
    plan = cover(random_floor(seed))
    found = failures(plan)
    assert sorted(one.site for one in found) == plan.chargers.tolist()
    for one in found:
        without = replace(plan, site_levels=plan.site_levels * (np.arange(8) != one.site))
        assert one.stopped.tolist() == np.flatnonzero(plan.full & ~without.full).tolist()
    harm = [(plan.scenario.devices.critical[one.stopped].sum(), len(one.stopped)) for one in found]
    assert harm == sorted(harm, reverse=True)


def hung(heights, **parts):
    scenario = make([(0, 0)], [(1, 0)], field=Field(8, 8, -4, -4), units=FRIIS_UNITS)
    sites = Sites.at([(0, 0)] * len(heights), z=heights, tilt_deg=30)
    return with_data_sheet(scenario.replace(sites=sites, **parts), DataSheet())


def test_exposure_gives_the_published_values():
    assert density(0.79433, 0.25) / REFLECTION == pytest.approx(1.01, abs=0.005)
    assert limits_for(hung([3])) == pytest.approx({"ICNIRP": 4.575, "FCC": 6.1})
    found = exposure(evaluate(hung([3]), {"c1": 4}), "FCC")
    assert found.keep_away == pytest.approx([0.317], abs=0.001)
    assert found.peak == pytest.approx(2.56 * 3 / (4 * np.pi) / 6.1, rel=1e-3)
    in_feet = exposure(evaluate(converted(hung([3]), Units("ft", "µW")), {"c1": 4}), "FCC")
    assert (in_feet.peak, in_feet.keep_away[0] * 0.3048) == pytest.approx((found.peak, found.keep_away[0]))


def test_exposure_adds_chargers_follows_the_beam_and_takes_nothing_off():
    one = exposure(evaluate(hung([3]), {"c1": 4}), "FCC")
    shielded = hung([3, 3], margin_db=20, walls=(Wall([(1, -9), (1, 9)], 30),))
    assert exposure(evaluate(shielded, {"c1": 4, "c2": 2}), "FCC").share == pytest.approx(1.5 * one.share)
    aimed = exposure(evaluate(hung([3], antenna=Antenna(20)), {"c1": 4}), "FCC")
    assert aimed.share.max() <= aimed.peak < 1.02 * aimed.share.max()
    assert aimed.x[aimed.share.max(axis=0).argmax()] == pytest.approx(1.495, abs=0.06)


def test_a_charger_within_reach_or_an_unknown_frequency_is_not_called_safe():
    plan = evaluate(hung([1.5]), {"c1": 4})
    assert "hangs no higher than a head (2 m)" in verdicts.exposure_sentence(plan, exposure(plan, "FCC"))
    plan = evaluate(hung([2.2]), {"c1": 4})
    assert "251% of the FCC public limit: that is too much" in verdicts.exposure_sentence(plan, exposure(plan, "FCC"))
    for scenario, message in (
        (with_data_sheet(hung([3]), DataSheet(13.56)), "from 300 MHz"),
        (make([], []), "data sheet"),
    ):
        with pytest.raises(ScenarioError, match=message):
            limits_for(scenario)


def test_behind_a_rectifier_the_outline_is_where_one_charger_serves_a_device():
    floor = PRESETS["p2110b-america"].applied(Scenario(units=Units("m", "mW"), margin_db=3))
    probes = Devices.at(Field(8, 8, 0, -4).grid(60, 60), 0.005, z=1)
    floor = floor.replace(sites=Sites.at([(0, 0)], z=2.5, tilt_deg=20), devices=probes)
    plan = cover_plan(floor, np.array([4]), Settings(chance=0.9))
    served = plan.received >= 0.005
    assert (
        shapely.contains_xy(area_within(outlines_by_charger(plan)[0]), *probes.xy.T) != served
    ).sum() < 0.03 * served.sum()
