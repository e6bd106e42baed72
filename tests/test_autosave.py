"""Autosave, Recent and pruning, without a browser."""

import os
import time

import pytest

from chargerplace import ScenarioError, solve
from chargerplace.files.documents import document_bytes
from chargerplace.files.samples import SAMPLES, sample
from chargerplace.planning.building import Building
from chargerplace.planning.document import Document
from chargerplace.ui.core.autosave import Autosave, prune_when_due
from chargerplace.ui.core.workspace import Workspace
from tests.helpers import make

MINE = Document(make([(10, 10), (50, 50)], [(20, 20)]).replace(name="Mine"))


def named(name):
    return Document(MINE.scenario.replace(name=name))


def put(path, days, content=MINE):
    """A file that was written so many days ago."""
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else document_bytes(content))
    os.utime(path, (time.time() - days * 86400,) * 2)
    return path


def recent(saver):
    return [saved.name for saved in saver.recent()]


def test_each_tab_gets_its_own_work_back_and_nobody_elses():
    first, plan = Autosave(None, None), solve(MINE.scenario)
    first.save(Building((MINE,)), (plan,))
    second = Autosave(first.visitor, None)
    assert second.restore().plan.to_dict() == plan.to_dict()
    second.save(Building((sample("fig4a").document,)))
    assert Autosave(first.visitor, first.tab).restore().document == MINE
    assert Autosave(first.visitor, second.tab).restore().document == sample("fig4a").document
    assert Autosave(None, first.tab).restore() is None
    assert Autosave("../" + first.visitor[3:], f"../{first.visitor}/{first.tab}").restore() is None


def test_unreadable_work_is_set_aside_and_a_failed_save_is_told(state_folder):
    saver = Autosave(None, None)
    saver.save(Building((MINE,)))
    saver.restore()
    path = state_folder / saver.visitor / f"{saver.tab}.json"
    path.write_text("{")
    with pytest.raises(ScenarioError, match="could not be restored"):
        saver.restore()
    assert path.with_suffix(".unreadable").read_text() == "{"
    os.rename(state_folder, state_folder.with_name("moved"))
    state_folder.write_text("no folder")
    saver.save(Building((sample("fig4a").document,)))
    Autosave(None, None).restore()
    assert "not being saved" in saver.failure


def test_reloading_one_tab_never_costs_another_its_work(state_folder):
    idle = Autosave(None, None)
    idle.save(Building((MINE,)))
    tab = None
    for budget in range(40):
        for edit in (False, True):
            busy = Autosave(idle.visitor, tab)
            building = busy.restore().building
            busy.save(Building((Document(MINE.scenario.replace(budget=budget)),)) if edit else building)
            tab = busy.tab
    assert Autosave(idle.visitor, idle.tab).restore().document == MINE
    assert len(list(state_folder.glob("*/*.json"))) == 41


def test_examples_never_displace_work_yet_come_back_on_a_reload():
    saver = Autosave(None, None)
    saver.save(Building((MINE,)))
    for opening in range(1, 41):
        case = named(f"Case {opening}")
        saver.mark_example(case)
        saver.save(Building((sample(SAMPLES[opening % len(SAMPLES)]).document if opening % 2 else case,)), (), opening)
    assert recent(saver) == ["Mine"]
    reloaded = Autosave(saver.visitor, saver.tab)
    shown = reloaded.restore().building
    assert shown.document == case
    for building in (shown, Building((named("Edited case"),)), shown):  # An edit, and its undo.
        reloaded.save(building)
    assert recent(reloaded) == ["Edited case", "Mine"]
    assert Autosave(saver.visitor, reloaded.tab).restore().document == case


def test_redoing_the_opening_of_a_sample_does_not_write_over_work():
    saver, workspace = Autosave(None, None), Workspace(MINE)
    for step in (lambda: workspace.open(lambda: sample("fig4a")), workspace.undo, workspace.redo):
        step()
        saver.save(workspace.building, (), workspace.openings)
    assert recent(saver) == ["Mine"]


def test_recent_leaves_out_copies_and_the_samples_that_the_release_saved(state_folder):
    saver, warehouse = Autosave(None, None), sample("warehouse").document
    documents = [warehouse, named("Copy")] * 40 + [Document(warehouse.scenario.replace(budget=1)), MINE]
    for k, document in enumerate(documents):
        put(state_folder / saver.visitor / f"{k:08x}.json", k / 10, document)
    assert recent(saver) == ["Copy", "Warehouse", "Mine"]


def test_every_visitors_folder_is_pruned_and_keeps_its_recent_work(state_folder):
    gone, busy, looker = (state_folder / (letter * 32) for letter in "abc")
    old = [put(gone / f"{k:08x}.json", 100 + k, named(f"Old {k}")) for k in range(35)]
    young = [put(busy / f"{k:08x}.json", k / 2, named(f"New {k}")) for k in range(40)]
    young.append(put(gone / "ffffffff-example.json", 29))
    put(gone / "eeeeeeee-example.json", 31)
    put(gone / f".{'0' * 16}.tmp", 31, b"{")
    put(looker / "00000000.json", 31, sample("warehouse").document)
    prune_when_due().join()
    assert set(state_folder.glob("*/*")) == {*old[:30], *young}
    assert not looker.exists()
    assert prune_when_due() is None


def test_pruning_touches_only_what_is_ours(state_folder, tmp_path):
    folder = state_folder / ("a" * 32)
    others = [
        put(state_folder / "notes" / "00000000-example.json", 99),
        put(state_folder / ("b" * 32), 99),
        put(folder / "mine.json", 99),
        put(folder / "00000001.unreadable", 99),
        put(folder / "00000002-example.json", 99, b"{}"),
        put(tmp_path / "elsewhere" / "00000000-example.json", 99),
    ]
    (state_folder / ("c" * 32)).symlink_to(tmp_path / "elsewhere")
    ours = put(folder / "00000003-example.json", 99)
    prune_when_due().join()
    assert [path for path in [*others, ours] if not path.exists()] == [ours]


def test_an_old_file_that_is_in_use_again_outlasts_pruning(state_folder):
    put(state_folder / ("a" * 32) / "00000000-example.json", 99)
    saver = Autosave("a" * 32, "00000000-example")
    saver.save(saver.restore().building)
    prune_when_due().join()
    assert Autosave(saver.visitor, saver.tab).restore().document == MINE


def test_no_two_entries_of_recent_look_the_same(state_folder):
    saver, other = Autosave(None, None), Document(MINE.scenario.replace(budget=7))
    planned = document_bytes(MINE, solve(MINE.scenario))
    paths = [
        put(state_folder / saver.visitor / f"{k:08x}.json", 0, one) for k, one in enumerate([MINE, planned, other])
    ]
    for k, path in enumerate(paths):
        os.utime(path, (1_800_000_000 + k,) * 2)
    newest, older = saver.recent()
    assert (newest.path, older.path) == (paths[2], paths[1])
    assert newest.label.startswith("Mine: 1 device, ")
    assert (newest.label[-9:], older.label[-9:]) == ("version 2", "version 1")


def test_a_building_comes_back_with_every_plan_and_the_storey_on_show():
    building = Building((MINE,)).with_storey("Attic")
    saver = Autosave(None, None)
    saver.save(building, (solve(building.storeys[0].scenario), None))
    restored = Autosave(saver.visitor, saver.tab).restore()
    assert (restored.building, restored.document.scenario.storey) == (building, "Attic")
    assert restored.below[0].plan.levels == solve(MINE.scenario).levels
    assert Autosave(saver.visitor, None).recent()[0].label.startswith("Mine: 2 storeys, 1 device, ")
