"""What every page has: the menu, and the warning about cookies. tests/test_forms_routes.py has every route."""

from playwright.sync_api import expect

from tests.browser.visitor import NO_COOKIES

BOLD = "(all) => all.filter((one) => getComputedStyle(one).fontWeight >= 600).map((one) => one.innerText)"


def test_a_page_marks_its_entry_and_a_visitor_without_cookies_is_warned_once(visit, usual_page):
    with usual_page.add_init_script(NO_COOKIES):
        user = visit("Drawing").sees("A reload will not bring your work back").press("Close")
    entries = user.page.locator(".st-key-menu a p")
    assert entries.evaluate_all(BOLD) == ["Plan my floor"]
    for entry in ("Course", "Experiments"):
        assert user.press(entry, "link") and entries.evaluate_all(BOLD) == [entry]
    expect(user.page.locator(".cp-cookie-warning")).to_have_count(0)
