"""The lessons."""

import pytest
from playwright.sync_api import expect

from chargerplace import Scenario, solve
from chargerplace.files.samples import sample
from chargerplace.lessons import fig4
from chargerplace.lessons.replay import Replay
from chargerplace.scenario.generate import SIZES, generate
from tests.browser.test_field import SMALL
from tools.browser import server


def test_the_counterexample_lesson_from_guess_to_planner(visit):
    user, scenario = visit("Counterexamples"), fig4.counterexample(fig4.Case())
    sites = scenario.sites.xy
    user.click(sites[0], sites[1], within=".cp-chart").sees("0.04 your quality")
    user.click(sites[-1], within=".cp-chart").sees("That would cost 300").sees("0.04 your quality")
    user.press("Reveal").sees("0.021, 26% of the best").sees("50% of the best")
    scales = user.page.locator(".cp-graph").evaluate_all("(all) => all.map((graph) => graph._fullLayout.xaxis._m)")
    assert scales == pytest.approx([scales[0]] * 3, rel=0.01)
    user.page.get_by_role("slider", name="Levels").press("ArrowRight")
    user.settle().sees("21% of the best")
    assert "L=5" in user.page.url
    user.page.get_by_role("slider", name="Levels").press("ArrowLeft")
    user.settle().press("Can one method").sees("so it keeps 0.08").press("Open in the Planner").sees(
        "26% of the best plan"
    )
    device = scenario.devices.xy[-1]
    user.drag(device, (device[0] + 10, device[1])).sees("100% of the best plan")


def test_a_lesson_link_works_on_a_freshly_started_server(visit, tmp_path):
    with server(tmp_path) as address:
        user = visit("Counterexamples?case=b&L=20&eps=0.004", server=(address, tmp_path)).sees("each of its 20 devices")
        user.press("Reveal").sees("0.396, 100% of the best").sees("Step-through", ".st-key-menu")
        assert not user.page.get_by_test_id("stSidebarNav").count()


def test_stepping_playing_and_scrubbing(visit):
    replay = Replay(solve(sample("paper-large").document.scenario, "tca"))
    user = visit("Step_through").choose("Scenario", "large size").sees(replay[0].sentence)
    user.press("Forward").sees(replay[1].sentence).sees(f"3,000 → {replay[1].budget_left:,.0f} of 3,000")
    user.press("Back").sees(replay[0].sentence)
    user.page.locator(".cp-player").evaluate("(player) => { player.untouched = true }")
    user.page.get_by_label("Speed").select_option("Fast")
    user.page.get_by_role("button", name="Play").click()
    expect(user.page.get_by_role("button", name="Gain: top-up")).to_be_visible()
    user.page.wait_for_function("document.querySelector('.cp-transport input').value > 3")
    paused = user.press("Pause").page.locator(".cp-counter").inner_text()
    user.page.wait_for_timeout(900)
    user.sees(paused).page.get_by_role("slider", name="Step").fill(str(len(replay) - 5))
    user.sees(replay[len(replay) - 5].sentence).press("Result").sees(replay[-1].sentence)
    drawn = user.page.locator(".cp-player .textpoint").all_text_contents()
    assert sorted(map(int, drawn)) == sorted(replay.plan.levels.values())
    assert user.page.locator(".cp-player").evaluate("(player) => player.untouched")


def test_why_greedy_works(visit):
    user = visit("Why_greedy_works").sees("Full only with the larger set")
    user.press("So greedy gets close", "tab").sees("1 − 1/e of the optimum")
    visit("Why_greedy_works", generate(SIZES["paper-small"]).replace(budget=0)).sees("fewer than two chargers")
    visit("Why_greedy_works", fig4.counterexample(fig4.Case())).sees("It gains as much with both")


def test_a_trap_is_found_and_opened_in_the_planner(visit):
    user = visit("Find_a_trap").choose("Algorithm", "Gain per power").press("Search")
    share = user.page.locator(".cp-headline b").inner_text()
    assert int(share[:-1]) < 60
    user.press("Open in the Planner").sees(f"{share} of the best plan at these levels")


def test_work_that_a_lesson_replaced_is_still_there_after_a_reload(visit):
    user = visit(document=SMALL.replace(name="Mine [a](b)")).press("Counterexamples", "link").press("Case (b)", "radio")
    user.page.go_back()
    user.settle().sees("of demand met").press("Counterexamples", "link").press("Reveal").press("Open in the Planner")
    user.sees("0.02 quality (Q)").sees("dots only show who gets power").page.reload()
    user.settle().press("Open").press("Recent", "tab").press("Mine")
    assert user.scenario == SMALL.replace(name="Mine [a](b)")


def test_the_lessons_cope_with_an_empty_field(visit):
    visit("Step_through", Scenario()).sees("Step 1 of").open("Why_greedy_works").sees("fewer than two")
