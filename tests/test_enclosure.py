import numpy as np
import pytest
import shapely

from chargerplace.scenario.enclosure import closed_faces, enclosure
from chargerplace.scenario.placement import Placement

BOX = [(0, 0), (10, 0), (10, 8), (0, 8), (0, 0)]


def box_open(start, end):
    return [(start, 0), (0, 0), (0, 8), (10, 8), (10, 0), (end, 0)]


def ring(left, bottom, right, top):
    return shapely.get_coordinates(shapely.box(left, bottom, right, top)).tolist()


@pytest.mark.parametrize(
    ("lines", "areas"),
    [
        pytest.param([], [], id="no walls"),
        pytest.param([[(0, 0), (12, 0)], [(6, 0), (6, 6)]], [], id="a junction alone"),
        pytest.param([box_open(4, 5)], [80], id="a door"),
        pytest.param([box_open(2.5, 7.5)], [80], id="a shop window"),
        pytest.param([box_open(1, 9)], [], id="an open side"),
        pytest.param([[(1, 0), *BOX[1:]]], [80], id="a door beside a corner"),
        pytest.param([[(2, 0), *BOX[1:-1], (0, 2)]], [80], id="a corner window"),
        pytest.param([[(4, 0.9), *box_open(4, 5.8), (5.8, 0.9)]], [80], id="two open leaves"),
        pytest.param([[(2, 0.9), *box_open(2, 2.9)], [(0, 3), (3, 3)]], [80], id="a leaf that points at a wall"),
        pytest.param([[(1, 0), (0, 0), (0, 8), (3, 8), (3, 0), (2, 0)]], [24], id="a door between two short walls"),
        pytest.param([BOX, [(4, 0), (4, 3)], [(4, 4), (4, 8)]], [32, 48], id="two rooms and a door"),
        pytest.param([BOX, [(4, 0.1), (4, 7)]], [32, 48], id="a partition that stops short"),
        pytest.param([BOX, [(4, 3), (4, 5)], [(6, 3), (6, 5)]], [80], id="an aisle"),
    ],
)
@pytest.mark.parametrize("placement", [Placement(), Placement(1000, 33, 4e8, 5e9)])
def test_doors_and_windows_are_closed(lines, areas, placement):
    faces = closed_faces([placement.apply(line) for line in lines], placement.scale)
    assert sorted(face.area / placement.scale**2 for face in faces) == pytest.approx(areas, abs=0.05)


@pytest.mark.parametrize(
    ("lines", "points", "area", "outside"),
    [
        pytest.param([], [(1, 1)], 0, [True], id="no walls"),
        pytest.param([BOX], [(1, 1), (10.1, 4), (11, 4)], 80, [False, False, True], id="on and beyond the outer wall"),
        pytest.param([BOX, ring(3, 2, 7, 6)], [(1, 1), (3, 4)], 64, [False] * 2, id="a courtyard"),
        pytest.param([BOX, ring(3, 2, 7, 6)], [(1, 1), (4, 4)], 80, [False] * 2, id="an inner room in use"),
        pytest.param([BOX, ring(1, 3, 9, 4.5)], [(1, 1)], 80, [False], id="an empty corridor"),
        pytest.param([BOX, [(4, 0), (4, 8)]], [(1, 1)], 80, [False], id="an empty room"),
        pytest.param([BOX, ring(20, 0, 24, 4)], [(1, 1)], 80, [False], id="an empty shed"),
        pytest.param([ring(0, 0, 4, 8), ring(6, 0, 10, 8)], [(1, 1), (5, 4)], 80, [False] * 2, id="open at both ends"),
    ],
)
def test_the_enclosure_is_what_is_surely_indoors(lines, points, area, outside):
    found = enclosure(lines, np.array(points, dtype=float))
    assert (found.area.area, found.outside.tolist()) == (pytest.approx(area, abs=0.05), outside)
