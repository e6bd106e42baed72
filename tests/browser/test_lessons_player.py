"""Step-through."""

from playwright.sync_api import expect

from chargerplace import solve
from chargerplace.files.samples import sample
from chargerplace.lessons import fields
from chargerplace.lessons.replay import Replay
from tests.browser.test_lessons import layout_faults, spot


def test_stepping_playing_and_scrubbing(visit):
    replay = Replay(solve(sample("paper-large").document.scenario, "tca"))
    user = visit("Step_through").choose("Scenario", "large size").sees(replay[0].sentence)
    user.press("Forward").sees(replay[1].sentence).sees(f"3,000 → {replay[1].budget_left:,.0f} of 3,000")
    user.press("Back").sees(replay[0].sentence)
    user.page.locator(".cp-player").evaluate("(player) => { player.untouched = true }")
    press_play = "(button) => (button.click(), document.querySelector('.cp-counter').textContent)"
    assert user.page.get_by_role("button", name="Play").evaluate(press_play).startswith("Step 2 of")
    user.page.get_by_label("Speed").select_option("Fast")
    user.page.wait_for_function("document.querySelector('.cp-transport input').value > 3")
    paused = user.press("Pause").page.locator(".cp-counter").inner_text()
    user.page.wait_for_timeout(900)
    user.sees(paused).page.get_by_role("slider", name="Step").fill(str(len(replay) - 5))
    user.sees(replay[len(replay) - 5].sentence).press("Gain: duplicates").sees("keep its highest", "li[aria-current]")
    user.press("Result").sees(replay[-1].sentence)
    levels = user.page.locator(".cp-player .textpoint")
    expect(levels).to_have_count(len(replay.plan.levels))
    assert sorted(map(int, levels.all_text_contents())) == sorted(replay.plan.levels.values())
    assert user.page.locator(".cp-player").evaluate("(player) => player.untouched")


def test_guessing_each_pick_with_the_listing_beside_it(visit):
    replay, user = Replay(solve(fields.FIVE_SITES, "two-choice")), visit("Step_through")

    def at(line, sentence):
        user.sees(line, "li[aria-current]").sees(sentence, ".cp-sentence")
        assert layout_faults(user.page, ".cp-sentence, .cp-stage > *, .cp-candidates") == {}

    at("Start with", replay[0].sentence)
    user.press("Guess first").sees("250 of 250")
    at("Score each", "Which comes next?")
    assert not user.page.locator(".cp-cell, .cp-site.cp-on").count()
    user.press("B at level 2").sees("B at level 2your guess")
    at("Take the top one", f"No (0 of 1 so far). {replay[1].sentence}")
    user.page.keyboard.press("PageDown")
    at("Score each", "Which comes next?")
    user.page.mouse.click(*spot(user, "Site B"))
    at("Take the top one", f"Right (1 of 2 so far). {replay[2].sentence}")
    user.page.keyboard.press("PageDown")
    at("Stop when", replay[3].sentence)
    user.page.keyboard.press("PageUp")
    at("Take the top one", replay[2].sentence)
