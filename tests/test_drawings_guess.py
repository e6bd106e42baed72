"""Which layers are walls, and when that is a question."""

import numpy as np
import pytest
import shapely

from chargerplace.drawings import dxf, pdf
from chargerplace.drawings.drawing import Drawing, Layer
from chargerplace.drawings.guess import judge
from tests.drawing_helpers import FLAT, INNER, OUTER, segments_of, solid

DEVICES, NONE = np.array([(2, 2), (8, 2), (8, 7)]), np.zeros((0, 2))
FURNITURE = [shapely.box(x, y, x + 1.6, y + 0.8) for x in (1, 3.5, 7, 9.5) for y in (1, 3, 6)]
TILES = shapely.linestrings([[(k, 0), (k, 8)] for k in range(13)] + [[(0, k), (12, k)] for k in range(9)])
DIMENSIONS = shapely.linestrings([[(0, -1), (12, -1)], [(0, -1.6), (12, -1.6)], [(-1, 0), (-1, 8)]])
GARDEN, PLOT = solid(0.25, [(-5, -3), (-5, 20)]), shapely.box(-6, -6, 20, 15).exterior.buffer(0.12, join_style="mitre")
SHELL, PARTITIONS = solid(0.3, OUTER), solid(0.12, *INNER)
SINGLE = [shapely.LineString(line) for line in (OUTER, *INNER)]


def layer(name, shape, **look):
    segments = segments_of(shape)
    return Layer(name, segments.reshape(-1, 2), np.arange(0, 2 * len(segments), 2), **look)


@pytest.mark.parametrize(
    ("layers", "devices", "taken"),
    [
        ([layer("Walls", FLAT), layer("F", FURNITURE), layer("T", TILES)], DEVICES, {"Walls"}),
        ([layer("A", FLAT), layer("B", FURNITURE), layer("C", TILES), layer("D", DIMENSIONS)], NONE, {"A"}),
        ([layer("Garden wall", GARDEN), layer("Cut", FLAT)], DEVICES, {"Garden wall", "Cut"}),
        ([layer("Walls", FLAT, hidden=True), layer("Things", FURNITURE)], NONE, {"Walls"}),
        ([layer("Walls", FLAT), layer("Old walls", PLOT, hidden=True)], NONE, {"Walls"}),
        ([layer("Walls", SHELL), layer("Wall hatch", PARTITIONS, filled=True)], NONE, {"Walls", "Wall hatch"}),
        ([layer("Walls", FLAT), layer("Fills", FURNITURE, filled=True)], NONE, {"Walls"}),
        (
            [layer("a", SHELL, pen=0.05), layer("b", PARTITIONS, pen=0.03), layer("c", FURNITURE, pen=0.01)],
            NONE,
            {*"ab"},
        ),
        ([layer("a", SINGLE, pen=0.15), layer("b", FURNITURE, pen=0.02), layer("c", TILES, pen=0.02)], NONE, {"a"}),
    ],
    ids=["named", "unnamed", "garden", "off", "old", "hatch", "filled furniture", "two pens", "wide pen"],
)
def test_a_clear_guess(layers, devices, taken):
    guess = judge(Drawing(tuple(layers)), devices)
    assert (set(guess.layers), guess.doubt) == (taken, "")


@pytest.mark.parametrize(
    ("layers", "named"),
    [
        ([layer("Garden wall", GARDEN), layer("Cut", FLAT)], "Cut"),
        ([layer("Garden wall", PLOT), layer("Cut", FLAT)], "Cut"),
        ([layer("Garden wall", GARDEN), layer("Walls", FLAT, hidden=True)], "Walls"),
        ([layer("Garden wall", GARDEN), layer("Lines", SINGLE)], "Lines"),
        ([layer("Furniture", FURNITURE)], "No layer"),
        ([layer("A", FURNITURE), layer("B", DIMENSIONS)], "No layer"),
        ([layer("0", TILES)], "No layer"),
        ([layer("a", FLAT, pen=0.02), layer("b", shapely.box(-4, -4, 16, 12), pen=0.12)], "'a'"),
    ],
    ids=["garden", "plot", "off", "single lines", "furniture", "no walls", "tiles", "boundary"],
)
def test_a_doubt(layers, named):
    assert named in judge(Drawing(tuple(layers)), NONE).doubt


@pytest.mark.parametrize(
    ("name", "reader", "metres", "walls"),
    [
        ("hobbyshop.pdf", pdf, 48, "1.2 pt black"),
        ("barcelona.pdf", pdf, 37.8, "7.87 pt black"),
        ("barcelona-plan.dxf", dxf, 1, "Walls"),
    ],
)
def test_public_plans(reference, name, reader, metres, walls):
    guess = judge(reader.parse((reference / "data" / name).read_bytes()).enlarged(metres), NONE)
    assert (guess.layers[0], guess.doubt) == (walls, "")


def test_a_hatched_wall_that_closes_no_room_is_named():
    stub = layer("Hatch", solid(0.2, [(6, 0), (6, 4)]), filled=True)
    guess = judge(Drawing((layer("Walls", SHELL), stub)), NONE)
    assert guess.layers == ("Walls",) and "'Hatch' was left out" in guess.notes[0]
