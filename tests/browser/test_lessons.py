"""The course, walked as a learner would. Its numbers are held to the public solver and to plain re-computations."""

import math
import re

import pytest
from playwright.sync_api import expect

from chargerplace import solve
from chargerplace.lessons import fields, fig4
from chargerplace.lessons.course.path import PLACES, Course
from tests.browser.test_field import SMALL
from tests.helpers import brute_force, plain_quality
from tests.test_lessons_course import searched
from tools.browser import server, streamlit_run

SCREENS = {
    "laptop": {"viewport": {"width": 1366, "height": 768}},
    "projector": {"viewport": {"width": 1920, "height": 1080}},
    "phone": {"viewport": {"width": 390, "height": 844}, "has_touch": True, "color_scheme": "dark"},
}
FLOOR = 1 - 1 / math.e

ENDLESS_SEARCH = """
from streamlit.web.cli import main
from chargerplace.lessons import adversary
adversary._CLEARLY, adversary._STARTS = 1.0, 1000
main()
"""

LAYOUT_FAULTS = """(together) => {
    const all = (query) => [...document.querySelectorAll(query)].filter((one) => one.getClientRects().length);
    const box = (one) => one.getBoundingClientRect();
    const faults = all('html, div:has(> header), [data-testid="stMain"], .cp-lesson, .cp-side')
        .filter((one) => one.scrollWidth > one.clientWidth + 1).map((one) => `${one.className} scrolls sideways`);
    for (const one of all(together)) {
        const { top, left, right, bottom } = box(one);
        if (top < 0 || left < 0 || right > innerWidth || bottom > innerHeight) faults.push(`${one.className} is cut`);
    }
    const marks = all(".cp-board :is(.cp-site rect, .cp-device circle:not(.cp-grip))");
    const words = all(".cp-label, .cp-score > :is(span, b), .cp-mark span, .cp-legend span, .cp-button, .cp-steps a");
    for (const mark of marks) {
        const [a, b] = [box(mark), box(mark.closest(".cp-board"))];
        if (a.left < b.left || a.right > b.right || a.top < b.top || a.bottom > b.bottom) faults.push("a point is cut");
    }
    words.forEach((one, k) => [...words.slice(k + 1), ...marks].forEach((other) => {
        const [a, b] = [box(one), box(other)];
        const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
        const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
        if (Math.min(across, down) > 5) faults.push(`${one.textContent} overprints ${other.textContent}`);
    }));
    const sites = all(".cp-spot").filter((one) => /^Site [A-Z]$/.test(one.ariaLabel) && one.ariaDescription);
    for (const label of all(".cp-label")) {
        const [a, own] = [box(label), label.textContent.match(/^([A-Z])( · |gain|cost)/)?.[1]];
        const away = (site) => {
            const [x, y] = [box(site).left + box(site).width / 2, box(site).top + box(site).height / 2];
            return Math.hypot(Math.max(a.left - x, 0, x - a.right), Math.max(a.top - y, 0, y - a.bottom));
        };
        const nearest = sites.toSorted((one, other) => away(one) - away(other))[0]?.ariaLabel;
        if (own && nearest && nearest !== `Site ${own}`) faults.push(`${own}'s label is beside ${nearest}`);
    }
    if (new Set(all(".st-key-menu a").map((one) => box(one).top)).size > 1) faults.push("the menu wraps");
    return faults;
}"""


def spot(user, name):
    """Where a site or a device is on the screen."""
    box = user.page.get_by_role("button", name=name, exact=True).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def percent(share):
    return f"{share + 1e-12:.1%}".replace(".0%", "%")


def quality(scenario, letters):
    return plain_quality(scenario, [(k, scenario.sites.level[k]) for k in map(scenario.sites.index.get, letters)])


def best(scenario):
    return brute_force(scenario, scenario.sites.level)


def received(level, distance):
    return 0.64 * 50 * level / (distance + 10) ** 2


class Learner:
    def __init__(self, user, touch=False):
        self.user, self.page, self.touch, self.visited = user, user.page, touch, []

    def wait(self):
        expect(self.page.locator(".cp-course")).to_have_attribute("data-settled", "true")
        return self

    def reads(self, *phrases):
        for phrase in phrases:
            self.user.sees(phrase, ".cp-course")
        faults = self.page.evaluate(LAYOUT_FAULTS, ".cp-task, .cp-stage > *, .cp-controls, .cp-course .cp-note")
        assert faults == [], self.page.url
        return self

    def turn(self):
        """To the next slide, by the button on a phone and else by a presenter's key."""
        self.visited.append(self.page.locator(".cp-course").get_attribute("data-place"))
        if self.touch:
            self.page.get_by_role("button", name="Next").tap()
        else:
            self.page.keyboard.press("PageDown")
        return self.wait().reads()

    def tap(self, *sites):
        for site in sites:
            (self.page.touchscreen.tap if self.touch else self.page.mouse.click)(*spot(self.user, f"Site {site}"))
            self.wait()
        return self

    def drag(self, name, towards, part):
        """Part of the way to another point, or away from it."""
        start, other = spot(self.user, name), spot(self.user, towards)
        path = [[a + part * k / 4 * (b - a) for a, b in zip(start, other, strict=True)] for k in range(5)]
        if self.touch:
            finger = self.page.context.new_cdp_session(self.page)
            for kind, (x, y) in zip(["touchStart", *["touchMove"] * 4], path, strict=True):
                finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
            self.page.wait_for_timeout(200)  # Chromium takes a finger that lifts at speed for a fling, and drops a tap.
            finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
        else:
            self.page.mouse.move(*start)
            self.page.mouse.down()
            self.page.mouse.move(*path[-1], steps=4)
            self.page.mouse.up()
        return self.wait()

    def press(self, name):
        self.page.locator(".cp-controls").get_by_role("button", name=name).first.click()
        return self.wait()

    def slide(self, name, index):
        self.page.get_by_role("slider", name=name, exact=True).fill(str(index))
        return self.wait()

    def number(self, pattern):
        return float(re.search(pattern, self.page.locator(".cp-course").text_content())[1])


def one_charger(learner):
    learner.reads("receives 0", f"reach {fig4.MODEL.radius(2):.0f}").drag("Device 1", "Site A", 0.6)
    power = received(2, learner.number(r"distance (\d+\.\d)"))
    assert learner.number(r"It receives (0\.\d+)") == pytest.approx(power, abs=6e-4)
    learner.turn().press("2").reads("does not reach").press("3").reads("3 × 50 = 150", f"{received(3, 80):.3f}")
    learner.turn().reads(f"lacks {0.03 - received(3, 70):.3f}").drag("Device 1", "Site A", 0.55).reads("It is full")
    assert learner.number(r"wastes (0\.\d+)") == pytest.approx(learner.number(r"receives (0\.\d+)") - 0.03, abs=1e-3)
    learner.turn().press("4").reads(f"= {plain_quality(fields.TWO_DEVICES, [(0, 4)]):.3f}")
    learner.drag("Site A", "Device 2", 0.6).reads("Q = 0.030 + 0.030 = 0.060", "Both devices are full")


def a_budget(learner):
    field = fields.FIVE_SITES
    greedy, later = solve(field, "gain").quality, quality(field, "AB") - quality(field, "A")
    learner.reads(*(f"gain +{quality(field, site):.3f}" for site in "ABCDE")).tap("A")
    learner.reads(f"B's gain fell from {quality(field, 'B'):.3f} to {later:.3f}").tap("B", "C")
    learner.reads("That makes 350, over the budget of 250", "250 of 250")
    learner.turn().press("Let it pick").reads(f"A, whose gain of {quality(field, 'A'):.3f}")
    learner.press("Let it pick").reads(f"gain of {later:.3f}", f"stops at Q = {greedy:.3f}")
    learner.turn().tap("B", "C").reads("You beat the gain rule", f"Q = {quality(field, 'BC'):.3f}").tap("D")
    learner.reads("You did it!", f"Q = {best(field):.3f}. The gain rule gets {percent(greedy / best(field))}")


def two_traps(learner):
    for case, small, site, device in ((fig4.Case("a"), "small 1", "big", 5), (fig4.Case("b"), "small", "small", 1)):
        field = fig4.counterexample(case)
        gains = quality(field, [small]), quality(field, ["big"])
        learner.tap(small).reads(f"Q = {gains[0]:.3f}", f"gain {gains[1]:.3f}").press("Less than half")
        assert "%" not in learner.page.locator(".cp-story").inner_text()
        fooled = solve(field, case.fooled).quality
        learner.turn().reads(f"You guessed right. It gets {percent(fooled / best(field))}", f"Q = {best(field):.3f}")
        learner.reads(f"{gains[1]:.3f} just beats" if case.letter == "a" else f"beats big's {gains[1] / 2:.4f}")
        learner.drag(f"Device {device}", f"Site {site}", -0.4).reads("The trap is gone!", "gets 100%")
        assert learner.number(r"At distance (\d+\.\d)") > (70 if case.letter == "a" else 31)
        learner.turn()
    field = fig4.counterexample(fig4.Case("a", 10))
    learner.slide("L", 18).reads("20 devices · 100%").slide("L", 8)
    learner.reads(f"1 device · {percent(solve(field, 'gain').quality / best(field))}", "10 devices · 100%")
    learner.turn().reads(f"÷ (10 × 0.020) = {percent(solve(field, 'gain').quality / best(field))}")
    expect(learner.page.locator(".cp-curve .point")).to_have_count(len(fig4.LEVELS))
    assert "L=10" in learner.page.url


def the_rescue(learner):
    for case, other in ((fig4.Case("a"), "ratio"), (fig4.Case("b"), "gain")):
        field = fig4.counterexample(case)
        learner.press(f"({case.letter})").reads(f"keep the {other} rule's", f"Better ruleQ = {best(field):.3f} · 100%")
    learner.turn()
    field = fields.ONE_TOO_BIG
    overspent, by_gain = quality(field, "ABC"), solve(field, "gain").quality
    learner.reads("It takes A, then B. Next it wants C, which costs 150, but only 100 is left")
    learner.reads(*(f"ratio {2 * quality(field, site) / field.sites.level[k]:.3f}" for k, site in enumerate("ABCD")))
    learner.turn().reads(f"{overspent:.3f} is at least {best(field):.3f}")
    learner.turn().reads(f"D gains {by_gain:.3f}. C would add {quality(field, 'C'):.3f}")
    learner.reads(f"{solve(field, 'ratio').quality:.3f}")
    learner.turn().reads(f"Half is {overspent / 2:.3f}. The gain rule has {by_gain:.3f}")
    field = fields.DECOYS
    shares = (quality(field, "ABCDE") / best(field), solve(field, "two-choice").quality / best(field))
    learner.turn().reads(
        f"keeps at least {percent(FLOOR)}. Half of that is {percent(FLOOR / 2)}", *map(percent, shares)
    )


def diminishing_returns(learner):
    def gains(field):
        return [f"{quality(field, sites + 'C') - quality(field, sites):.3f}" for sites in ("A", "AB")]

    learner.reads("C gains ?").press("Added to S")
    learner.reads("Right. C adds {} to S, and {} to T".format(*gains(fields.NESTED_SETS)))
    learner.turn().reads("Case 1", " ≥ ".join(gains(fields.ONE_DEVICE))).press("Full with T").reads("Case 2", "≥ 0.")
    learner.drag("Device 1", "Site A", 0.45).reads("Case 3", "0 ≥ 0")
    alone, with_b, with_c, with_both = (quality(fields.NESTED_SETS, sites) for sites in ("A", "AB", "AC", "ABC"))
    learner.turn().reads(f"{with_b + with_c - 2 * alone:.3f}", f"{with_both - alone:.3f}", "twice")
    learner.drag("Site C", "Site B", -0.55).reads("compete for nothing")


def why_63(learner):
    field = fields.DECOYS
    greedy, gap = solve(field, "gpa", level=2).quality, best(field) - quality(field, "A")
    learner.press("4").reads(f"ends with {percent(greedy / best(field))}", f"gap {best(field) - greedy:.3f}")
    gain = quality(field, "AB") - quality(field, "A")
    learner.turn().reads(f"gap is {gap:.3f}, and 1/4 of it is {gap / 4:.3f}", f"{gain:.3f}: {percent(gain / gap)}")
    learner.turn().reads(f"sure of {percent(1 - 0.5**2)}").slide("k", 11).reads(f"sure of {percent(1 - 0.999**1000)}")
    field = fields.ONE_TOO_BIG
    closed = quality(field, "B") / (best(field) - quality(field, "A"))
    learner.turn().press("Pick B").reads(f"B costs 25% of the budget, and closes {percent(closed)} of the gap")
    learner.reads(f"B's ratio {2 * quality(field, 'B'):.3f} ≥ gap {best(field) - quality(field, 'A'):.3f} ÷ 200")
    third = quality(field, "C") / 3 / (best(field) - quality(field, "AB"))
    learner.turn().reads("Coin 3 buys 1/3 of C", f"closes {percent(closed)}", f"closes {percent(third)}")


def build_a_trap(learner):
    learner.press("Hint").reads("Hint 1 of 3").tap("D", "D").reads("Hint 1 of 3", "Not yet")
    learner.drag("Device 3", "Site A", 0.75).reads("You did it!")
    assert learner.number(r"Only ([\d.]+)%") < 60
    mirror = Course()
    for part in (2, 3, 4):
        mirror.go(PLACES.index((7, part)))
        mirror.handle({"type": "control", "control": 1, "position": mirror.position})
        field = searched(mirror).slide.document.scenario
        plans = (solve(field, rule).quality for rule in ("gain", "ratio"))
        learner.turn().press("Show me one").reads("A search found this one")
        learner.reads(*(f"Q = {found:.3f} · {percent(found / best(field))}" for found in plans))
    learner.turn().reads("two-choice algorithm", "fixed-level algorithm", f"at least {percent(FLOOR / 8)}")


@pytest.mark.parametrize("screen", SCREENS)
def test_the_whole_path(visit, screen):
    learner = Learner(visit("Course", **SCREENS[screen]), touch=screen == "phone").wait()
    if screen == "projector":
        picture = learner.page.locator(".cp-board").bounding_box()
        assert picture["width"] * picture["height"] > 0.45 * 1920 * 1080
    for step in (one_charger, a_budget, two_traps, the_rescue, diminishing_returns, why_63):
        step(learner)
        learner.turn()
    build_a_trap(learner)
    assert learner.visited == [f"{step}.{part}" for step, part in PLACES[:-1]]
    expect(learner.page.get_by_role("button", name="Next")).to_be_disabled()
    learner.page.keyboard.press("PageUp")
    learner.reads("Target 4 of 4")


def test_a_search_shows_progress_and_can_be_stopped(visit, tmp_path):
    python, _, _, *arguments = streamlit_run("app.py")
    with server(tmp_path, [python, "-c", ENDLESS_SEARCH, *arguments]) as address:
        user = visit("Find_a_trap", server=(address, tmp_path), **SCREENS["phone"])
        learner, progress = Learner(user, touch=True).wait().tap("A"), user.page.get_by_role("progressbar")
        user.page.get_by_role("button", name="Show me one").click()
        tried = learner.reads("fields tried").page.locator(".cp-search").inner_text()
        expect(user.page.locator(".cp-search")).not_to_have_text(tried)
        expect(progress).to_be_in_viewport()
        learner.press("Stop").reads("Not yet", "Show me one")
        expect(progress).to_be_hidden()


def test_a_released_link_works_on_a_fresh_server_and_the_address_follows(visit, tmp_path):
    with server(tmp_path) as address:
        user = visit("Counterexamples?case=b&L=20&eps=0.004", server=(address, tmp_path), **SCREENS["phone"])
        Learner(user, touch=True).wait().reads("its 20 devices").turn().reads("Q = 0.396 · 100%")
        user.settle().page.reload()
        user.settle().sees("Q = 0.396 · 100%").press("Step 6", "link").sees("The gap to the best plan")
        assert "step=6" in user.page.url
        assert "eps" not in user.page.url
        assert not user.page.get_by_test_id("stSidebarNav").count()


def test_the_keyboard_alone_picks_and_drags(visit):
    learner = Learner(visit("Counterexamples")).wait()
    learner.page.get_by_role("button", name="Site big").press("Enter")
    learner.reads("200 of 200").turn()
    for _ in range(3):
        learner.page.get_by_role("button", name="Device 5").press("ArrowRight")
    learner.wait().reads("The trap is gone! At distance 71.")


def test_the_course_leaves_the_planners_work_alone_and_keeps_its_place(visit):
    user = visit(document=SMALL).press("Course", "link").press("Step 3", "link").press("Next")
    Learner(user).drag("Device 5", "Site big", 0.2)
    with user.page.context.expect_page() as opened:
        user.page.get_by_role("link", name="Open in the Planner").click()
    expect(opened.value.locator(".cp-field")).to_contain_text("Fig. 4(a), L = 4")
    opened.value.close()
    user.press("Watch each pick in Step-through").sees("big at level 4").press("Course", "link").sees("At distance 5")
    user.press("Planner", "link").sees("of demand met")
    assert user.scenario == SMALL
