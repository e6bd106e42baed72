"""Walls from lines: each weakens a link once, and doorways stay open."""

import dataclasses

import ezdxf
import numpy as np
import pytest
import shapely

from chargerplace import ScenarioError
from chargerplace.drawings import limits
from chargerplace.drawings.dxf import parse
from chargerplace.drawings.size import size_of
from chargerplace.drawings.symbols import cleared
from chargerplace.drawings.walls import WallLayer, walls_of
from chargerplace.physics.walls import WallIndex
from chargerplace.scenario.placement import Placement
from tests.drawing_helpers import (
    FLAT,
    STYLES,
    crossings,
    drawn,
    random_floor,
    random_links,
    saved,
    segments_of,
    solid,
    traced,
    true_crossings,
)

TURNS = (0, 30, 45, 101.3)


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


@pytest.mark.parametrize(("style", "seed"), [(style, k % 4) for k, style in enumerate(STYLES * 2)])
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


@pytest.mark.parametrize("seed", [0, 34, 98, 136])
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


@pytest.mark.parametrize("thickness", [0.45, 0.6, 0.85, 1.2])
@pytest.mark.parametrize("style", ["outline", "boxes", "no jambs"])
def test_masonry_counts_once_and_keeps_its_doorways(thickness, style):
    ring = [(4.8, 0), (12, 0), (12, 8), (0, 8), (0, 0), (4, 0)]
    masonry, half = solid(thickness, ring), thickness / 2
    if style == "boxes":
        masonry = [
            masonry & shapely.box(*box) for box in ((-2, -2, half, 9), (half, -2, 14, half), (half, half, 14, 9))
        ]
    if style == "no jambs":
        thickness = min(thickness, 0.9)
        masonry = [shapely.LineString(ring).offset_curve(side * thickness / 2, join_style="mitre") for side in (1, -1)]
    partitions = [solid(0.1, [(6, half), (6, 8 - half)]), shapely.LineString([(9, half), (9, 8 - half)])]
    links = [[(-2, 3), (2, 3)], [(4.4, -2), (4.4, 2)], [(7, -2), (7.1, 10)], [(5, 4), (10, 4)]]
    assert counts([*np.ravel(masonry), *partitions], links, 30) == [1, 0, 2, 2]


def test_a_corridor_between_single_lines_is_no_masonry():
    sides = [[(x + 0.9, y), (x + 4, y)] for x in (0, 4, 8) for y in (4, 4.9)]
    partitions = [[(x, a), (x, b)] for x in (2, 6, 10) for a, b in ((0, 4), (4.9, 9))]
    floor = [shapely.box(0, 0, 12, 9), *shapely.linestrings(sides + partitions)]
    assert counts(floor, [[(3, 2), (3, 7)], [(0.5, 4.4), (11, 4.5)]]) == [2, 0]


def swing(kind, opening, width=0.9):
    """A door at the origin that is shut along +x."""
    turns = np.exp(1j * np.radians(np.linspace(0, opening, 9)))
    arc = width * np.column_stack([turns.real, turns.imag])
    leaf = shapely.LineString([(0, 0), arc[-1]])
    return {
        "arc": [shapely.LineString(arc)],
        "arc and leaf": [shapely.LineString(arc), leaf],
        "arc and thick leaf": [shapely.LineString(arc), leaf.buffer(0.04, single_sided=True)],
        "sector": [shapely.Polygon([(0, 0), *arc])],
        "diagonal": [shapely.LineString(arc[[0, -1]]), leaf],
        "diagonal and thick leaf": [shapely.LineString(arc[[0, -1]]), leaf.buffer(0.02, cap_style="flat")],
    }[kind]


@pytest.mark.parametrize("opening", [45, 90])
@pytest.mark.parametrize("double", [False, True])
@pytest.mark.parametrize(
    "kind", ["arc", "arc and leaf", "arc and thick leaf", "sector", "diagonal", "diagonal and thick leaf"]
)
def test_door_swings_are_left_out(kind, double, opening):
    width, turn = 1.8 if double else 0.9, Placement(turn_deg=37, x=500, y=20)
    walls = [shapely.box(-3, -0.15, 0, 0), shapely.box(width, -0.15, 5, 0), shapely.box(-0.3, 0, -0.15, 3)]
    doors = swing(kind, opening)
    doors += [shapely.transform(one, lambda xy: xy * (-1, 1) + (width, 0)) for one in doors if double]
    kept = cleared(turn.apply(segments_of(walls + doors)))
    assert (kept.source.tolist(), kept.doors) == (list(range(12)), 1 + double)


@pytest.mark.parametrize(
    "shape",
    [
        shapely.box(0, 0, 6, 4).buffer(1) - shapely.box(0, 0, 6, 4).buffer(0.8),
        shapely.box(0, 0, 6, 4).buffer(0.9).exterior,
        (shapely.box(0, 0, 6, 4) | shapely.Point(3, 4).buffer(1)).exterior,
        shapely.LineString([(0, 0), (3, 0), (3, -0.6), (4.15, -0.6), (4.15, 0), (8, 0)]),
        shapely.Polygon([(0, 0), (1, 0), (0, 1)]),
        shapely.Point(0, 0).buffer(0.6),
        shapely.MultiPolygon([shapely.box(k, 0, k + 1, 1.4) for k in range(12)]),
    ],
    ids=["round corners", "single round corners", "bay", "step", "pier", "column", "cubicles"],
)
def test_walls_that_resemble_symbols_stay(shape):
    assert len(cleared(segments_of(shape)).segments) == len(segments_of(shape))


@pytest.mark.parametrize(("side", "turn"), [(0.3, 0), (0.6, 45), (1.2, 0)])
def test_floor_tiles_are_left_out(side, turn):
    steps = np.arange(-15, 15, side) + 0.07
    joints = np.array([[(at, -15), (at, 15)] for at in steps] + [[(-15, at), (15, at)] for at in steps])
    tiles = shapely.linestrings(Placement(turn_deg=turn).apply(joints)) & shapely.box(0.15, 0.15, 5.94, 7.85)
    kept = cleared(segments_of([FLAT, *tiles[shapely.length(tiles) > 0]]))
    links = [[(1, 1), (5, 7)], [(-1, 3), (3, 3.1)], [(3, 2), (8, 2)]]
    assert kept.tiles and crossings(traced(kept.segments), links).tolist() == [0, 1, 1]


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
    walls, _ = walls_of(drawing, [WallLayer("outer", 12, "Concrete"), WallLayer("inner", 2, "Drywall")], "mm")
    assert [(wall.material, wall.loss_db) for wall in walls] == [("Drywall", 2), ("Concrete", 12)]
    assert [wall.thickness for wall in walls] == pytest.approx([0.1, 0.21], abs=0.0101)
    links = np.array([(100, -100, 100, 100), (200, 100, 400, 100), (200, 12, 400, 12), (302, -50, 320, 50)]) / 100
    assert WallIndex(walls).loss(links, 1e-6).tolist() == [12, 2, 2, 12]
    assert np.allclose(sorted(walls[0].points), [(3, 0), (3, 4)], atol=1e-4)


def test_a_shelf_keeps_its_height_and_leaves_the_wall_behind_it_whole():
    drawing = drawing_of(WALL=solid(0.2, [(0, 0), (6, 0)]), SHELF=shapely.box(1, 0.1, 4, 0.7))
    walls, _ = walls_of(drawing, [WallLayer("WALL", 6), WallLayer("SHELF", 25, "Metal", 1.8)], "m")
    assert [(wall.loss_db, wall.height, round(shapely.LineString(wall.points).length)) for wall in walls] == [
        (6, None, 6),
        (25, 1.8, 3),
    ]


def test_refusals(monkeypatch):
    drawing, layers = drawing_of(A=solid(0.2, [(0, 0), (60, 0)])), [WallLayer("A")]
    assert walls_of(drawing, [], "m") == ((), ())
    with pytest.raises(ScenarioError, match="unit of length is not known"):
        walls_of(drawing, layers, "")
    with pytest.raises(ScenarioError, match=r"metres of line.*Check the drawing's unit"):
        walls_of(drawing, layers, "km")
    with pytest.raises(ScenarioError, match="large enough to be a wall"):
        walls_of(drawing, layers, "mm")
    with pytest.raises(ScenarioError, match="loss in dB must not be negative"):
        WallLayer("A", -1)
    monkeypatch.setattr(limits, "WALL_POINTS", 7)
    with pytest.raises(ScenarioError, match="points on the walls' layers"):
        walls_of(drawing, layers, "m")


def test_a_real_house_at_any_turn(reference):
    drawing = parse((reference / "data" / "house.dxf").read_bytes())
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
        lines = [np.array(wall.points) for wall in walls_of(turned, [WallLayer("A-WALL")], "in")[0]]
        assert crossings(lines, turn.apply(links)).tolist() == truth
        assert sum(map(len, lines)) < len(faces)
