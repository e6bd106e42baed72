"""The buyer's questions in the Planner. tests/browser/test_buying.py has the whole demo."""

import pytest

from chargerplace import cover
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.editing import set_heights
from chargerplace.scenario.ground import Field
from chargerplace.scenario.model import Antenna
from chargerplace.scenario.units import Units
from tests.floors import RADIO
from tests.form_user import FormUser
from tests.helpers import make
from tests.test_placing import BOX, PARTITION, floor


def buyer(scenario, **settings):
    return FormUser(document=Document(scenario, Settings(goal="cover", **settings)))


def test_a_click_on_either_curve_makes_its_point_the_plan():
    room = make([(3, 5)], [(0, 0), (6, 0)], 0.05, model=RADIO, units=Units("m", "mW"), field=Field(8, 8, -1, -1))
    user = buyer(room, max_cost=1).tab("What certainty costs")
    curve = user.traces("certainty")[1]["y"]
    user.click_chart("certainty", 5, curve[5]).sees("each has at least 99%").sees("past your limit")
    assert user.plan.cost == user.workspace.settings.max_cost == curve[5] > 1
    assert user.traces("certainty")[1]["y"] == curve
    assert user.click_chart("certainty", 0, 1).sees("the weakest has").scenario.sites == room.sites
    user.go_to("Compare").sees("keeps to the sites").click_chart("spending", 0, 0)
    user.go_to("").sees("0 chargers.").type("Most chargers", "")
    user.toggle("Survive any one charger's failure").sees("It depends on one charger")


def test_a_site_is_aimed_and_priced_and_a_device_made_critical():
    room = make([(10, 10)], [(10, 14)], 0.05, model=RADIO, antenna=Antenna(50), field=Field(20, 20))
    user = buyer(set_heights(room, "sites", 2)).sees("No beam points there").select("sites", "c1")
    user.send("aim", site="c1", at=[10, 14]).sees("1 charger. The device has a chance")
    assert (user.scenario.sites.aim_deg[0], user.scenario.sites.tilt_deg[0]) == pytest.approx((90, 27), abs=1)
    user.type("Price at this site", "75").sees("Cost75").select("devices", "s1").sees("dB to spare")
    user.toggle("Critical: served first").sees("Weakest critical")
    user.unfold("constants").type("Height of all devices", 1).type("Beam width", "0").sees("above 0")
    assert (user.scenario.devices.z.tolist(), user.scenario.antenna) == ([1], Antenna(50))
    assert user.plan.to_dict() == cover(user.scenario).to_dict()


def test_placing_again_replaces_the_last_try_and_an_installed_charger_keeps_its_level():
    room = make([], [(2, 2), (8, 2)], 0.1, model=RADIO, units=Units("m", "mW"), field=Field(10, 10))
    user = buyer(room).sees("no sites yet").press("Place them for me")
    assert user.sees("of 2 devices to work").scenario.sites.z.tolist() == [2.5]
    placed = user.type("Height, m", 3).press("Place them for me").plan
    assert placed.scenario.sites.z.tolist() == [3]
    user.select("sites", placed.scenario.sites.ids[0]).choose("Status", "Installed").sees("0 new chargers. With the 1")
    assert user.plan.levels == placed.levels


def test_a_site_is_dropped_on_a_face_and_aimed_and_a_material_gets_a_height():
    user = buyer(floor([(4, 2)], BOX, PARTITION, field=Field(14, 8, -1, -1), antenna=Antenna(40)))
    assert "Not indoors" in [trace["name"] for trace in user.traces()]
    assert user.send("add", kind="sites", at=[5.96, 4], reach=0.1).scenario.sites.xy[0, 0] == 5.95
    assert user.choose("Where", "My sites").press("Aim them for me").plan.working == 1
    user.unfold("building").type("Height, m", "1.8", "text_input").send("wall", points=[[2, 4], [4, 4]])
    assert [wall.height for wall in user.scenario.walls] == [None, None, 1.8]
    assert {"Low wall", "Wall"} <= {trace["name"] for trace in user.traces()}
