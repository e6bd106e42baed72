"""Walls from lines: each weakens a link once, and doorways stay open."""

import dataclasses

import ezdxf
import numpy as np
import pytest
import shapely

from chargerplace import ScenarioError
from chargerplace.drawings import limits
from chargerplace.drawings.dxf import parse, read_dxf
from chargerplace.drawings.size import size_of
from chargerplace.drawings.walls import WallLayer, walls_of
from chargerplace.physics.walls import WallIndex
from chargerplace.scenario.placement import Placement
from tests.drawing_helpers import (
    STYLES,
    crossings,
    drawn,
    random_floor,
    random_links,
    saved,
    segments_of,
    traced,
    true_crossings,
)

TURNS = (0, 30, 45, 101.3)


def solid(thickness, *lines):
    shapes = [shapely.LineString(line).buffer(thickness / 2, cap_style="flat", join_style="mitre") for line in lines]
    return shapely.union_all(shapes)


def counts(shape, links, turn=0, **options):
    placement = Placement(turn_deg=turn, x=7, y=-3)
    return crossings(traced(placement.apply(segments_of(shape)), **options), placement.apply(links)).tolist()


def rooms(lines, least=0.05):
    areas = shapely.get_parts(shapely.union_all(shapely.buffer([shapely.LineString(line) for line in lines], 1e-6)))
    return [room for area in areas for room in map(shapely.Polygon, area.interiors) if room.area > least]


def drawing_of(**layers):
    document = ezdxf.new()
    for name, shape in layers.items():
        for start, end in segments_of(shape).tolist():
            document.modelspace().add_line(start, end, {"layer": name})
    return parse(saved(document))


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("seed", range(4))
def test_links_cross_what_the_centre_lines_say(style, seed):
    rng = np.random.default_rng(seed)
    floor, placement = random_floor(rng), Placement(turn_deg=TURNS[seed], x=seed * 1e5)
    centres = [placement.apply(points) for points, _ in floor]
    lines = traced(placement.apply(drawn(floor, style, rng)))
    links, clear = random_links(rng, centres, 1000)
    wrong = crossings(lines, links) != true_crossings(centres, links)
    assert wrong.mean() < 0.015
    assert wrong[clear].sum() <= 1  # A link may graze the round bay.
    assert len(rooms(lines)) == len(rooms(centres))
    assert shapely.hausdorff_distance(shapely.MultiLineString(lines), shapely.MultiLineString(centres), 0.1) < 0.15
    assert sum(map(len, lines)) < 130


@pytest.mark.parametrize("seed", [*range(10), 34, 98, 136])
def test_no_room_among_scribbles_leaks(seed):
    rng = np.random.default_rng(seed)
    starts = rng.uniform(0, 12, (120, 2))
    segments = np.stack([starts, starts + rng.normal(size=(120, 2)) * rng.choice([0.1, 0.3, 5], (120, 1))], axis=1)
    middles = [shapely.maximum_inscribed_circle(room) for room in rooms(segments)]
    middles = [shapely.get_point(radius, 0) for radius in middles if radius.length > 0.45]
    assert middles
    assert [sum(room.contains(point) for point in middles) for room in rooms(traced(segments))].count(1) == len(middles)


@pytest.mark.parametrize("turn", TURNS)
def test_corners_and_junctions(turn):
    corner = solid(0.2, [(0, 4), (0, 0), (4, 0)])
    assert counts(corner, [[(-1, -1), (1, 1)], [(-1, -1.1), (1, 1)], [(-1, 2), (2, -1)]], turn) == [1, 1, 2]
    tee = solid(0.2, [(-3, 0), (3, 0)], [(0, 0), (0, 3)])
    assert counts(tee, [[(0.05, -1), (0.2, 1)], [(-1, 0.12), (1, 0.12)], [(-1, -0.2), (1, -0.2)]], turn) == [1, 1, 0]
    cross = solid(0.2, [(-3, 0), (3, 0)], [(0, -3), (0, 3)])
    assert counts(cross, [[(-1, -1), (1, 1)], [(-1, -1), (1, 1.1)], [(-1, 0.12), (1, 0.12)]], turn) == [2, 2, 1]


@pytest.mark.parametrize("turn", TURNS)
def test_a_doorway_keeps_its_width(turn):
    faces = shapely.MultiLineString([[(a, y), (b, y)] for a, b in ((0, 2), (2.6, 5)) for y in (0, 0.15)])
    assert counts(faces, [[(x, -1), (x, 1)] for x in (1.99, 2.01, 2.59, 2.61)], turn) == [1, 0, 0, 1]


@pytest.mark.parametrize("thickness", [1e-6, 0.1, 0.3])
def test_a_closet_is_not_a_wall(thickness):
    side = 0.5 + thickness
    floor = solid(thickness, [(2, 0), (4, 0), (4, 3), (0, 3), (0, 0), (3, 0)], [(side, 0), (side, 3)])
    assert counts(floor, [[(-1, 1), (2, 1)], [(side / 2, 1), (side / 2, 2)]], 30) == [2, 0]


def test_thick_walls():
    ring, link = [(2, 0), (6, 0), (6, 5), (0, 5), (0, 0), (3, 0)], [[(-2, 2), (2, 2)]]
    assert counts(solid(0.6, ring) | solid(0.1, [(3, 0), (3, 5)]), link, 30) == [1]
    assert counts(solid(1.0, ring), link) == [1]
    assert counts(solid(1.0, ring), link, thickest=0.4) == [2]
    assert counts(solid(1.0, ring), link, thickest=1.0) == [1]


def test_columns_hatching_and_round_walls_count_once():
    assert counts(shapely.box(0, 0, 0.5, 0.5), [[(-1, -0.9), (1, 1)]]) == [1]
    hatch = [shapely.LineString([(x, -0.1), (x + 0.2, 0.1)]) for x in np.arange(0, 3.8, 0.1)]
    assert counts([solid(0.2, [(0, 0), (4, 0)]), *hatch], [[(1, -1), (3, 1)], [(3, -1), (1, 1)]], 30) == [1, 1]
    tower = shapely.Point(0, 0).buffer(3, 32) - shapely.Point(0, 0).buffer(2.8, 11)
    assert set(counts(tower, [[(0, 0), (5 * np.cos(t), 5 * np.sin(t))] for t in np.arange(0, 6.3, 0.01)])) == {1}


def test_layers_give_their_materials_and_overlaps_count_once():
    drawing = drawing_of(
        OUTER=solid(200, [(0, 0), (6000, 0)]),
        INNER=[solid(100, [(3000, 100), (3000, 4000)]), shapely.LineString([(0, 115), (2000, 115)])],
    )
    walls = walls_of(drawing, [WallLayer("outer", 12, "Concrete"), WallLayer("inner", 2, "Drywall")], "mm", "cm")
    assert [(wall.material, wall.loss_db) for wall in walls] == [("Drywall", 2), ("Concrete", 12)]
    links = np.array([(100, -100, 100, 100), (200, 100, 400, 100), (200, 12, 400, 12), (302, -50, 320, 50)], float)
    assert WallIndex(walls).loss(links, 1e-6).tolist() == [12, 2, 2, 12]
    assert np.allclose(sorted(walls[0].points), [(300, 0), (300, 400)], atol=0.01)


def test_refusals(monkeypatch):
    drawing, layers = drawing_of(A=solid(0.2, [(0, 0), (60, 0)])), [WallLayer("A")]
    assert walls_of(drawing, [], "m", "m") == ()
    with pytest.raises(ScenarioError, match="unit of length is not known"):
        walls_of(drawing, layers, "", "m")
    with pytest.raises(ScenarioError, match=r"metres of line.*Check the drawing's unit"):
        walls_of(drawing, layers, "km", "m")
    with pytest.raises(ScenarioError, match="large enough to be a wall"):
        walls_of(drawing, layers, "mm", "m")
    with pytest.raises(ScenarioError, match="loss in dB must not be negative"):
        WallLayer("A", -1)
    monkeypatch.setattr(limits, "WALL_POINTS", 7)
    with pytest.raises(ScenarioError, match="points on the walls' layers"):
        walls_of(drawing, layers, "m", "m")


def test_a_real_house_at_any_turn(reference):
    drawing = read_dxf((reference / "data" / "house.dxf").read_bytes())
    layer, size = drawing.layer("a-wall"), size_of(drawing)
    assert drawing.likely_walls() == (layer.name,)
    assert (drawing.unit, size.plausible[0], size.doubt("in")) == ("mm", "in", "")
    assert "inches" in size.doubt("mm")

    # Away from ends and corners, a link through a wall meets two parallel lines close together, or a single one.
    faces = layer.segments * 0.0254
    links, clear = random_links(np.random.default_rng(0), list(faces), 3000, clear=0.15)
    links, truth = links[clear], []
    drawn_lines, heading = shapely.linestrings(faces), np.angle((faces[:, 1] - faces[:, 0]) @ [1, 1j])
    for link in shapely.linestrings(links):
        walls = []
        for k in np.flatnonzero(shapely.intersects(link, drawn_lines)):
            near = (other for other in walls if link.intersection(drawn_lines[k]).distance(drawn_lines[other]) < 0.3)
            if not any(abs(np.sin(heading[k] - heading[other])) < 0.05 for other in near):
                walls.append(k)
        truth.append(len(walls))
    assert len(truth) > 500 and max(truth) > 3
    for turn in (Placement(), Placement(turn_deg=30)):
        turned = dataclasses.replace(drawing, layers=(dataclasses.replace(layer, points=turn.apply(layer.points)),))
        lines = [np.array(wall.points) for wall in walls_of(turned, [WallLayer("A-WALL")], "in", "m")]
        assert crossings(lines, turn.apply(links)).tolist() == truth
        assert sum(map(len, lines)) < len(faces)
