"""The course without a browser: its links, its gestures, its hints and the teacher's guide."""

import json
import re

import numpy as np
import pytest

from chargerplace import solve
from chargerplace.lessons import fields, fig4
from chargerplace.lessons.course.path import PLACES, Course
from chargerplace.lessons.fig4 import Case
from chargerplace.planning.solving import Watch
from chargerplace.ui.lessons.course import as_data
from tests.helpers import ROOT


def at(step, part, **address):
    course = Course()
    course.follow({"step": str(step), "part": str(part), **address})
    return course


def do(course, kind, **message):
    course.handle({"type": kind, "position": course.position, **message})
    return course


def use(course, label, option=None):
    ((index, control),) = ((k, one) for k, one in enumerate(course.slide.controls) if one.label == label)
    return do(course, "control", control=index, value=option and control.options.index(option))


def arrange(course, taps="", **places):
    """Tap sites by their letters, and drag sites (A=...) and devices (d1=...)."""
    for letter in taps:
        do(course, "tap", point="ABCD".index(letter))
    for name, to in places.items():
        do(course, "move", point="ABCD".index(name) if name.isupper() else 3 + int(name[1:]), to=to)
    return course


def searched(course):
    """Do what the page does in the background."""
    search = course.progress.search
    course.found(search, search.run(Watch()))
    return course


def shown(course):
    return json.dumps(as_data(course.slide), ensure_ascii=False, allow_nan=False)


@pytest.mark.parametrize(
    ("address", "first_step", "place"),
    [
        ({}, None, (1, 1)),
        ({}, 5, (5, 1)),
        ({"step": "6", "part": "3"}, 3, (6, 3)),
        ({"step": "4", "part": "99"}, None, (4, 1)),
        ({"step": "<b>", "part": "-1"}, None, (1, 1)),
        ({"case": "b", "L": "7"}, 3, (3, 3)),
        ({"L": "x"}, None, (3, 1)),
        ({"case": "b", "step": "3"}, None, (3, 1)),
    ],
)
def test_where_a_link_leads(address, first_step, place):
    course = Course()
    course.follow(address, first_step)
    assert course.place == place


@pytest.mark.parametrize("place", PLACES)
def test_a_slides_address_leads_back_to_it(place):
    course, other = at(*place, L="7", eps="0.002"), Course()
    other.follow(course.address())
    assert (other.place, shown(other)) == (place, shown(course))


@pytest.mark.parametrize("place", PLACES)
def test_a_slide_survives_any_gestures(place):
    course, generator = at(*place), np.random.default_rng(place)
    for _ in range(40):
        board, controls = course.slide.board, course.slide.controls
        if board and generator.random() < 0.8:
            point = int(generator.integers(len(board.points)))
            if board.points[point].movable:
                do(course, "move", point=point, to=(generator.random(2) * board.size).tolist())
            if board.points[point].site:
                do(course, "tap", point=point)
        elif controls:
            index = int(generator.integers(len(controls)))
            do(course, "control", control=index, value=int(generator.integers(5)))
        assert not re.search(r"\bnan\b|\binf\b|\s-0\.0", shown(course))
        for bar in course.slide.bars:
            assert sum(piece.amount for piece in bar.pieces) <= bar.scale * (1 + 1e-6)


def test_a_field_on_which_nothing_is_in_reach():
    for place in ((4, 2), (4, 3), (4, 4), (4, 5), (6, 4), (6, 5)):
        course = at(*place)
        for site in range(4):
            do(course, "move", point=site, to=(12, 30 + 40 * site))
        for device in range(9):
            do(course, "move", point=4 + device, to=(450, 15 + 22 * device))
        assert not any(point.filled for point in course.slide.board.points)
        assert "NaN" not in shown(course)


def test_a_pick_over_the_budget_is_refused_and_a_late_gesture_is_dropped():
    course = do(do(at(3, 1), "tap", point=0), "tap", point=4)
    assert course.refusal[1:] == (4, "That makes 250, over the budget of 200. Switch one off first.")
    course.handle({"type": "tap", "point": 1, "position": course.position - 1})
    assert [point.on for point in course.slide.board.points[:5]] == [True, False, False, False, False]


@pytest.mark.parametrize("part", [1, 3])
def test_a_guess_gives_nothing_away(part):
    course = use(at(3, part), "Your guess", "Less than half")
    assert "%" not in shown(course)
    assert not any(point.starred or point.on for point in course.slide.board.points)
    assert do(course, "turn", by=1).slide.note.text.startswith("You guessed right.")


def test_the_three_cases_have_a_button_each():
    course = at(5, 2)
    for number, option in enumerate(course.slide.controls[0].options, 1):
        assert use(course, "", option).slide.note.text.startswith(f"**Case {number}.**")
        assert course.slide.board.points[2].xy == tuple(fields.ONE_DEVICE.sites.xy[2])


def test_following_the_hints_meets_every_target():
    assert not any("You did it" in at(7, part).slide.note.text for part in range(1, 5))
    first = arrange(at(7, 1), "DD", d3=(60, 220))
    rim = {"d2": (325, 58), "d3": (255, 128), "d4": (395, 128), "d5": (325, 198), "d6": (375, 178)}
    second = arrange(at(7, 2), "DD", C=(170, 40), d1=(81, 190), **rim)
    row = {"d1": (60, 128), "d2": (350, 128), "d3": (155, 112), "d4": (155, 144), "d5": (255, 112), "d6": (255, 144)}
    third = arrange(at(7, 3), "A", **row, B=(30, 30), A=(110, 128), C=(205, 128), D=(300, 128))
    fourth = arrange(at(7, 4), "CCD", d5=(325, 95))
    reasons = ("costs 200", "D no longer fits", "would have served anyway", "D no longer fits")
    for course, reason in zip((first, second, third, fourth), reasons, strict=True):
        assert course.slide.note.text.startswith("**You did it!**")
        assert reason in course.slide.note.text


def test_an_example_is_no_win_and_leaves_the_learners_field_alone():
    course = arrange(at(7, 1), "A")
    mine = course.slide.board
    assert searched(use(course, "Show me one")).slide.note.text.startswith(
        "A search found this one. The gain rule takes"
    )
    example = course.slide.board
    assert searched(use(course, "Show another")).slide.board not in (mine, example)
    assert use(course, "Back to mine").slide.board == mine


@pytest.mark.parametrize("leave", [lambda course: use(course, "Stop"), lambda course: course.go(course.position + 1)])
def test_a_search_that_was_stopped_or_left_shows_nothing(leave):
    course = use(at(7, 1), "Show me one")
    search = course.progress.search
    leave(course)
    course.found(search, search.run(Watch()))
    assert course.progress.search is None
    course.go(PLACES.index((7, 1)))
    assert shown(course) == shown(at(7, 1))


def test_a_failed_trap_is_told_why():
    assert "C, a good pick: it ties with D" in arrange(at(7, 1), "DD").slide.note.text
    assert "its ratio of 0.060 beats D's 0.040" in arrange(at(7, 2), "AABBD").slide.note.text
    hinted = arrange(use(at(7, 4), "Hint"), "CCD").slide.note.text
    assert re.fullmatch(r"\*\*Hint 1.*\n\*\*Halfway.*is fooled, but still gets [\d.]+%\.", hinted)


def test_a_tap_is_a_guess_at_the_gain_rules_next_pick():
    course = at(2, 2)
    assert arrange(course, "B").slide.note.text.startswith("Not B. It takes A")
    assert arrange(course, "B").slide.note.text.startswith("Right. It takes B")
    tied = arrange(at(2, 2), "AD").slide.note.text
    assert tied.startswith("Nearly. It takes B")
    assert "ties with D" in tied


def test_fooling_one_rule_of_two_is_halfway():
    course = arrange(at(7, 3), "A", A=(257, 128))
    assert course.slide.note.text.startswith("**Halfway:** the ratio rule is down. The gain rule starts with C")


@pytest.mark.parametrize("seed", range(5))
def test_each_coin_closes_its_part_of_the_gap_on_any_field(seed):
    course, generator = at(6, 5), np.random.default_rng(seed)
    for _ in range(20):
        board = course.slide.board
        do(course, "move", point=int(generator.integers(13)), to=(generator.random(2) * board.size).tolist())
        bars = course.slide.bars
        gaps = np.array([bars[0].scale, *(bar.pieces[-1].amount for bar in bars)])
        assert (gaps[1:] <= 0.75 * gaps[:-1] + 1e-12).all()
        assert gaps[-1] <= gaps[0] / np.e


@pytest.mark.parametrize(("earlier", "later"), [((4, 6), (6, 1)), ((4, 2), (6, 4))])
def test_step_6_opens_on_fields_that_step_4_has_not_changed(earlier, later):
    course = do(at(*earlier), "move", point=8, to=(20, 20))
    course.go(PLACES.index(later))
    assert shown(course) == shown(at(*later))


def test_the_answers_in_the_teachers_guide_are_those_on_the_screen():
    answers = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8").split("## Answers")[1]
    screens = {
        "10.5%": at(3, 6, case="a", L="10"),
        "33.9%": at(3, 6, case="b", L="3"),
        "25.3%": at(3, 6, case="b", L="4"),
        "0.126": at(4, 5),
        "0.063": at(4, 5),
        "0.076": at(4, 5),
        "68.4%": use(at(6, 3), "k", "4"),
        "74%": use(at(6, 1), "Picks", "4"),
    }
    for number, course in screens.items():
        assert number in answers
        assert number in shown(course)
    scenario = fig4.counterexample(Case())
    x, y = scenario.sites.xy[-1]
    notes = [do(at(3, 2), "move", point=9, to=(x + distance, y)).slide.note.kind for distance in (69.9, 70)]
    assert notes == ["warning", "good"]
    assert f"{solve(scenario).quality:.4f}" in answers
    assert sorted(solve(scenario).levels.values()) == [4]
