"""Saving, opening and exporting, and what a reload brings back."""

import io
import json
from dataclasses import replace

import openpyxl

from chargerplace import solve
from chargerplace.files import links
from chargerplace.files.documents import document_bytes, open_bytes
from chargerplace.files.samples import sample
from chargerplace.planning.building import Building
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from tests.form_user import FormUser
from tests.helpers import SMALL, make

WAREHOUSE = sample("warehouse").document


def test_the_file_and_the_exports():
    user = FormUser().unfold("save-menu")
    assert open_bytes(user.download("Save the scenario file"), "saved").document == WAREHOUSE
    assert openpyxl.load_workbook(io.BytesIO(user.download("Both (xlsx)"))).sheetnames == ["chargers", "devices"]
    assert user.download("Devices (CSV)").count(b"\n") == len(WAREHOUSE.scenario.devices) + 1
    assert json.loads(user.download("Map (GeoJSON)"))["type"] == "FeatureCollection"
    assert "Utility (mW)" in user.download("Download this table").decode().splitlines()[0]


def test_a_file_brings_its_plan_and_a_bad_file_or_link_loses_nothing():
    user = FormUser(scenario="nonsense").sees("The link is damaged")
    assert user.workspace.document == WAREHOUSE
    plan, slow = solve(SMALL, "tca"), Document(SMALL, Settings(time_limit=600))
    saved = document_bytes(slow, replace(plan, bound=2 * plan.quality))
    user.unfold("open-menu").upload("good.json", saved).sees("Within 50.0% of the best possible")
    user.unfold("open-menu").upload("bad.json", document_bytes(WAREHOUSE).replace(b'd": 0.08', b'd": NaN', 1))
    assert user.sees("Device 'shelf tag 1': demand must be a finite number").workspace.document == slow
    assert links.unpack(user.unfold("save-menu").app.code[0].value.partition("?scenario=")[2]).document == slow


def test_a_stopped_plan_says_so_after_a_reload():
    plan = solve(SMALL, "tca")
    stopped = replace(plan, bound=2 * plan.quality, stopped=True)
    user = FormUser().unfold("open-menu").upload("a.json", document_bytes(Document(SMALL), stopped))
    assert user.reloaded().sees("Stopped early").sees("Within 50.0% of the best possible").offers("Run again")


def test_examples_stay_out_of_recent_but_come_back_on_a_reload():
    user = FormUser(document=SMALL.replace(name="Mine"))
    for button in ("Greenhouse", "Empty field", "Generate"):
        user.unfold("open-menu").press(button)
    user.app.query_params["example"] = links.pack(Document(SMALL.replace(name="From a slide", budget=150)))
    user = user.go_to("Course").reloaded().unfold("open-menu")
    assert user.scenario.name == "From a slide"
    (recent,) = (tab for tab in user.app.tabs if tab.label == "Recent")
    assert [button.label[:4] for button in recent.button] == ["Mine"]


def test_a_reload_without_the_cookie_says_where_the_work_is(state_folder):
    user = FormUser(document=SMALL)
    name = f"{user.app.session_state['autosave'].tab}.json"
    user = user.reloaded(with_cookie=False).sees("the cookie that says whose it is did not arrive").sees(name)
    assert user.workspace.document == WAREHOUSE
    assert any('"cookiesArrive": false' in one.proto.body for one in user.app.html)
    (path,) = state_folder.glob(f"*/{name}")
    assert user.unfold("open-menu").upload(name, path.read_bytes()).scenario == SMALL


def test_one_storey_is_on_show_and_all_are_counted_saved_and_exported():
    lower = make([(20, 20)], [(30, 20)]).replace(storey="Ground")
    upper = make([(20, 20), (280, 280)], [(30, 20), (270, 280)]).replace(storey="<b>Attic</b>")
    building = Building.of([lower, upper], Document(lower, Settings(goal="cover")))
    user = FormUser(document=building).sees("All 2 storeys: 3 chargers.").choose("Storey", "Attic")
    user = user.sees("2 chargers.").reloaded().sees("<b>Attic</b> alone").unfold("save-menu")
    assert open_bytes(user.download("Save the building"), "file").building.storeys == building.storeys
    rows = user.download("Chargers (CSV)").decode().splitlines()
    assert [row.rsplit(",", 1)[1] for row in rows] == ["Storey", "Ground", "<b>Attic</b>", "<b>Attic</b>"]
    assert not user.unfold("storey-menu").press("Remove this storey").find("Storey", "selectbox")
    user.send("undo").sees("All 2 storeys: 3 chargers.")
