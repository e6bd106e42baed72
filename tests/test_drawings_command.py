"""`import --walls`, from a drawing to a scenario."""

import json

import ezdxf
import numpy as np
import pytest
import shapely

from chargerplace import load
from chargerplace.cli.main import main
from chargerplace.scenario.rooms import room_names
from tests.drawing_helpers import FLAT, crossings, pdf, segments_of, sheet, solid, stream

LINKS = [[(7, 3), (9, 3.1)], [(7, 4.45), (9, 4.45)], [(0, 7), (12, 7.5)]]


@pytest.fixture
def run(tmp_path, in_process, capsys, monkeypatch):
    monkeypatch.setattr("chargerplace.drawings.pdf.LONGEST_SIDE", 800)

    def imported(data, *flags):
        (tmp_path / "plan").write_bytes(data)
        code = main(["import", "--walls", str(tmp_path / "plan"), *flags, "-o", str(tmp_path / "floor.json")])
        return None if code else load(tmp_path / "floor.json"), capsys.readouterr().err

    return imported


def counts(scenario, links):
    return crossings([np.array(wall.points) for wall in scenario.walls], links).tolist()


def test_a_page_at_the_scale_that_it_states(run):
    scenario, notes = run(pdf(sheet(FLAT, b"Scale 1:100", b"Lounge"), size=(842, 595)))
    assert counts(scenario, LINKS) == [1, 0, 2]
    assert "1:100 was read from the sheet" in notes and "'1.2 pt black'" in notes and "12.3 × 8.3 m" in notes
    assert room_names(scenario.rooms, np.array([(5, 5)])) == ["Lounge"] and len(scenario.rooms) == 3
    assert scenario.floor_plan.frame.bounds == pytest.approx((1.5, 0.5, 14.5, 9.5), abs=0.15)


def test_another_page_takes_the_place_of_the_first(run, tmp_path):
    data = pdf(sheet(FLAT, b"Ground floor"), sheet(solid(0.2, [(0, 0), (9, 0)]), b"First floor"), size=(842, 595))
    first, notes = run(data, "--scale", "1:100")
    assert first.storey == "Ground floor" and "page 1 of 2" in notes
    flags = "--add-to", str(tmp_path / "floor.json"), "--page", "2", "--scale", "1:200", "--wall-layer", "1.2"
    second, _ = run(data, *flags, "--wall-height", "1.2=6 ft")
    (wall,) = second.walls
    assert (second.storey, second.rooms, wall.height) == ("First floor", (), pytest.approx(1.8288))
    assert np.array(sorted(wall.points)) == pytest.approx(np.array([(4, 2), (22, 2)]), abs=0.02)


SCAN = stream(b"\xff\x00", b"/Subtype/Image/Width 2/Height 1/ColorSpace/DeviceGray/BitsPerComponent 8")


@pytest.mark.parametrize(
    ("data", "flags", "words"),
    [
        (pdf(sheet(FLAT), size=(842, 595)), [], ["does not state its scale", "--scale"]),
        (pdf(sheet(FLAT, b"1:100", b"1:20"), size=(842, 595)), [], ["1:100 or 1:20", "--scale"]),
        (pdf(sheet(FLAT, b"Scale 1:10"), size=(842, 595)), ["--wall-layer", "1.2"], ["unlikely", "--scale"]),
        (pdf(sheet(shapely.box(0, 0, 9, 6)), size=(842, 595)), ["--scale", "100"], ["'0.2 pt black'", "--wall-layer"]),
        (pdf(b"q 200 0 0 100 0 0 cm /X Do Q", page=b"/Resources<</XObject<</X 3 0 R>>>>", extra=SCAN), [], ["scan"]),
        (pdf(sheet(FLAT)), ["--page", "0"], ["The page"]),
    ],
    ids=["no scale", "two scales", "odd scale", "no clear style", "scan", "page"],
)
def test_a_doubt_is_a_question(run, data, flags, words):
    scenario, message = run(data, *flags)
    assert scenario is None and all(word in message for word in words), message


@pytest.mark.parametrize(("code", "metres"), [(21, 1200 / 3937), (14, 0.1)])
def test_survey_feet_and_decimetres(run, tmp_path, code, metres):
    document, far = ezdxf.new(units=code), np.array([600_000, 200_000])
    for start, end in (segments_of(FLAT) + far) / metres:
        document.modelspace().add_line(start, end, {"layer": "WALLS"})
    document.saveas(tmp_path / "plan.dxf")
    scenario, _ = run((tmp_path / "plan.dxf").read_bytes())
    corners = np.vstack([wall.points for wall in scenario.walls])
    assert (*corners.min(axis=0), *np.ptp(corners, axis=0)) == pytest.approx((*far, 12, 8), abs=0.02)


def test_the_reference_drawings(run, reference, monkeypatch):
    monkeypatch.chdir(folder := reference / "cases" / "logs-and-drawings")
    cases = map(json.loads, (folder / "expected.jsonl").read_text(encoding="utf-8").splitlines())
    for case in (case for case in cases if case["file"].endswith(".dxf")):
        flags, right = [flag for flag in case["args"] if flag not in ("--walls", "FILE")], case["right"]
        scenario, message = run((folder / case["file"]).read_bytes(), *flags, "--demand", "0.02")
        if "refusal_names" in right:
            assert scenario is None and right["refusal_names"] in message
        else:
            links = np.array(right["links"])
            assert counts(scenario, links[:, :4]) == links[:, 4].tolist(), case["file"]
