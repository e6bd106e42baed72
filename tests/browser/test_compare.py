"""The Compare page."""

import csv

from chargerplace import solve
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from tests.helpers import make


def test_compare_and_the_budget_curve(visit):
    user = visit("Compare").sees("Non-uniform power levels").sees("Random (baseline)")
    user.press("Two plans", "tab").sees("The plans differ at").press("Budget", "tab")
    points = user.graph("graph.data[1].x.map((x, k) => [x, graph.data[1].y[k]])", ".cp-chart")
    assert user.click(points[3], within=".cp-chart").scenario.budget == points[3][0]
    assert user.graph("graph.data[1].x", ".cp-chart") == [x for x, _ in points]
    user.sees("no smaller budget does").press("Use this budget")
    assert solve(user.scenario).demand_met >= 0.95
    user.page.keyboard.press("Control+z")
    assert user.settle().scenario.budget == points[3][0]


def test_a_kept_plan_stands_beside_the_fresh_ones_and_the_table_downloads(visit):
    floor = make([(50, 50), (250, 250)], [(240, 250)], name="R&D 100%")
    user = visit("Compare", Document(floor, Settings(previous={"c1": 4}, max_changes=1)))
    user.sees("as in the Planner, Best (ours) meets 0.0%").sees("afresh, Best (ours) meets 100.0%")
    rows = list(csv.DictReader(user.download("as CSV").decode("utf-8-sig").splitlines()))
    assert [(row["Levels"], float(row["Demand met (%)"])) for row in rows[:3:2]] == [("1 change", 0), ("free", 100)]
    latex = user.download("as LaTeX").decode()
    assert (latex.count(r" \\"), r"\caption{R\&D 100\%" in latex) == (len(rows) + 1, True)
