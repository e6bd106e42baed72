"""The course in a browser: its layout, its gestures, and homework. tests/test_lessons_*.py hold its numbers."""

import io
from xml.etree import ElementTree

from PIL import Image
from playwright.sync_api import expect

from chargerplace.files.homework import read_homework
from chargerplace.lessons.course.path import PLACES
from tests.browser.visitor import NO_COOKIES, altered_app
from tests.helpers import SMALL
from tools.browser import server

SIZES = {"laptop": (1366, 768), "projector": (1920, 1080), "tablet": (820, 1180), "phone": (390, 844)}
PHONE = {"viewport": {"width": 390, "height": 844}, "has_touch": True, "color_scheme": "dark"}

ENDLESS_SEARCH = """
from chargerplace.lessons import adversary
adversary._CLEARLY, adversary._STARTS = 1.0, 1000
"""

LAYOUT_FAULTS = """(together) => {
    const all = (query) => [...document.querySelectorAll(query)].filter((one) => one.getClientRects().length);
    const box = (one) => one.getBoundingClientRect();
    const faults = all('html, div:has(> header), [data-testid="stMain"], .cp-lesson, .cp-side, .cp-nav')
        .filter((one) => one.scrollWidth > one.clientWidth + 1).map((one) => `${one.className} scrolls sideways`);
    for (const one of all(together)) {
        const { top, left, right, bottom } = box(one);
        if (top < 0 || left < 0 || right > innerWidth || bottom > innerHeight) faults.push(`${one.className} is cut`);
    }
    if (all(".cp-board").some((one) => box(one).height < 150)) faults.push("the field is too small");
    const marks = all(".cp-board :is(.cp-site rect, .cp-device circle:not(.cp-grip))");
    const words = all(".cp-label, .cp-score > :is(span, b), .cp-mark span, .cp-legend span")
        .concat(all(".cp-button:not(.cp-corner *)"), innerWidth > 560 ? all(".cp-steps a") : []);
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
    if (all(".cp-story").some((one) => one.scrollHeight > one.clientHeight + 1)) faults.push("the words scroll");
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


def layout_faults(page, together):
    """On each screen in turn. `together` selects what must be in view at once."""
    faults, first = {}, page.viewport_size
    for name, (width, height) in SIZES.items():
        page.set_viewport_size({"width": width, "height": height})
        page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
        faults[name] = page.evaluate(LAYOUT_FAULTS, together)
    page.set_viewport_size(first)
    return {name: found for name, found in faults.items() if found}


class Learner:
    def __init__(self, user, touch=False):
        self.user, self.page, self.touch = user, user.page, touch
        self.wait()

    def wait(self):
        expect(self.page.locator(".cp-course")).to_have_attribute("data-settled", "true")
        return self

    def reads(self, *phrases):
        for phrase in phrases:
            self.user.sees(phrase, ".cp-course")
        return self

    def turn(self):
        self.page.keyboard.press("PageDown")
        return self.wait()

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

    def press(self, name, role="button"):
        self.page.locator(".cp-course").get_by_role(role, name=name).first.click()
        return self.wait()

    def type(self, label, text):
        self.page.get_by_role("textbox", name=label).fill(text)
        self.page.keyboard.press("Enter")
        return self.wait()


def test_every_slide_fits_every_screen(visit):
    learner, faults = Learner(visit("Course")), {}
    for step, part in PLACES:
        expect(learner.page.locator(".cp-course")).to_have_attribute("data-place", f"{step}.{part}")
        if found := layout_faults(learner.page, ".cp-task, .cp-stage > *, .cp-controls, .cp-course .cp-note"):
            faults[step, part] = found
        learner.turn()
    assert faults == {}
    expect(learner.page.get_by_role("button", name="Next")).to_be_disabled()


def test_homework_from_a_first_trap_to_the_lecturer(visit):
    learner = Learner(visit("Find_a_trap")).tap("D", "D").reads("Not yet").press("More sites").reads("5 sites")
    learner.drag("Device 3", "Site A", 0.75).reads("You did it!", "✓1/4").press("Your own rule", "link")
    learner.type("Score", "gain / <b>cost").reads("cannot hold '<'").type("Score", "gain ** 2 / cost")
    learner.page.reload()
    learner.wait().reads("score = gain ^ 2 / cost", "Your trap 1", "✓1/4")
    learner.turn().press("Show me one").reads("A search found this one. Your rule takes").press("Hand in")
    learner.page.get_by_role("textbox", name="Your name").press_sequentially("**Ann**")
    homework = read_homework(learner.user.download("Save as a file").decode())
    assert (homework.name, homework.met(), len(homework.traps[1].sites)) == ("**Ann**", [1], 5)
    link = learner.page.get_by_role("textbox", name="The link").input_value()
    lecturer = Learner(visit(link.removeprefix(f"{learner.user.address}/")))
    lecturer.reads("Handed in by **Ann**", "✓ met").turn().reads("You have met 0 of the 5")


def test_an_embedded_slide_is_bare_and_a_figure_is_saved_on_white(visit):
    user = visit("Course?step=3&part=6")
    user.page.emulate_media(color_scheme="dark")
    user.page.get_by_role("slider", name="L", exact=True).fill("8")
    Learner(user).reads("÷ (10 × 0.020) = 10.5%")
    assert "L=10" in user.page.url
    Learner(user).press("The rescue", "link").press("Part 3", "link")
    words = " ".join(ElementTree.fromstring(user.download("SVG")).itertext())
    assert [
        text for text in ("buying it anyway", "C · cost 150", "Cost, added up", "blocked") if text not in words
    ] == []
    colours = Image.open(io.BytesIO(user.download("PNG"))).convert("RGB").getcolors(2**24)
    assert max(colours)[1] == (255, 255, 255)
    assert sum(count for count, colour in colours if colour == (0x1F, 0x66, 0xC7)) > 1000

    with user.page.add_init_script(NO_COOKIES):
        user.page.goto(f"{user.address}/Course?step=3&part=2&embed=true")
    Learner(user).reads("The gain rule overpays")
    for part in (".st-key-menu", ".cp-nav", ".cp-cookie-warning"):
        expect(user.page.locator(part)).to_be_attached()
        expect(user.page.locator(part)).to_be_hidden()


def test_on_a_phone_a_released_link_works_on_a_fresh_server_and_a_search_can_be_stopped(visit, tmp_path):
    with server(tmp_path, altered_app(ENDLESS_SEARCH)) as address:
        user = visit("Counterexamples?case=b&L=20&eps=0.004", server=(address, tmp_path), **PHONE)
        learner = Learner(user, touch=True).reads("its 20 devices").press("Next").reads("Q = 0.396 · 100%")
        assert not user.page.get_by_test_id("stSidebarNav").count()
        learner.press("Build a trap", "link").tap("A").drag("Device 3", "Site B", 0.3).reads("Not yet")
        assert "step=7" in user.page.url
        assert "eps" not in user.page.url
        user.page.get_by_role("button", name="Show me one").click()
        tried = learner.reads("fields tried").page.locator(".cp-search").inner_text()
        expect(user.page.locator(".cp-search")).not_to_have_text(tried)
        expect(user.page.get_by_role("progressbar")).to_be_in_viewport()
        learner.press("Stop").reads("Not yet", "Show me one")


def test_a_field_dragged_by_keys_goes_to_the_planner_and_to_step_through(visit):
    user = visit(document=SMALL).press("Course", "link").press("Two traps", "link")
    user.page.get_by_role("button", name="Site big").press("Enter")
    learner = Learner(user).reads("200 of 200").turn()
    user.page.get_by_role("button", name="Device 5").press("Shift+ArrowRight")
    learner.reads("The trap is gone! At distance 78.")
    expect(user.page.locator(".cp-keys")).to_be_visible()
    with user.page.context.expect_page() as opened:
        user.page.get_by_role("link", name="Planner ↗").click()
    expect(opened.value.locator(".cp-field")).to_contain_text("Fig. 4(a), L = 4")
    opened.value.close()
    user.press("Step-through").press("Forward").sees("Take small 1").page.go_back()
    user.sees("At distance 78.")
    user.press("Planner", "link").sees("of demand met")
    assert user.scenario == SMALL
