"""Pictures, drawings and walls move. Surveyed points do not, and mounted sites stay mounted."""

import io

import numpy as np
import pytest
from PIL import Image

from chargerplace import Scenario, ScenarioError, plot, solve
from chargerplace.files import images
from chargerplace.files.documents import document_bytes, open_bytes
from chargerplace.planning.document import Document
from chargerplace.planning.solving import evaluate
from chargerplace.scenario import lining_up, shapes
from chargerplace.scenario.conversion import converted
from chargerplace.scenario.editing import Selection, move
from chargerplace.scenario.ground import DrawingFrame, Field, FloorPlan, Wall
from chargerplace.scenario.model import Antenna
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.units import Units
from chargerplace.ui.planner import table_edits
from tests.helpers import make

WALLED = make([(5, 0), (10, 4), (5, 1)], [(5, 0), (5, -3)], 1, walls=(Wall([(0, 0), (10, 0), (10, 8)], 20),))


def marked_picture():
    """White, with a red upper right quarter."""
    picture, output = Image.new("RGB", (400, 200), "white"), io.BytesIO()
    picture.paste("red", (200, 0, 400, 100))
    picture.save(output, "PNG")
    return output.getvalue()


def test_matching_two_points_moves_the_picture_alone_and_it_is_drawn_there():
    before = WALLED.replace(floor_plan=FloorPlan(marked_picture(), Field(4, 2), opacity=0.4))
    match = Placement.matching([(1, 0.5), (3, 1.5)], [(10, 10), (11, 17)])
    after = lining_up.move_sheet(before, "picture", match)
    assert after.replace(floor_plan=before.floor_plan) == before
    assert open_bytes(document_bytes(Document(after)), "file").document.scenario == after
    (box,) = plot(solve(after)).layout.images
    drawn = Image.open(io.BytesIO(images.upright(after.floor_plan)[0])).convert("RGBA")

    def colour(x, y):
        return drawn.getpixel(((x - box.x) / box.sizex * drawn.width, (box.y - y) / box.sizey * drawn.height))

    assert colour(11, 17) == pytest.approx((255, 0, 0, 255), abs=9)
    assert colour(10, 10) == pytest.approx((255, 255, 255, 255), abs=9)
    assert (colour(box.x + 0.1, box.y - 0.1)[3], box.opacity) == (0, 0.4)


def test_a_drawing_takes_its_walls_along_and_remembers_the_way_back():
    inches = DrawingFrame(Placement(0.0254), 4)
    own, backdrop = (Wall([(0, 100), (400, 100)]),), FloorPlan(marked_picture(), Field(400, 200))
    scenario = lining_up.with_drawing(WALLED.replace(units=Units("m")), inches, own, backdrop)
    moved = converted(lining_up.move_sheet(scenario, "drawing", Placement(1, 30, 5, -2)), Units("ft"))
    back = moved.drawing.to_field.inverse()
    assert back.apply(moved.walls[1].points) == pytest.approx(np.array(own[0].points), abs=1e-6)
    assert back.apply(moved.floor_plan.corners) == pytest.approx(backdrop.corners, abs=1e-6)
    assert moved.walls[0] == converted(scenario, Units("ft")).walls[0]
    assert len(lining_up.with_drawing(moved, inches, own, None).walls) == 2
    assert lining_up.sheets_of(lining_up.without_drawing(moved)) == []
    with pytest.raises(ScenarioError, match="no floor plan"):
        lining_up.move_sheet(moved, "picture", Placement())


def test_mounted_sites_follow_their_wall_however_it_is_moved():
    dragged = move(WALLED, Selection(walls=(0,), sites=("c2",)), 1 / 3, -1)
    assert dragged.sites.xy == pytest.approx(np.array([(5 + 1 / 3, -1), (10 + 1 / 3, 3), (5, 1)]))
    assert dragged.devices == WALLED.devices
    assert evaluate(dragged, {"c1": 1}).received.min() > 0.01
    bent = shapes.move_corner(WALLED.replace(antenna=Antenna(60)), "walls", 0, 0, (10, -10))
    assert (bent.sites.xy.tolist(), bent.sites.aim_deg.tolist()) == ([[10, -5], [10, 4], [5, 1]], [90, 0, 0])
    table = table_edits.wall_table(Document(WALLED)) | {"corners": ["0 2; 10 2; 10 8"]}
    assert table_edits.apply_walls(Document(WALLED), table).scenario.sites.xy[:2].tolist() == [[5, 2], [10, 5]]


def test_the_next_page_lies_as_the_last_one_did_though_it_is_cropped_otherwise():
    first, second = FloorPlan(b"1", Field(4, 2, 1, 1)), FloorPlan(b"2", Field(2, 2, 3, 1))
    placement = Placement(10, 90, 5, 0)
    laid = lining_up.with_next_page(Scenario(), second, first, first.placed(placement)).floor_plan
    assert laid.image == b"2" and laid.corners == pytest.approx(placement.apply(second.corners))
