"""The Planner's settings and panels."""

from chargerplace import solve
from chargerplace.files.samples import sample
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.ground import Field
from chargerplace.ui.core import jobs
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.outcome import SLOT, greedy_outcome
from chargerplace.ui.planner.standing import standing_of
from tests.form_user import FormUser
from tests.helpers import SMALL, make


def test_a_greedy_plan_is_held_against_the_best_or_points_to_compare():
    user = FormUser().choose("Algorithm", "TCA").sees("96% of the best plan")
    user.unfold("open-menu").press("large size").choose("Algorithm", "TCA").sees("Compare shows how close")


def test_a_server_that_is_behind_shows_the_papers_plan_and_neither_keeps_nor_praises_it(monkeypatch):
    running = {}
    monkeypatch.setattr(jobs, "jobs", lambda: running)
    workspace = Workspace(sample("warehouse").document)
    outcome, floor = greedy_outcome(workspace), workspace.scenario
    assert outcome.shown.levels == solve(floor, "tca").levels
    assert "The server is busy" in standing_of(outcome)
    assert workspace.finished_plans() == (None,)
    for change in ({"goal": "cover"}, {"algorithm": "gpa"}, {"previous": {}, "max_changes": 1}):
        assert greedy_outcome(Workspace(Document(floor, Settings(**change)))) is None
    assert greedy_outcome(Workspace(Document(floor.replace(budget=0)))) is None
    search = running[SLOT] = jobs.Job((floor, workspace.document.settings.effective()), lambda job: None)
    assert (greedy_outcome(workspace), search.stopped) == (None, False)
    assert greedy_outcome(Workspace(Document(floor.replace(budget=4000)))) and search.stopped
    workspace.remember(solve(floor))
    assert greedy_outcome(workspace) is None


def test_a_generated_campus_is_solved_and_too_large_for_a_link(monkeypatch):
    monkeypatch.setattr("chargerplace.ui.planner.saving.report_bytes", lambda *_, **__: b"")
    user = FormUser().unfold("open-menu").choose("Size", "campus").press("Generate")
    assert (
        len(user.sees("of the best possible").unfold("save-menu").sees("too large for a link").scenario.devices) == 2000
    )


def test_equal_own_levels_are_told_and_mixed_in_one_click():
    user = FormUser(document=SMALL).choose("Algorithm", "Non-uniform").sees("All own levels are equal")
    assert sorted(user.sees("100% of the best plan at these levels").press("Mix the levels").scenario.sites.level) == [
        1,
        3,
    ]
    assert "All own levels are equal" not in user.text
    assert sorted(user.type("Power levels", 2).type("Power levels", 4).scenario.sites.level) == [1, 3]


def test_each_goal_shows_its_own_controls_and_neither_sounds_better_than_it_is():
    user = FormUser().sees("but 25 of 68 devices get too little").type("Power budget", 20_000)
    user.sees("need not be the cheapest").press("Find the fewest chargers").sees("68 devices to work; the weakest has")
    assert "Power budget" not in user.text
    user.type("Most chargers to buy", "2.000").sees("mean 2000 or 2?")
    user.type("Most chargers to buy", "3").sees("3 new chargers").sees("Left out by the spending limit")
    user.type("Price of a charger", "-1").sees("must not be negative").type("Price of a charger", "80").sees("Cost240")
    user.type("Most to spend", "3").sees("The limit of 3 buys no charger: the cheapest costs 80")
    user.type("Most to spend", "").sees("the weakest has")
    assert user.pick("Most power").sees("of demand met").scenario.budget == 20_000
    assert not user.offers("Place them for me")


def test_installed_chargers_over_the_budget_are_told():
    floor = SMALL.replace(sites=SMALL.sites.at(SMALL.sites.xy, installed=[True, False]), budget=20)
    FormUser(document=floor).sees("chargers alone draw 50").go_to("Compare").sees("chargers alone draw 50")


def test_controls_follow_the_algorithm_and_survive_a_page_switch():
    user = FormUser(document=SMALL).unfold("options")
    assert "Level of every charger" not in user.text
    user.choose("Algorithm", "GPA").choose("Level of every charger", "3").type("Power levels", 5)
    assert "Keep each site's own level" not in user.text
    user.type("Power budget", 150).type("Power budget", -5).sees("The budget must not be negative")
    assert user.go_to("Compare").go_to("").find("Power budget", "number_input")[0].value == 150
    assert (user.workspace.settings, user.scenario.model.max_level) == (Settings("gpa", 3), 5)
    assert list(user.plan.levels.values()) == [3]
    assert user.choose("Algorithm", "Largest gain").send("level", site="c1").scenario.sites.level.tolist() == [2, 1]


def test_manual_mode_scores_and_brings_back_only_a_plan_that_the_user_made():
    switch = "Set the levels myself"
    user = FormUser(document=SMALL).unfold("options").toggle(switch).toggle(switch)
    user.type("Power budget", 50).toggle(switch)
    assert user.workspace.document.manual == solve(SMALL.replace(budget=50)).levels != solve(SMALL).levels
    assert user.press("All off").toggle(switch).toggle(switch).sees("you set earlier").workspace.document.manual == {}
    for site in (*["c1"] * 4, "c2"):
        user.send("level", site=site)
    user.sees("over the budget by 200").sees("Best (ours)").sees("Your plan")
    assert user.workspace.document.manual == {"c1": 4, "c2": 1}


def test_the_selected_point_is_typed_into_place():
    user = FormUser(document=SMALL).select("devices", "s1").sees("Device s1").type("x", 111).type("Demand", 0.5)
    assert (user.scenario.devices.xy[0, 0], user.scenario.devices.demand[0]) == (111, 0.5)
    user.select("sites", "c2").type("Own level", 9).sees("Site 'c2': level 9 is above").type("Own level", 3)
    assert user.scenario.sites.level.tolist() == [1, 3]
    user.unfold("building").choose("Material", "Metal").send("wall", points=[[110, 50], [110, 140]])
    assert (user.scenario.walls[0].loss_db, user.plan.received[0]) == (25, 0)
    assert user.type("Loss, dB", 7).scenario.walls[0].loss_db == 7


def test_suggested_sites_show_their_gain_before_they_are_added():
    user = FormUser(document=SMALL).unfold("suggest").sees("→ 100.0%")
    assert (user.scenario, user.traces()[-1]["name"]) == (SMALL, "Suggested")
    user.press("Add all").sees("100% of demand met")


def test_a_kept_plan_is_changed_by_a_few_levels_and_survives_a_reload():
    floor = make([(50, 50), (250, 250)], [(90, 50)], budget=200, field=Field(300, 300))
    user = FormUser(document=floor).unfold("options").press("Keep today's plan").sees("stays as it is")
    user.send("move", selection={"devices": ["s1"]}, by=[150, 200]).sees("0% of demand met")
    user.type("Changes to the kept plan", 2).sees("Proven optimal for 2 changes").sees("lower 1, add 1")
    assert user.traces()[-1]["text"] == ["Lower 4→3", "Add"]
    user = user.reloaded()
    assert user.workspace.settings.previous == (("c1", 4),)
    assert "Lower from level 4 to 3" in user.unfold("save-menu").download("Report").decode()
    assert user.click_chart("changes", 0, 0).workspace.settings.max_changes == 0
    user.type("Power budget", 100).sees("within the budget in 0 changes: that takes 2").sees("no plan")
    user.send("move", selection={"sites": ["c1"]}, by=[10, 10]).sees("is not counted as a change: 'c1'")
    assert user.press("Forget the kept plan").workspace.settings.previous is None
