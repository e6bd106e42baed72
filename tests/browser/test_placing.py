from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.ground import Field
from chargerplace.scenario.model import Antenna
from tests.test_placing import BOX, PARTITION, floor


def test_a_site_is_dropped_on_a_face_and_aimed_and_a_material_gets_a_height(visit):
    scenario = floor([(4, 2)], BOX, PARTITION, field=Field(14, 8, -1, -1), antenna=Antenna(40))
    user = visit(document=Document(scenario, Settings(goal="cover"))).sees("Not indoors")
    assert user.tool("Site").click((5.96, 4)).scenario.sites.xy[0, 0] == 5.95
    assert user.choose("Where", "My sites").press("Aim them for me").saved.plan.working == 1
    user.toggle("Floor plan and walls").type("Height, m", 1.8, "textbox").tool("Wall").click((2, 4), (4, 4))
    user.page.keyboard.press("Enter")
    assert [wall.height for wall in user.sees("Low wall").scenario.walls] == [None, None, 1.8]
