"""Compare and Experiments."""

import csv

from joblib import cpu_count

from chargerplace import Scenario, solve
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from tests.form_user import FormUser
from tests.helpers import make


def test_an_empty_field_has_nothing_to_compare():
    FormUser("Compare", Scenario()).sees("nothing to compare yet")


def test_two_plans_and_the_least_budget():
    user = FormUser("Compare").sees("Non-uniform power levels").sees("Random (baseline)")
    user.unfold("compare", "Two plans side by side").sees("The plans differ at")
    user.unfold("compare", "Budget").sees("no smaller budget does").press("Use this budget")
    assert solve(user.scenario).demand_met >= 0.95


def test_a_kept_plan_stands_beside_the_fresh_ones_and_the_table_downloads():
    floor = make([(50, 50), (250, 250)], [(240, 250)], name="R&D 100%")
    user = FormUser("Compare", Document(floor, Settings(previous={"c1": 4}, max_changes=1)))
    user.sees("as in the Planner, Best (ours) meets 0.0%").sees("afresh, Best (ours) meets 100.0%")
    rows = list(csv.DictReader(user.download("as CSV").decode("utf-8-sig").splitlines()))
    assert [(row["Levels"], float(row["Demand met (%)"])) for row in rows[:3:2]] == [("1 change", 0), ("free", 100)]
    latex = user.download("as LaTeX").decode()
    assert (latex.count(r" \\"), r"\caption{R\&D 100\%" in latex) == (len(rows) + 1, True)


def test_an_experiment_is_stopped_and_another_runs():
    user = FormUser("Experiments").sees("proven in 100 of 100").sees("4.5%")
    assert "earlier settings" not in user.text
    user.type("Workers", 1).type("Scenarios for each", 1000).sees("earlier settings")
    user.find("Run", "button")[0].click().run()
    user.press("Stop").sees("Stopped early").choose("Vary", "Levels").type("Workers", min(2, cpu_count()))
    user.type("Values", "2, 3").type("Scenarios for each", 3).press("Run").sees("proven in 6 of 6")
    (job,) = user.app.session_state["jobs"].values()
    assert job.stage.endswith(" of 6")
    assert user.download("Download every run").count(b"\n") == 1 + 2 * 3 * 5


def test_the_studies_of_the_journal_version():
    user = FormUser("Experiments").type("Scenarios for each", 2).type("Workers", 1)
    user.choose("Study", "Devices move in hops").press("Run").sees("of 10 scenarios").sees("5 to 10 stays").sees("4.4%")
    user.choose("Study", "Changing a plan").press("Run").sees("How far IAA falls short").sees("5.0%")
    user.type("Values", "2, x").press("Run").sees("must be a number")
