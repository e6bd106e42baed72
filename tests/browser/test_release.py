"""Released addresses in a browser. tests/test_forms_routes.py has every route."""

from chargerplace.files import links
from tests.test_release_2 import LINK

BOLD = "(all) => all.filter((one) => getComputedStyle(one).fontWeight >= 600).map((one) => one.innerText)"


def test_a_link_opens_and_a_page_without_an_entry_marks_the_one_that_it_belongs_to(visit):
    user = visit(f"?scenario={LINK}").sees("Shop")
    entries = user.page.locator(".st-key-menu a p")
    assert (user.saved.document, entries.evaluate_all(BOLD)) == (links.unpack(LINK).document, ["Planner"])
    for route, words, entry in (
        ("Why_greedy_works", "Step 5 of 9", "Course"),
        ("Drawing", "Adjust or replace", "Plan my floor"),
    ):
        user.open(route).sees(words, ".st-key-page")
        assert entries.evaluate_all(BOLD) == [entry]
