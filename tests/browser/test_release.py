"""The routes and links of the release f55df32 still lead to their pages."""

from chargerplace.files import links
from tests.test_release import LINK

ROUTES = {
    "Import": "paste cells",
    "Hardware": "data sheet",
    "Compare": "Held to fixed levels",
    "Experiments": "evaluation",
    "Counterexamples": "Step 3 of 7",
    "Counterexamples?case=b&L=20&eps=0.004": "20 devices",
    "Step_through": "Step 1 of",
    "Why_greedy_works": "Step 5 of 7",
    "Find_a_trap": "Step 7 of 7",
}


def test_the_link_and_every_route(visit):
    user = visit(f"?scenario={LINK}").sees("Hospital ward")
    assert user.saved.document == links.unpack(LINK).document
    for route, words in ROUTES.items():
        user.open(route).sees(words, ".st-key-page")
        assert "Page not found" not in user.page.inner_text("body")
