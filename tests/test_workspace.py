"""Edits and undo, without a browser."""

import io

import pytest
from PIL import Image

from chargerplace import ScenarioError
from chargerplace.files import images
from chargerplace.files.documents import open_bytes
from chargerplace.files.samples import sample
from chargerplace.planning.document import Document
from chargerplace.scenario import editing, lining_up
from chargerplace.scenario.editing import Selection
from chargerplace.scenario.ground import Field, Wall
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner import table_edits
from chargerplace.ui.planner.gestures import apply_gesture
from tests.helpers import make


@pytest.fixture
def workspace():
    walls = (Wall([(0, 9), (9, 9)]),)
    return Workspace(
        Document(make([(10, 10), (50, 50)], [(20, 20)], levels=[1, 4], field=Field(100, 100), walls=walls))
    )


def test_every_gesture_is_one_step_that_can_be_undone_and_redone(workspace):
    gestures = [
        {"type": "add", "kind": "devices", "at": [150, 5]},
        {"type": "add", "kind": "sites", "at": [1, 2]},
        {"type": "move", "selection": {"sites": ["c1", "gone"], "walls": [0]}, "by": [0.1, 0.2]},
        {"type": "delete"},
        {"type": "wall", "points": [[0, 0], [5, 5]]},
        {"type": "corner", "kind": "walls", "key": 0, "corner": 1, "at": [7, 7]},
        {"type": "zone", "points": [[0, 0], [5, 0], [5, 5]]},
        {"type": "level", "site": "c2"},
    ]
    documents = [workspace.document]
    for gesture in gestures:
        apply_gesture(workspace, gesture)
        assert workspace.notice is None
        documents.append(workspace.document)
    assert documents[3].scenario.sites.xy[0].tolist() == [10.1, 10.2]
    scenario = workspace.scenario
    assert (scenario.sites.ids, scenario.sites.level.tolist(), scenario.field.width) == (("c2", "c3"), [1, 1], 150)
    assert [wall.points for wall in scenario.walls] == [((0, 0), (7, 7))]
    for direction, expected in (("undo", documents[-2::-1]), ("redo", documents[1:])):
        for document in expected:
            apply_gesture(workspace, {"type": direction})
            assert workspace.document is document


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda s: editing.set_values(s, "devices", ("s1",), "demand", -1), "Device 's1': demand must not be negative"),
        (lambda s: editing.set_values(s, "devices", ("s1",), "x", float("nan")), "Device 's1': x must be a finite"),
        (lambda s: editing.set_values(s, "devices", ("s1",), "y", None), "Device 's1': y is empty"),
        (lambda s: editing.set_values(s, "sites", ("c1",), "level", 5), "Site 'c1': level 5 is above"),
        (lambda s: editing.set_values(s, "sites", ("c1",), "id", "c2"), "Site 'c2': duplicate id"),
        (lambda s: s.replace(budget=-1), "The budget must not be negative"),
        (lambda s: editing.set_max_level(s, 0), "The number of levels"),
    ],
)
def test_a_refused_edit_names_its_cause_and_changes_nothing(workspace, change, message):
    before = workspace.document
    assert not workspace.edit(change)
    assert message in workspace.notice.text
    assert workspace.document is before
    assert not workspace.can_undo


def test_opening_and_clearing_can_be_undone_and_a_broken_file_changes_nothing(workspace):
    mine = workspace.document
    assert not workspace.open(lambda: open_bytes(b"{", "broken.json"))
    assert workspace.document is mine
    workspace.open(lambda: sample("fig4a"))
    workspace.edit(editing.cleared)
    assert len(workspace.scenario.positions) == 0
    workspace.undo()
    workspace.undo()
    assert workspace.document is mine


def test_choices_follow_the_scenario(workspace):
    workspace.configure(level=4)
    workspace.set_manual({"c1": 4, "c2": 1})
    workspace.edit(lambda s: editing.set_max_level(editing.delete(s, Selection(sites=("c2",))), 2))
    assert (workspace.settings.level, workspace.document.manual) == (2, {"c1": 2})


def test_table_edits(workspace):
    changes = {
        "edited_rows": {1: {"status": "Installed"}},
        "deleted_rows": [0],
        "added_rows": [{"x": 1, "y": 2, "level": 3}],
    }
    table = table_edits.edited(table_edits.site_table(workspace.document), changes)
    sites = table_edits.apply_sites(workspace.document, table).scenario.sites
    assert (sites.ids, sites.installed.tolist(), sites.level.tolist()) == (("c2", "c3"), [True, False], [4, 3])
    warehouse = sample("warehouse").document
    assert table_edits.apply_walls(warehouse, table_edits.wall_table(warehouse)) == warehouse
    table = table_edits.wall_table(warehouse)
    with pytest.raises(ScenarioError, match="Row 1: points must be a list"):
        table_edits.apply_walls(warehouse, table | {"corners": ["1 2; 3", *table["corners"][1:]]})


def test_a_marked_distance_sets_the_scale(workspace):
    picture = io.BytesIO()
    Image.new("RGB", (40, 20)).save(picture, "PNG")
    scenario = lining_up.with_floor_plan(workspace.scenario, *images.prepared(picture.getvalue()))
    whole, alone = (
        lining_up.rescale(scenario, "picture", 50, 10, everything=everything) for everything in (True, False)
    )
    assert whole.floor_plan.frame == alone.floor_plan.frame == Field(20, 10)
    assert (whole.devices.xy.tolist(), alone.devices.xy.tolist()) == ([[4, 4]], [[20, 20]])
    assert whole.walls[0].points[1] == pytest.approx((1.8, 1.8))


def test_a_renamed_site_keeps_its_place_in_the_manual_plan(workspace):
    workspace.set_manual({"c2": 3})
    workspace.edit(lambda scenario: editing.set_values(scenario, "sites", ("c2",), "id", "door"))
    assert workspace.document.manual == {"door": 3}
