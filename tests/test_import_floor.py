"""Hardware presets and walls on the command line."""

import io

import ezdxf
import ezdxf.transform
import numpy as np
import pytest
import shapely

from chargerplace import Scenario, cover, load, save
from chargerplace.cli.main import main
from chargerplace.drawings.dxf import parse
from chargerplace.drawings.export import WALLS, plan_dxf
from chargerplace.scenario import lining_up
from chargerplace.scenario.presets import PRESETS, preset_in_use
from chargerplace.scenario.units import Units
from tests.drawing_helpers import saved

pytestmark = pytest.mark.usefixtures("in_process")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Import with these flags. Gives the scenario, or None after a refusal, and the messages."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "tags.csv").write_text("id,x,y\na,2,2\nb,18,10\n")
    (tmp_path / "needs.csv").write_text("id,x,y,demand\na,2,2,40\nb,18,10,60\n")
    document = ezdxf.new(units=4)
    for x, layer in ((0, "A-WALL"), (20, "Glass")):
        document.modelspace().add_line((x, 0), (x, 12), dxfattribs={"layer": layer})
    (tmp_path / "plan.dxf").write_bytes(saved(document))

    def call(flags):
        failed = main(["import", *(flags.split() if isinstance(flags, str) else flags), "-o", "out.json"])
        return None if failed else load("out.json"), capsys.readouterr().err

    return call


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_comes_to_the_files_units_and_says_what_is_assumed(run, name):
    scenario, notes = run(f"--devices needs.csv --hardware {name} --unit ft --power-unit uW")
    assert (preset_in_use(scenario), scenario.units, PRESETS[name].sheet.doubt) == (name, Units("ft", "µW"), None)
    assert (scenario.devices.xy[1].tolist(), scenario.devices.demand.tolist()) == ([18, 10], [40, 60])
    assert scenario.model.radius(4) * 0.3048 == pytest.approx(PRESETS[name].sheet.model(4).radius(4))
    assert scenario.model.levels_in(scenario.budget) >= 4
    assert all(words in notes for words in ("Assumed:", "second-hand", "--height"))


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("--devices tags.csv --hardware powercast", "Use --unit"),
        ("--devices needs.csv --hardware powercast --unit m", "Use --power-unit"),
        ("--devices tags.csv --hardware powercast --unit m --demand 50", "Use --power-unit"),
        ("--devices tags.csv --hardware powercast --unit m --radius 9", "--radius"),
        ("--replace-in paper-small --hardware powercast", "Use --scenario-unit"),
        ("--devices tags.csv --unit m --walls plan.dxf", "Use --wall-unit"),
        ("--devices tags.csv --walls plan.dxf --wall-unit m", "Use --unit"),
        ("--add-to paper-small --walls plan.dxf --wall-unit m", "Use --scenario-unit"),
        ("--devices tags.csv --unit m --walls plan.dxf --wall-layer doors", "'Glass'"),
        ("--devices tags.csv --unit m --walls tags.csv", "not a DXF"),
        ("--devices tags.csv --wall-loss 0", "--walls"),
    ],
)
def test_a_refusal_names_the_way_out(run, flags, named):
    scenario, message = run(flags)
    assert (scenario, named in message) == (None, True), message


def test_walls_alone_are_converted_and_replace_those_of_an_earlier_drawing(run):
    before = run("--devices tags.csv --unit ft")[0]
    scenario, _ = run("--add-to out.json --walls plan.dxf --wall-unit m --wall-layer a-wall --wall-layer glass")
    assert (scenario.devices, scenario.sites, scenario.budget) == (before.devices, before.sites, before.budget)
    assert sorted(wall.points[0][0] for wall in scenario.walls) == pytest.approx([0, 20 / 0.3048], abs=0.01)
    scenario, notes = run("--replace-in out.json --walls plan.dxf --wall-unit m --wall-loss 7")
    assert ([wall.loss_db for wall in scenario.walls], "earlier drawing" in notes) == ([7], True)


def test_two_faces_far_apart_are_one_wall_once_the_thickness_is_given(run):
    document = ezdxf.new()
    for x in (10, 11):
        document.modelspace().add_line((x, 0), (x, 12), dxfattribs={"layer": "WALL"})
    document.saveas("thick.dxf")
    flags = "--devices tags.csv --unit m --walls thick.dxf --wall-unit m"
    assert [len(run(flags + more)[0].walls) for more in ("", " --wall-thickness 1.2")] == [2, 1]


def test_walls_into_a_scenario_without_points(run):
    save(Scenario(), "empty.json")
    scenario, _ = run("--add-to empty.json --walls plan.dxf --wall-unit ft")
    assert (scenario.units.length, len(scenario.sites)) == ("m", 0)
    assert shapely.LineString(scenario.walls[0].points).length == pytest.approx(12 * 0.3048, abs=0.02)


def test_the_public_house_goes_back_onto_its_drawing(run, reference, tmp_path):
    turn = 30
    document = ezdxf.readfile(reference / "data" / "house.dxf")
    ezdxf.transform.z_rotate(document.modelspace(), np.radians(turn))
    (tmp_path / "house.dxf").write_bytes(content := saved(document))
    flags = "--devices tags.csv --unit m --hardware all-round --walls house.dxf --wall-layer A-WALL"
    assert "--wall-unit in" in run(flags)[1]
    scenario, notes = run(f"{flags} --wall-unit in")
    assert "Line it up" in notes
    moved = lining_up.move_sheet(lining_up.centred(scenario), "drawing", lining_up.about(np.array([9, 5]), 1, -turn))
    exported = ezdxf.read(io.StringIO(plan_dxf(cover(moved)).decode())).modelspace().query(f'*[layer=="{WALLS}"]')
    ours = shapely.MultiLineString([line.get_points("xy") for line in exported])
    theirs = shapely.multilinestrings(parse(content).layer("A-WALL").segments)
    assert ours.within(theirs.buffer(8))  # Inches.
    assert 0.4 < ours.length / theirs.length < 0.55
