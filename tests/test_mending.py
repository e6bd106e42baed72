"""Measure and mend: installing, readings beside the model, what to add, and the floor's own error."""

from dataclasses import replace

import numpy as np
import pytest

from chargerplace import cover
from chargerplace.analysis.buying import answer, mending, naming
from chargerplace.analysis.buying.calibration import calibration_of, calibration_sentence
from chargerplace.planning.document import Document
from chargerplace.planning.reception import after_rectifier
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import cover_plan, solve_with
from chargerplace.report.page import report_bytes
from chargerplace.scenario import readings
from chargerplace.scenario.presets import PRESETS
from chargerplace.scenario.units import Units
from tests.floors import RADIO, grid_floor
from tests.helpers import make

ROW = make([(0, 3), (0, 0), (40, 0)], [(2, 0), (42, 0)], 0.05, model=RADIO, units=Units("m", "mW"))
ROW = ROW.replace(sites=replace(ROW.sites, cost=[2, 1, 1]))


def planned(document):
    return solve_with(document.scenario, document.settings)


def numbers(plan):
    return {plan.scenario.sites.ids[site]: naming.charger_numbers(plan)[site] for site in plan.chargers}


def test_a_reading_that_falls_short_adds_a_charger_and_the_others_keep_their_numbers():
    document = Document(ROW, Settings(goal="cover", chance=0.9))
    first = planned(document)
    document = mending.with_plan_installed(document, first)
    assert (planned(document).cost, numbers(planned(document))) == (0, {"c2": 1, "c3": 2})
    document = document.with_scenario(readings.with_readings(document.scenario, {"s1": 0.04, "s2": 0.2}))
    plan = planned(document)
    table = mending.readings_table(plan)
    assert (table["id"], table["measured"], table["short"]) == (["s1", "s2"], [0.04, 0.2], [True, False])
    assert table["predicted"] == pytest.approx([4 / 2.09**2] * 2)
    assert table["error_db"] == [-13.6, -6.6]
    assert mending.readings_sentence(plan) == "2 of 2 devices were measured, and 1 falls short: 's1'."
    assert (mending.additions(plan), len(mending.unmended(plan))) == (["Add charger 3, for 's1'."], 0)
    assert answer.headline(plan)[0] == "1 new charger."
    assert b"Measured on the floor" in report_bytes(plan)
    again = planned(mending.with_plan_installed(document, plan))
    assert numbers(again) == numbers(plan) == {"c2": 1, "c3": 2, "c1": 3}


def test_chargers_that_mend_no_measured_device_are_named_together():
    hung = readings.with_readings(readings.installed(ROW, np.array([0, 0, 4])), {"s2": 0.2})
    plan = cover_plan(hung, np.array([4, 4, 4]))
    assert mending.additions(plan) == ["Add chargers 2 and 3, to give the devices nearby a better chance."]


def test_a_reading_that_must_be_in_another_unit_is_questioned():
    hung = readings.installed(ROW, np.array([0, 4, 4]))
    assert not answer.obstacles(cover(readings.with_readings(hung, {"s1": 9})))
    (doubt,) = answer.obstacles(cover(readings.with_readings(hung, {"s1": 900})))
    assert "measured at 's1'. Is that really in mW?" in doubt


def test_what_was_spent_comes_off_the_limit():
    document = Document(ROW, Settings(goal="cover", max_cost=1.5))
    installed = mending.with_plan_installed(document, planned(document))
    assert (installed.settings.max_cost, planned(installed).cost) == (0.5, 0)


def measured(floor, readings_of):
    """The plan of a floor on which a charger hangs at every site."""
    hung = readings.installed(floor, np.full(len(floor.sites), 4))
    values = readings_of(cover_plan(hung, hung.installed_levels))
    seen = readings.with_readings(hung, dict(zip(hung.devices.ids, values.tolist(), strict=False)))
    return cover_plan(seen, seen.installed_levels)


def test_the_floors_error_is_offered_from_ten_readings_and_changes_nothing_unasked():
    floor = grid_floor(24, 24, 8, 30).replace(model=replace(RADIO, p_th=1e-4))
    assert calibration_of(measured(floor, lambda plan: plan.predicted[:9] / 2)) is None
    assert calibration_of(measured(floor, lambda plan: 0 * plan.predicted)) is None
    plan = measured(floor, lambda plan: plan.predicted[:10] / 2)
    found = calibration_of(plan)
    assert (found.error_db, found.scatter_db, found.differs_from(floor)) == (-3, 0, True)
    assert calibration_sentence(plan, found) == (
        "The readings are on average 3.0 dB below the prediction, and scatter by 0.0 dB."
    )
    assert (plan.scenario.model, plan.scenario.scatter_db) == (floor.model, None)
    applied = found.applied(plan.scenario)
    assert applied.model.alpha == pytest.approx(RADIO.alpha / 2, rel=0.01)
    assert cover(applied).reception.is_read.sum() == 10


@pytest.mark.parametrize("preset", ["all-round", "p2110b-america"])
def test_the_error_and_scatter_of_single_links_are_found_from_readings_that_add_several(preset):
    floor = PRESETS[preset].applied(grid_floor(36, 36, 6, 600)).replace(antenna=None)
    sites, generator = floor.sites.xy, np.random.default_rng(0)
    correlation = np.exp(-np.linalg.norm(sites[:, None] - sites, axis=2) / 3)

    def real(plan):
        off_db = -2 + 6 * generator.multivariate_normal(np.zeros(len(sites)), correlation, 600)
        model, distance = plan.reach.setup.model, np.linalg.norm(floor.devices.xy[:, None] - sites, axis=2)
        links = 4 * model.base_power(distance) * 10 ** (off_db / 10)
        return after_rectifier(floor, (links * (links >= model.p_th)).sum(axis=1))

    plan = measured(floor, real)
    found = calibration_of(plan)
    assert (found.error_db, found.scatter_db) == pytest.approx((-2, 6), abs=0.5)
    assert np.nanmean(mending.errors_db(plan)) > found.error_db + 1
