"""What the release 1de3d4a added keeps working. The fixtures were written by that release, and are never edited."""

import json
import shutil
from dataclasses import asdict

import pytest

import chargerplace
from chargerplace import Scenario, load
from chargerplace.cli.main import main, parser
from chargerplace.files import links
from chargerplace.files.documents import document_bytes, open_file
from chargerplace.files.exports import tables_of
from chargerplace.scenario.presets import PRESETS
from chargerplace.scenario.units import Units
from chargerplace.solvers.registry import ALGORITHMS
from chargerplace.ui.core.autosave import Autosave
from tests.helpers import ROOT

RELEASE = ROOT / "tests" / "fixtures" / "release-2"
LINK = (RELEASE / "link.txt").read_text().strip()
RESULTS = json.loads((RELEASE / "results.json").read_text())


def assert_same_result(found, expected):
    assert found.keys() >= expected.keys()
    assert found["levels"] == expected["levels"]
    assert all(found[key] == pytest.approx(expected[key]) for key in expected.keys() - {"levels"}), found


def test_the_manuals_programs_run_as_they_were_written(tmp_path, monkeypatch):
    shutil.copy(RELEASE.with_name("release-1") / "floor.json", tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(ALGORITHMS, "climb", None)
    del ALGORITHMS["climb"]  # The example adds it, and the patch takes it out again.
    namespace = {}
    exec((RELEASE / "manual.txt").read_text(), namespace)
    assert namespace["cheapest"].cost == 250 * len(namespace["cheapest"].levels)


@pytest.mark.parametrize("command", RESULTS["flags"])
def test_every_flag_is_still_offered(command, capsys):
    with pytest.raises(SystemExit):
        parser().parse_args([command, "--help"])
    assert set(RESULTS["flags"][command].split()) <= set(capsys.readouterr().out.replace(",", " ").split())


@pytest.mark.parametrize("line", RESULTS["commands"])
def test_commands_give_the_same_results(line, monkeypatch, capsys):
    monkeypatch.chdir(RELEASE)
    assert main([*line.split(), "--json"]) == 0
    assert_same_result(json.loads(capsys.readouterr().out), RESULTS["commands"][line])


@pytest.mark.parametrize("name", RESULTS["plans"])
def test_a_file_and_an_autosave_open_whole(name, state_folder):
    path, visitor, tab = RELEASE / f"{name}.json", "a" * 32, "b" * 8
    (state_folder / visitor).mkdir(parents=True)
    shutil.copy(path, state_folder / visitor / f"{tab}.json")
    for opened in (open_file(path), Autosave(visitor, tab).restore()):
        assert opened.notes == []
        assert_same_result(opened.plan.to_dict(), RESULTS["plans"][name])
        assert json.loads(document_bytes(opened.document, opened.plan)) == json.loads(path.read_text())
    for table, columns in tables_of(opened.plan).items():
        assert ",".join(columns).startswith(RESULTS["columns"][name][table])


def test_a_share_link_opens():
    opened = links.unpack(LINK)
    assert (opened.notes, opened.document) == ([], open_file(RELEASE / "cover.json").document)
    assert load(RELEASE / "cover.json") == opened.document.scenario


@pytest.mark.parametrize("name", RESULTS["presets"])
def test_the_presets_keep_their_meaning(name):
    scenario, expected = PRESETS[name].applied(Scenario(units=Units("m", "mW"))), RESULTS["presets"][name]
    assert asdict(scenario.model) == pytest.approx(expected["model"])
    assert (scenario.antenna and scenario.antenna.beam_deg) == expected["beam_deg"]
    assert (scenario.margin_db, scenario.data_sheet.rectifier) == (expected["margin_db"], ())


def test_a_sweep_keeps_its_columns_and_algorithms():
    table = chargerplace.sweep("devices", [10], repeats=1)
    assert list(table.columns)[: len(RESULTS["sweep"]["columns"])] == RESULTS["sweep"]["columns"]
    assert set(table["algorithm"]) >= set(RESULTS["sweep"]["algorithms"])
