"""What the release f55df32 offered keeps working. The fixtures were written by that release, and are never edited."""

import inspect
import json
import shutil

import pytest

import chargerplace
from chargerplace import Model, Scenario, load, solve
from chargerplace.cli.main import main, parser
from chargerplace.files import links
from chargerplace.files.documents import open_file
from chargerplace.files.exports import tables_of
from chargerplace.planning.settings import Settings
from chargerplace.solvers.registry import ALGORITHMS
from chargerplace.ui.core.autosave import Autosave
from tests.helpers import ROOT

RELEASE = ROOT / "tests" / "fixtures" / "release-1"
WARD = RELEASE / "ward.json"
LINK = (RELEASE / "link.txt").read_text().strip()
RESULTS = json.loads((RELEASE / "results.json").read_text())
CALLS = {
    chargerplace.load: "path",
    chargerplace.save: "scenario path",
    chargerplace.solve: "scenario algorithm * level fixed_levels time_limit seed previous max_changes",
    chargerplace.cover: "scenario max_cost time_limit seed",
    chargerplace.sweep: "vary values * study size repeats seed",
    chargerplace.plot: "plan * heatmap",
    Scenario.from_arrays: "* sites devices demand budget model levels site_ids device_ids name",
    Model: "alpha beta p_min p_th max_level",
    Model().radius: "level",
}
"""Of this release and of 1de3d4a."""
COMMANDS = [
    "app fig4a --port 8000 --no-browser",
    "solve s --algorithm gpa --level 2 --fixed-levels --budget 1 --time-limit 1 --seed 1 --json",
    "compare s --time-limit 1 --json",
    "report s -o r",
    "report s --output r",
    "import --devices d --sites s -o o --demand 1 --budget 1 --radius auto --add-to a --encoding e --decimal comma",
    "import --devices d --output o --radius 2 --replace-in a --device-column x=1 --site-column id=none --decimal point",
    "import --devices d -o o --device-sheet a --site-sheet b",
]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copy(RELEASE / "floor.json", tmp_path)
    monkeypatch.chdir(tmp_path)
    yield tmp_path
    ALGORITHMS.pop("climb", None)


def test_the_manuals_programs_run_as_they_were_written(folder):
    namespace = {}
    exec((RELEASE / "manual.txt").read_text(), namespace)
    assert namespace["figure"].data
    assert solve(load("floor.json"), "climb").levels == {"c1": 1}


@pytest.mark.parametrize("call", CALLS, ids=lambda call: call.__name__)
def test_every_argument_is_still_taken(call):
    by_position, _, by_name = (part.split() for part in CALLS[call].partition("*"))
    signature = inspect.signature(call)
    assert list(signature.bind_partial(*by_position).arguments) == by_position
    assert signature.bind(**dict.fromkeys(by_position + by_name)).arguments.keys() == {*by_position, *by_name}


@pytest.mark.parametrize("algorithm", RESULTS)
def test_every_algorithm_gives_the_same_result(algorithm, capsys):
    expected, plan = dict(RESULTS[algorithm]), solve(load(WARD), algorithm)
    assert main(["solve", str(WARD), "--algorithm", algorithm, "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == plan.to_dict()
    assert plan.to_dict().keys() == expected.keys()
    assert plan.levels == expected.pop("levels")
    assert {name: getattr(plan, name) for name in expected} == pytest.approx(expected)
    assert len(plan.received) == len(plan.utility) == 50
    assert plan.scenario.replace(name="a", budget=1, model=Model()).budget == 1


@pytest.mark.parametrize("line", COMMANDS)
def test_every_flag_is_still_taken(line):
    assert callable(parser().parse_args(line.split()).run)


@pytest.mark.parametrize(
    "name", ["warehouse", "hospital-ward", "greenhouse", "paper-small", "paper-large", "fig4a", "fig4b"]
)
def test_every_sample_is_still_there(name, capsys):
    assert main(["solve", name, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["proven_optimal"]


def test_a_file_opens_with_its_settings_manual_plan_and_plan():
    opened = open_file(WARD)
    assert opened.notes == []
    assert opened.document.settings == Settings("exact", 3, True, 20, 5)
    assert (opened.document.manual, opened.document.manual_on) == ({"c1": 2, "c7": 4}, True)
    assert opened.plan.levels == json.loads(WARD.read_text())["plan"]["levels"]
    assert opened.plan.proven_optimal


def test_a_share_link_opens():
    opened = links.unpack(LINK)
    assert (opened.notes, opened.document.scenario) == ([], load(WARD))
    assert (opened.document.settings, opened.document.manual) == (Settings("gpa", 2), {"c1": 2})


def test_an_autosave_comes_back(state_folder):
    visitor, tab = "a" * 32, "b" * 8
    (state_folder / visitor).mkdir(parents=True)
    shutil.copy(WARD, state_folder / visitor / f"{tab}.json")
    restored = Autosave(visitor, tab).restore()
    assert (restored.document, restored.plan.levels) == (open_file(WARD).document, open_file(WARD).plan.levels)


def test_exported_columns_keep_their_places():
    tables = tables_of(solve(load(ROOT / "tests" / "fixtures" / "version-1.json")))
    assert ",".join(tables["chargers"]).startswith("id,x,y,level,power,radius,devices_reached,installed,lon,lat")
    assert ",".join(tables["devices"]).startswith("id,x,y,demand,received,utility,wasted,share_met,why_short,lon,lat")
