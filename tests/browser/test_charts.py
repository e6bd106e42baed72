"""Charts take clicks, and follow their data."""


def test_a_click_on_the_budget_curve_sets_the_budget_and_can_be_undone(visit):
    user = visit("Compare").press("Budget", "tab")
    points = user.graph("graph.data[1].x.map((x, k) => [x, graph.data[1].y[k]])", ".cp-chart")
    assert user.click(points[3], within=".cp-chart").scenario.budget == points[3][0]
    assert user.graph("graph.data[1].x", ".cp-chart") == [x for x, _ in points]
    user.page.keyboard.press("Control+z")
    assert user.settle().scenario.budget == 5000


def test_a_charts_axes_follow_the_readings(visit):
    user = visit("Hardware")
    user.page.get_by_text("From a data sheet, from measurements").click()
    user.settle().toggle("From measurements").press("Fill in made-up readings").sees("Typical error")
    assert user.graph("graph.data.at(-1).name", ".cp-chart") == "Residuals"
    user.type("Distance and received", "distance (m),power (mW)\n10,0.2\n20,0.05\n40,0.012\n", "textbox")
    user.toggle("One")
    user.page.wait_for_function("document.querySelector('.cp-chart .cp-graph')?._fullLayout?.xaxis.range[1] > 40")
