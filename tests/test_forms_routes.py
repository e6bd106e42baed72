"""The routes and links of the releases f55df32 and 1de3d4a still lead to their pages."""

from urllib.parse import parse_qsl

import pytest

from chargerplace.files import links
from tests import test_release, test_release_2
from tests.form_user import FormUser


@pytest.mark.parametrize("link", [test_release.LINK, test_release_2.LINK], ids=["f55df32", "1de3d4a"])
def test_a_share_link(link):
    assert FormUser(scenario=link).workspace.document == links.unpack(link).document


@pytest.mark.parametrize(
    ("route", "words"),
    [
        ("Compare", "Best (ours) meets 91.2% of demand"),
        ("Experiments", "evaluation"),
        ("Import", "paste cells"),
        ("Hardware", "Use this hardware"),
        ("Drawing", "Adjust or replace"),
    ],
)
def test_a_page(route, words):
    assert words in FormUser(route).text


@pytest.mark.parametrize(
    ("route", "place", "words"),
    [
        ("Counterexamples?case=b&L=20&eps=0.004", [3, 3], "its 20 devices"),
        ("Why_greedy_works", [5, 1], ""),
        ("Find_a_trap", [7, 1], "Fool the gain rule"),
        ("Course?step=4&part=3", [4, 3], ""),
        ("Course?case=b&L=10&eps=0.001", [3, 3], "its 10 devices"),
    ],
)
def test_a_slide(route, place, words):
    page, _, query = route.partition("?")
    view = FormUser(page, **dict(parse_qsl(query))).view("course-view")
    assert view["places"][view["position"]] == place
    assert words in str(view["slide"])


def test_a_replay():
    view = FormUser("Step_through", show="fig4b", algorithm="two-choice").view("player")
    assert [name for name, _ in view["phases"]] == ["Gain pass", "Ratio pass", "Result"]
    assert view["frames"][1]["sentence"].startswith("Take big")
