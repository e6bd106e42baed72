"""The hardware step's chart. tests/test_forms_floor.py holds its choices."""


def test_the_chart_follows_the_readings(visit):
    user = visit().toggle("Field and model").press("Use real hardware", "link")
    user.page.get_by_text("From a data sheet, from measurements").click()
    user.settle().toggle("From measurements").press("Fill in made-up readings").sees("Typical error")
    assert user.graph("graph.data.at(-1).name", ".cp-chart") == "Residuals"
    user.type("Distance and received", "distance (m),power (mW)\n10,0.2\n20,0.05\n40,0.012\n", "textbox")
    user.toggle("One")
    user.page.wait_for_function("document.querySelector('.cp-chart .cp-graph')?._fullLayout?.xaxis.range[1] > 40")
