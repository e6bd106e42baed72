"""A real rectifier, and readings in place of the model."""

import json
from dataclasses import replace

import numpy as np
import pytest

from chargerplace import ScenarioError, ScenarioWarning, cover, load, save, solve
from chargerplace.analysis.buying.robustness import failures
from chargerplace.files.documents import document_bytes, open_bytes
from chargerplace.planning.document import Document
from chargerplace.scenario import readings
from chargerplace.scenario.conversion import converted
from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.editing import Selection, add_points, move, set_max_level, set_values
from chargerplace.scenario.hardware import with_data_sheet
from chargerplace.scenario.units import Units
from tests.floors import RADIO
from tests.helpers import make

METRES = Units("m", "mW")
SHEET = DataSheet(rectifier=((-12, 0.08), (-10, 0.35), (-6, 0.55)))
# c1 is installed. By the model s1 and s2 get 0.24 and 0.06 from it, and s3 nothing.
FLOOR = make(
    [(0, 0), (16, 0), (16, 5)],
    [(4, 0), (8, 0), (20, 0)],
    0.05,
    5000,
    4,
    [True, False, False],
    model=RADIO,
    units=METRES,
)
READ = readings.with_readings(FLOOR, {"s2": 0.02, "s3": 0.05})


def test_the_least_input_is_found_also_where_the_output_dips():
    assert SHEET.least_input_mw(np.array([0, 1e-6, 0.035, 1.1])) == pytest.approx([0, 10**-1.2, 0.1, 2])
    dipping = DataSheet(rectifier=((-10, 0.5), (-9, 0.0), (0, 0.5)))
    wanted, inputs = np.geomspace(0.001, 2, 50), np.geomspace(0.1, 5, 100_000)
    scanned = inputs[(dipping.output_mw(inputs) >= wanted[:, None]).argmax(axis=1)]
    assert dipping.least_input_mw(wanted) == pytest.approx(scanned, rel=1e-4)


@pytest.mark.parametrize("units", [METRES, Units("ft", "µW")])
def test_the_threshold_acts_on_the_sum_under_cover_alone(units):
    sites = [(12, 0), (-12, 0), (0, 40)]  # The first two give -12.5 dBm each, and the third under a tenth of -12 dBm.
    floor = converted(with_data_sheet(make(sites, [(0, 0)], 0.03, 3000, 4, True, units=METRES), SHEET), units)
    radio = 2 * 1000 * SHEET.model(1).alpha / 0.35 / (12 + SHEET.model(1).beta) ** 2
    output = radio * (0.35 + (10 * np.log10(radio) + 10) * 0.05) * floor.devices.demand[0] / 0.03
    plan = cover(floor)
    assert (plan.working, plan.received[0], solve(floor).received[0]) == (1, pytest.approx(output), 0)
    assert [len(one.stopped) for one in failures(plan)] == [1, 1, 0]
    assert cover(floor.replace(data_sheet=DataSheet())).working == cover(floor, survive=1).working == 0


@pytest.mark.parametrize(
    ("curve", "message"),
    [
        ([[-12, 8], [-6, 55]], "as a share of 1, must be at most 1, but is 8"),
        ([[-6, 0.1], [-6, 0.5]], "two efficiencies at -6 dBm"),
        ([-12, 0.08], r"list of \[dBm, efficiency\]"),
        ([[-6, 0]], "highest input must be above 0"),
    ],
)
def test_a_bad_curve_is_named(curve, message):
    with pytest.raises(ScenarioError, match=message):
        DataSheet(rectifier=curve)


def test_a_saved_plan_does_not_outlive_its_rectifier():
    plan = cover(floor := with_data_sheet(FLOOR, SHEET))
    content = document_bytes(Document(floor, plan.settings), plan)
    assert open_bytes(content, "file").plan.scenario == floor
    for old, new in ((b"0.55]", b"0.5]"), (b'"efficiency": 0.35', b'"efficiency": 0.3')):
        assert open_bytes(content.replace(old, new), "file").plan is None


def test_a_reading_replaces_the_model_with_no_margin_and_no_scatter_and_new_chargers_add_to_it():
    alone = cover(READ.replace(margin_db=3), max_cost=0)
    assert (alone.received[1:].tolist(), alone.chances[1:].tolist()) == ([0.02, 0.05], [0, 1])
    assert alone.predicted == pytest.approx([4 / 4.09**2, 4 / 8.09**2, 0])
    mended = cover(READ)
    assert (mended.working, mended.cost) == (3, 1)
    assert mended.received[1] == pytest.approx(0.02 + cover(FLOOR.replace(sites=only(mended))).received[1])
    assert solve(READ).to_dict() == solve(FLOOR).to_dict()
    assert cover(READ, chance=0.7).full.all()


def only(plan):
    """The plan's new chargers, installed, and no other site."""
    return replace(plan.scenario.sites.take(plan.bought), installed=True, level=plan.site_levels[plan.bought])


def test_a_reading_is_lost_with_the_chargers_that_give_it():
    pair = make([(0, 0), (8, 0)], [(4, 0), (4, 0), (90, 0)], 0.05, 2000, 4, True, model=RADIO)
    pair = readings.with_readings(pair, {"s1": 0.1, "s2": 0.09, "s3": 0.5})
    assert cover(pair).working == 3
    assert cover(pair, survive=1).full.tolist() == cover(pair, survive=1, chance=0.9).full.tolist() == [1, 0, 0]


@pytest.mark.parametrize("demand", [0.003, 0.05, 0.2])
@pytest.mark.parametrize("chance", [None, 0.9])
def test_behind_a_rectifier_a_reading_is_its_output(demand, chance):
    floor = with_data_sheet(make([(0, 0)], [(4, 0)] * 3, demand, installed=True, units=METRES), SHEET)
    plan = cover(readings.with_readings(floor, {"s1": demand, "s2": 0.9 * demand, "s3": 0}), chance=chance)
    assert (plan.full.tolist(), plan.received.tolist()) == ([True, False, False], [demand, 0.9 * demand, 0])


@pytest.mark.parametrize(
    "edit", [{"x": 1}, {"z": 2}, {"aim_deg": 90}, {"tilt_deg": 10}, {"level": 3}, {"installed": False}, None]
)
def test_readings_lapse_with_a_notice_when_an_installed_charger_changes_in_the_file(edit, tmp_path):
    save(READ, path := tmp_path / "floor.json")
    assert cover(load(path), 0).received[2] == 0.05
    data = json.loads(path.read_text())
    data["sites"][:1] = [data["sites"][0] | edit] if edit else []
    path.write_text(json.dumps(data))
    for _ in range(2):  # Saving does not bring them back.
        with pytest.warns(ScenarioWarning) as notes:
            floor = load(path)
        assert "2 readings are no longer used" in str(notes[0].message)
        assert cover(floor, 0).received[2] == 0
        save(floor, path)


def test_readings_outlast_all_that_leaves_the_installed_chargers_as_they_are():
    moved = move(READ, Selection(sites=("c1",)), 1, 0)
    assert readings.have_lapsed(moved)
    for same in (
        move(moved, Selection(sites=("c1",)), -1, 0),
        move(READ, Selection(sites=("c2",), devices=("s1",)), 1, 0),
        add_points(READ, "sites", [(3, 3)]),
        set_values(READ, "sites", ("c1",), "id", "renamed"),
        set_max_level(READ.replace(data_sheet=DataSheet()), 8),
        converted(converted(READ, Units("ft", "W")), METRES),
    ):
        assert readings.in_force(same)[1:] == pytest.approx([0.02, 0.05])
    assert np.isnan(readings.in_force(move(READ, Selection(devices=("s2",)), 1, 0))).tolist() == [True, True, False]


def test_a_new_reading_replaces_lapsed_ones_and_installing_more_drops_them():
    moved = move(READ, Selection(sites=("c1",)), 1, 0)
    for fresh in (readings.with_readings(moved, {"s1": 0.1}), set_values(moved, "devices", ("s1",), "measured", 0.1)):
        assert np.nan_to_num(readings.in_force(fresh)).tolist() == [0.1, 0, 0]
    more = readings.installed(READ, cover(READ).site_levels)
    assert (more.sites.installed.sum(), np.isnan(more.devices.measured).all()) == (2, True)


@pytest.mark.parametrize(
    ("floor", "given", "message"),
    [
        (FLOOR, {"s9": 1}, "no device with the id 's9'"),
        (FLOOR, {"s1": -60}, "Device 's1': measured must not be negative"),
        (make([(0, 0)], [(1, 1)]), {"s1": 1}, "none is installed"),
    ],
)
def test_a_bad_reading_is_named(floor, given, message):
    with pytest.raises(ScenarioError, match=message):
        readings.with_readings(floor, given)
