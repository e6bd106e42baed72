"""The drawing step with a PDF of several pages."""

import pytest

from chargerplace import Scenario
from chargerplace.scenario.units import Units
from tests.drawing_helpers import FLAT, pdf, sheet, solid, stream

SCAN = stream(b"\xff\xc0", b"/Subtype/Image/Width 2/Height 1/ColorSpace/DeviceGray/BitsPerComponent 8")
RESOURCES = b"/Resources<</XObject<</X 3 0 R>>/Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>"


def test_styles_names_and_pages(visit):
    pages = sheet(FLAT, b"Scale 1:100", b"Lounge"), sheet(solid(0.2, [(0, 4), (9, 4)])), b"q 800 0 0 500 9 9 cm /X Do Q"
    user = visit().open("Drawing", Scenario(units=Units("m", "mW")))
    user.upload("plan.pdf", pdf(*pages, size=(842, 595), page=RESOURCES, extra=SCAN)).sees("12.3 × 8.3 m")
    user.click((11, 0.53), within=".cp-chart").sees("0.2 pt black is made of")
    user.click((11, 0.53), within=".cp-chart").press("Use these walls")
    user.page.get_by_text("Names of the 3 rooms").click()
    user.settle().type("Its name", "<b>Den</b>", "textbox")
    assert [room.name for room in user.scenario.rooms] == ["<b>Den</b>", "Room 1", "Room 2"]

    user.choose("Page of the PDF", "Page 2").type("Height, m", "5' 6\"", "textbox").press("Use these walls")
    (wall,) = user.sees("Removed the").scenario.walls
    assert (wall.height, wall.thickness) == pytest.approx((1.6764, 0.2))

    scanned = user.choose("Page of the PDF", "Page 3").sees("This page is a scan").scenario
    assert (scanned.walls, scanned.rooms, scanned.storey) == ((), (), "Page 3") and scanned.floor_plan
