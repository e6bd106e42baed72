"""The Experiments page."""


def test_an_experiment_is_stopped_and_another_runs_in_parallel(visit):
    user = visit("Experiments").sees("proven in 100 of 100").sees("4.5%")
    assert "earlier settings" not in user.page.inner_text("body")
    user.type("Scenarios for each", 1000).page.get_by_role("button", name="Run", exact=True).click()
    user.sees("of 5,000").press("Stop").sees("Stopped early").choose("Vary", "Levels")
    user.type("Values", "2, 3", "textbox").type("Scenarios for each", 3).press("Run").sees("proven in 6 of 6")
    assert user.download("Download every run").count(b"\n") == 1 + 2 * 3 * 5
