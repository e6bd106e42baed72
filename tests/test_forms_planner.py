"""The Planner's settings, Compare and Experiments, as far as they need no field."""

from chargerplace import Scenario, solve
from chargerplace.files.samples import sample
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.ui.core import jobs
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.outcome import greedy_outcome
from chargerplace.ui.planner.standing import standing_of
from tests.form_user import FormUser
from tests.helpers import SMALL


def test_a_greedy_plan_is_held_against_the_best_or_points_to_compare():
    user = FormUser().choose("Algorithm", "TCA").sees("96% of the best plan")
    user.unfold("open-menu").press("large size").choose("Algorithm", "TCA").sees("Compare shows how close")


def test_a_server_that_is_behind_shows_the_papers_plan_and_neither_keeps_nor_praises_it(monkeypatch):
    monkeypatch.setattr(jobs, "jobs", dict)
    workspace = Workspace(sample("warehouse").document)
    outcome, floor = greedy_outcome(workspace), workspace.scenario
    assert outcome.shown.levels == solve(floor, "tca").levels
    assert "The server is busy" in standing_of(outcome)
    assert workspace.finished_plans() == (None,)
    for change in ({"goal": "cover"}, {"algorithm": "gpa"}, {"previous": {}, "max_changes": 1}):
        assert greedy_outcome(Workspace(Document(floor, Settings(**change)))) is None
    assert greedy_outcome(Workspace(Document(floor.replace(budget=0)))) is None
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


def test_an_empty_field_has_nothing_to_compare():
    FormUser("Compare", Scenario()).sees("nothing to compare yet")


def test_the_studies_of_the_journal_version():
    user = FormUser("Experiments").type("Scenarios for each", 2).type("Workers", 1).sees("earlier settings")
    user.choose("Study", "Devices move in hops").press("Run").sees("of 10 scenarios").sees("5 to 10 stays").sees("4.4%")
    user.choose("Study", "Changing a plan").press("Run").sees("How far IAA falls short").sees("5.0%")
    user.type("Values", "2, x").press("Run").sees("must be a number")
