"""Placements, and a plan written as DXF and read back."""

import io
import re

import ezdxf
import numpy as np
import pytest

import chargerplace
from chargerplace import Scenario, ScenarioError
from chargerplace.drawings import export
from chargerplace.drawings.dxf import parse
from chargerplace.scenario.ground import DrawingFrame, Wall, Zone
from chargerplace.scenario.model import Antenna
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.points import Devices, Sites

AWKWARD = ["100%%d", "a^Jb^", r"\U+0041\M+1", "%<x>%", "Süd 墙 50%"]


@pytest.mark.parametrize("seed", range(5))
def test_placements_compose_invert_and_match(seed):
    rng = np.random.default_rng(seed)
    first, second = (Placement(rng.uniform(0.01, 50), *rng.uniform(-720, 720, 3)) for _ in range(2))
    xy = rng.uniform(-9, 9, (5, 2))
    assert np.allclose(first.then(second).apply(xy), second.apply(first.apply(xy)))
    assert np.allclose(first.inverse().apply(first.apply(xy)), xy)
    assert np.allclose(Placement.matching(xy[:2], first.apply(xy[:2])).apply(xy), first.apply(xy))


def test_placements_are_checked():
    assert Placement(turn_deg=360) == Placement().inverse() == Placement()
    assert Placement(turn_deg=-180) == Placement(turn_deg=180)
    with pytest.raises(ScenarioError, match="same place"):
        Placement.matching([(1, 1), (1, 1)], [(0, 0), (1, 0)])
    with pytest.raises(ScenarioError, match="scale must be above 0"):
        Placement(scale=0)


def shown(text):
    """What a CAD program displays for a line of text."""
    codes = {"%%%": "%", "^ ": "^"}
    return re.sub(r"%%.|\^.|\\U\+(\w{4})", lambda m: chr(int(m[1], 16)) if m[1] else codes.get(m[0], "?"), text)


def read_back(data):
    document = ezdxf.read(io.StringIO(data.decode()))
    assert not document.audit().has_errors
    return document, lambda layer: list(document.modelspace().query(f'*[layer=="{layer}"]'))


def test_the_plan_goes_back_in_the_drawings_coordinates():
    scenario = Scenario(
        sites=Sites.at([(10, 20), (280, 280)], ids=["a^b", "far"], z=2.5, aim_deg=300, tilt_deg=10),
        devices=Devices.at([(12 + k, 10) for k in range(5)], ids=AWKWARD, z=1),
        walls=(Wall(((0, 0), (5, 0), (5, 1))),),
        zones=(Zone(((50, 50), (60, 50), (60, 60)), "%%uLift"),),
        antenna=Antenna(120),
        budget=100,
        drawing=DrawingFrame(Placement(1000, 90, 5e5, 0).inverse(), unit_code=4),
    )
    plan = chargerplace.solve(scenario, "tca")
    document, on = read_back(export.plan_dxf(plan))
    assert document.units == 4
    (charger,) = on(export.CHARGERS)
    assert (charger.dxf.insert, charger.dxf.rotation) == ((480_000, 10_000, 0), 30)
    values = {one.dxf.tag: shown(one.dxf.text) for one in charger.attribs}
    assert values == {"ID": "a^b", "LEVEL": str(plan.levels["a^b"]), "HEIGHT": "2500", "AIM": "30", "TILT": "10"}
    assert [one.dxf.insert for one in on(export.DEVICES)] == [(490_000, 12_000 + 1000 * k, 0) for k in range(5)]
    assert [shown(one.get_attrib_text("ID")) for one in on(export.DEVICES)] == AWKWARD
    assert on(export.WALLS)[0].get_points("xy") == [(500_000, 0), (500_000, 5000), (499_000, 5000)]
    (zone,) = on(export.ZONES)
    assert (zone.closed, zone.get_points("xy")) == (True, [(450_000, 50_000), (450_000, 60_000), (440_000, 60_000)])
    assert [shown(one.dxf.text) for one in on(export.LABELS)] == ["%%uLift"]


def test_coverage_is_true_to_scale_and_nothing_moves_by_default():
    plan = chargerplace.solve(Scenario.from_arrays(sites=[(3, 4)], devices=[(40, 4)], demand=1, budget=100), "tca")
    drawing = parse(export.plan_dxf(plan))
    (ring,) = drawing.layer(export.COVERAGE).paths
    assert np.allclose(np.hypot(*(ring - (3, 4)).T), plan.scenario.model.radius(2))
    assert (drawing.unit, ring[0].tolist()) == ("", ring[-1].tolist())


def test_an_empty_plan():
    document, _ = read_back(export.plan_dxf(chargerplace.solve(Scenario(), "tca")))
    assert len(document.modelspace()) == 0
