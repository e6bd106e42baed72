"""The routes and links of the releases f55df32 and 1de3d4a still lead to their pages and entries of the menu."""

from chargerplace.files import links
from tests import test_release_2
from tests.test_release import LINK

STEPS = ("Import", "Hardware", "Drawing")
BOLD = "(all) => all.filter((one) => getComputedStyle(one).fontWeight >= 600).map((one) => one.innerText)"
ROUTES = {
    "Compare": "Best (ours) meets 84.2% of demand",
    "Experiments": "evaluation",
    "Counterexamples?case=b&L=20&eps=0.004": "20 devices",
    "Why_greedy_works": "Step 5 of 9",
    "Find_a_trap": "Step 7 of 9",
    "Course?step=4&part=3": "Step 4 of 9",
    "Course?case=b&L=10&eps=0.001": "Step 3 of 9",
    "Step_through?show=fig4b&algorithm=two-choice": "Step 1 of",
    "Import": "paste cells",
    "Hardware": "data sheet",
    "Drawing": "PDF",
}


def test_the_link_and_every_route(visit):
    user = visit(f"?scenario={test_release_2.LINK}").sees("Shop")
    assert user.saved.document == links.unpack(test_release_2.LINK).document
    user.open(f"?scenario={LINK}").sees("Hospital ward")
    assert user.saved.document == links.unpack(LINK).document
    for route, words in ROUTES.items():
        user.open(route).sees(words, ".st-key-page")
        assert "Page not found" not in user.page.inner_text("body")
        name = route.partition("?")[0]
        entry = name if name in ("Compare", "Experiments") else "Plan my floor" if name in STEPS else "Course"
        assert user.page.locator(".st-key-menu a p").evaluate_all(BOLD) == [entry], route
    assert user.press("Planner", "link").page.locator(".st-key-menu a p").evaluate_all(BOLD) == ["Planner"]
