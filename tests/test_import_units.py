"""The user's numbers keep their meaning where two units meet."""

import numpy as np
import pytest

from chargerplace import Scenario, ScenarioError, load, save
from chargerplace.cli.main import main
from chargerplace.importing.guided import with_hardware_of
from chargerplace.importing.questions import Question
from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.hardware import with_data_sheet
from chargerplace.scenario.model import Antenna
from chargerplace.scenario.units import Units
from tests.helpers import make
from tests.import_files import imported, points

REAL = with_data_sheet(Scenario(), DataSheet())
PLAIN = make([(0, 0)], [(10, 0)])


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Import a file of devices with these flags. Gives the scenario, or None after a refusal, and the messages."""
    monkeypatch.chdir(tmp_path)
    save(REAL, "real.json")
    save(PLAIN, "plain.json")

    def call(content, flags):
        (tmp_path / "d.csv").write_text(content, encoding="utf-8")
        code = main(["import", "--devices", "d.csv", "-o", "out.json", *flags.split()])
        return None if code else load("out.json"), capsys.readouterr().err

    return call


@pytest.mark.parametrize(
    ("content", "unit", "xy"),
    [
        ("x;y\n1,5 m;250cm\n0;2 metres\n", "m", [[1.5, 2.5], [0, 2]]),
        ("x\ty\n3' - 6\"\t-2'-3\"\n4'\t1' 4 1/2\"\n", "ft", [[3.5, -2.25], [4, 1.375]]),
        ("a,1 ft 6 in,6 in\nb,2 ft,1 yd\n", "ft", [[1.5, 0.5], [2, 3]]),
        ("x (in millimetres),y [Inches]\n1 cm,1\n5,2\n", "mm", [[10, 25.4], [5, 50.8]]),
    ],
)
def test_units_in_cells_and_headings(content, unit, xy):
    result = points(content)
    assert (result.units.length, result.xy) == (unit, pytest.approx(np.array(xy)))


def test_powers_in_cells():
    result = points("x,y,demand\n0,0,50 uW\n1,1,0.2 mW\n")
    assert (result.units.power, result.values["demand"]) == ("µW", pytest.approx([50, 200]))
    with pytest.raises(ScenarioError, match="demand must be a number, not '5 m'"):
        points("x,y,demand\n0,0,5 m\n")


def test_the_flags_convert_into_real_hardware(run):
    scenario, _ = run("x,y\n10,0\n", "--add-to real.json --unit feet --power-unit uW --demand 50 --budget 3e6")
    assert [scenario.devices.xy[0, 0], *scenario.devices.demand, scenario.budget] == pytest.approx([3.048, 0.05, 3000])
    assert (scenario.model, scenario.units, scenario.data_sheet) == (REAL.model, REAL.units, REAL.data_sheet)


def test_the_flags_name_the_units_of_a_new_scenario(run):
    scenario, _ = run("x,y,need\n10,0,7\n", "--unit ft --power-unit mW")
    assert (scenario.units, scenario.devices.xy[0, 0], scenario.devices.demand[0]) == (Units("ft", "mW"), 10, 7)


def test_a_file_without_units_is_said_to_be_in_the_scenarios(run):
    scenario, message = run("x,y,need\n10,0,7\n", "--add-to real.json")
    assert (scenario.devices.xy[0, 0], scenario.devices.demand[0], scenario.budget) == (10, 7, REAL.budget)
    assert "read as m, like the scenario's" in message
    assert "read as mW, like the scenario's" in message


@pytest.mark.parametrize(
    ("content", "flags", "words"),
    [
        ("x (ft),y (ft)\n1,2\n", "--unit m", "'x (ft)' says ft, but the unit was given as m"),
        ("x,y,demand_W\n1,2,3\n", "--power-unit mW", "says W"),
        ("lon,lat\n8,47\n", "--unit ft", "become metres, not ft"),
        ("x (px),y (px)\n1,2\n", "--add-to real.json", "Use --unit"),
        ("x,y,demand (kW)\n1,2,3\n", "--add-to real.json", "Use --power-unit"),
        ("x (ft),y (ft)\n1,2\n", "--add-to plain.json", "Use --scenario-unit"),
        ("x,y,demand (W)\n1,2,3\n", "--add-to plain.json", "Use --scenario-power-unit"),
        ("x,y\n1,2\n", "--add-to real.json --scenario-unit ft", "The scenario is in m"),
        ("x,y\n1,2\n", "--heights", "No height column"),
    ],
)
def test_a_doubt_or_a_contradiction_is_refused(run, content, flags, words):
    scenario, message = run(content, flags)
    assert scenario is None
    assert words in message


def test_naming_the_scenarios_unit_changes_none_of_its_numbers(run):
    scenario, _ = run("x (ft),y (ft)\n10,0\n", "--add-to plain.json --scenario-unit m")
    assert scenario.devices.xy[:, 0] == pytest.approx([10, 3.048])
    assert (scenario.units.length, scenario.model, scenario.budget) == ("m", PLAIN.model, PLAIN.budget)


def test_hardware_in_feet_keeps_its_reach_among_longitudes_and_latitudes():
    feet = with_data_sheet(Scenario(units=Units("ft", "mW")), DataSheet())
    scenario = imported("lat,long\n47,8\n", base=feet).scenario
    assert (scenario.units, scenario.model.radius(4)) == (REAL.units, pytest.approx(REAL.model.radius(4)))
    with pytest.raises(Question, match="'paces', which is not a known unit"):
        imported("lat,long\n47,8\n", base=Scenario(model=feet.model, units=Units("paces", "")))


def test_more_levels_do_not_raise_a_data_sheets_top_power():
    scenario = imported("x,y\n0,0\n", "x,y,level\n1,1,8\n", REAL).scenario
    assert (scenario.model.max_level, scenario.model.p_min * 8) == (8, REAL.data_sheet.transmit_mw)


def test_a_budget_that_was_set_stays():
    assert imported("x,y\n0,0\n", base=Scenario(budget=123)).scenario.budget == 123


def test_keeping_the_model_keeps_all_of_the_hardware():
    parts = {"antenna": Antenna(60), "margin_db": 3, "scatter_db": 4.5, "charger_cost": 250, "currency": "€"}
    used = REAL.replace(sites=PLAIN.sites, devices=PLAIN.devices, budget=5, description="Old", **parts)
    assert with_hardware_of(used, "New") == REAL.replace(name="New", **parts)
