"""The Compare page."""

from chargerplace import Scenario, solve


def test_compare_and_the_budget_curve(visit):
    user = visit("Compare").sees("Held to fixed levels").sees("Random (baseline)")
    user.press("Two plans", "tab").sees("The plans differ at").press("Budget", "tab")
    points = user.graph("graph.data[1].x.map((x, k) => [x, graph.data[1].y[k]])", ".cp-chart")
    assert user.click(points[3], within=".cp-chart").scenario.budget == points[3][0]
    assert user.graph("graph.data[1].x", ".cp-chart") == [x for x, _ in points]
    user.sees("no smaller budget does").press("Use this budget")
    assert solve(user.scenario).demand_met >= 0.95


def test_an_empty_field_has_nothing_to_compare(visit):
    visit("Compare", Scenario()).sees("nothing to compare yet")
