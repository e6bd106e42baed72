"""A building in the Planner: the switch, undo across storeys, a reload and the exports."""

from playwright.sync_api import expect

from chargerplace.files import links
from chargerplace.files.documents import open_bytes
from chargerplace.planning.building import Building
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from tests.helpers import make

LOWER = make([(20, 20)], [(30, 20)]).replace(storey="Ground")
UPPER = make([(20, 20), (280, 280)], [(30, 20), (270, 280)]).replace(storey="<b>Attic</b>")


def test_one_storey_is_on_show_and_all_are_counted_saved_and_exported(visit):
    building = Building.of([LOWER, UPPER], Document(LOWER, Settings(goal="cover")))
    user = visit(f"?scenario={links.pack(building)}").sees("All 2 storeys: 3 chargers.")
    user.choose("Storey", "<b>Attic</b>").sees("2 chargers.", ".st-key-headline")
    user.page.reload()
    user.settle().sees("<b>Attic</b> alone").press("Save")
    assert open_bytes(user.download("Save the building"), "file").building.storeys == building.storeys
    rows = user.download("Chargers (CSV)").decode().splitlines()
    assert [row.rsplit(",", 1)[1] for row in rows] == ["Storey", "Ground", "<b>Attic</b>", "<b>Attic</b>"]
    user.press("Save").page.locator(".st-key-storeys").get_by_role("button", name="Edit").click()
    user.settle().press("Remove this storey")
    expect(user.page.locator(".st-key-storeys")).to_have_count(0)
    user.tool("Undo").sees("All 2 storeys: 3 chargers.")
