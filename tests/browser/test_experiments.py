"""The Experiments page."""


def test_an_experiment_in_parallel_and_the_studies_of_the_journal_version(visit):
    user = visit("Experiments").sees("proven in 100 of 100").sees("4.5%")
    assert "earlier settings" not in user.page.inner_text("body")
    user.choose("Vary", "Levels").sees("earlier settings")
    user.type("Values", "2, x", "textbox").press("Run").sees("must be a number")
    user.type("Values", "2, 3", "textbox").type("Scenarios for each", 3).press("Run").sees("proven in 6 of 6")
    assert user.download("Download every run").count(b"\n") == 1 + 2 * 3 * 5

    user.type("Scenarios for each", 2).type("Workers", 1)
    user.choose("Study", "Devices move in hops").press("Run").sees("5 to 10 stays").sees("4.4%")
    user.choose("Study", "Changing a plan").press("Run").sees("How far IAA falls short").sees("5.0%")
    assert user.download("Download every run").startswith(b"changes,seed,")
