"""The course without a browser: its links, its gestures, its hints and the teacher's guide."""

import json
import re

import pytest

from chargerplace import solve
from chargerplace.lessons import fields, fig4
from chargerplace.lessons.course.path import PLACES, Course
from chargerplace.lessons.editing import laid_out, layout_of
from chargerplace.lessons.fig4 import Case
from chargerplace.planning.solving import Watch
from chargerplace.ui.lessons.course import as_data
from tests.helpers import ROOT


def at(step, part, **address):
    course = Course()
    course.follow({"step": str(step), "part": str(part), **address})
    return course


def do(course, kind, **message):
    course.handle({"type": kind, "position": course.position} | message)
    return course


def use(course, label, option=None):
    (control,) = (one for one in course.slide.controls if one.label == label)
    return do(
        course,
        "control",
        control=label,
        value=control.options.index(option) if option in getattr(control, "options", ()) else option,
    )


def arrange(course, taps="", **places):
    """Tap sites by their letters, and drag sites (A=...) and devices (d1=...)."""
    for letter in taps:
        do(course, "tap", point="ABCD".index(letter))
    for name, to in places.items():
        sites = sum(point.site for point in course.slide.board.points)
        do(course, "move", point="ABCD".index(name) if name.isupper() else sites - 1 + int(name[1:]), to=to)
    return course


def searched(course):
    """Do what the page does in the background."""
    search = course.progress.visit.search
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


def test_released_links_keep_their_slides():
    titles = {
        (1, 4): "Quality Q",
        (2, 3): "Beat the greedy",
        (3, 6): "as bad as you like",
        (4, 3): "buying it anyway",
        (4, 4): "one piece",
        (4, 6): "shared devices",
        (5, 3): "Separate gains",
        (6, 4): "Unequal costs",
        (6, 5): "63.2%",
        (7, 4): "Fool both, further",
        (7, 5): "methods",
    }
    assert [place for place, title in titles.items() if title not in at(*place).slide.title] == []


@pytest.mark.parametrize(
    ("course", "phrases"),
    [
        (lambda: at(1, 4), ["Q = 0.030 + 0 = "]),
        (lambda: at(3, 3), ["0.020 ÷ 50 × 100 = 0.040", "gain 0.079\\nratio 0.0395"]),
        (lambda: at(3, 5, L="10"), ["1 device · 10.5%", "10 devices · 100%"]),
        (lambda: use(at(4, 1), "Trap", "(b) ratio rule"), ["keep the gain rule's", "Q = 0.020 · 25.3%"]),
        (lambda: use(at(6, 3), "k", "3"), ["2/3 × 2/3 × 2/3 = [short|29.6%]", "sure of 70.4%"]),
        (lambda: at(7, 5), ["at least 7.9%"]),
    ],
)
def test_figures_that_no_drag_has_changed(course, phrases):
    assert [phrase for phrase in phrases if phrase not in shown(course())] == []


@pytest.mark.parametrize("place", PLACES)
def test_a_slides_address_leads_back_to_it_and_it_uses_no_guarantee_before_that_is_earned(place):
    course, other = at(*place, L="7", eps="0.002"), Course()
    other.follow(course.address())
    text = shown(course)
    assert (other.place, shown(other)) == (place, text)
    assert place >= (6, 3) or not re.search(r"63\.2|31\.6", text)


def test_a_field_on_which_nothing_is_in_reach():
    sites = [[12, 30 + 40 * site, 1] for site in range(4)]
    layout = {"sites": sites, "devices": [[450, 15 + 22 * device] for device in range(9)]}
    for part in "2345":
        course = restored({"field One site too big": layout}, step="4", part=part)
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


def test_a_dragged_trap_no_longer_claims_to_be_one():
    assert "1/L" in at(3, 2).slide.document.scenario.description
    assert "1/L" not in do(at(3, 2), "move", point=9, to=(400, 100)).slide.document.scenario.description


def test_the_three_cases_have_a_button_each():
    course = at(5, 2)
    for number, option in enumerate(course.slide.controls[0].options, 1):
        assert use(course, "Case", option).slide.note.text.startswith(f"**Case {number}.**")
        assert course.slide.board.points[2].xy == tuple(fields.ONE_DEVICE.sites.xy[2])


def test_following_the_hints_meets_every_target():
    assert not any("You did it" in at(7, part).slide.note.text for part in range(1, 5))
    first = arrange(at(7, 1), "DD", d3=(60, 220))
    rim = {"d2": (325, 58), "d3": (255, 128), "d4": (395, 128), "d5": (325, 198), "d6": (375, 178)}
    second = arrange(at(7, 2), "DD", C=(170, 40), d1=(81, 190), **rim)
    row = {"d1": (60, 128), "d2": (350, 128), "d3": (155, 112), "d4": (155, 144), "d5": (255, 112), "d6": (255, 144)}
    third = arrange(at(7, 3), "A", **row, B=(30, 30), A=(110, 128), C=(205, 128), D=(300, 128))
    fourth = arrange(at(7, 4), "CCD", d5=(325, 95))
    reasons = (
        "leaves nothing for",
        "too little for D",
        "would have served some of its devices anyway",
        "too little for D",
    )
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
    changed = arrange(course, "A").slide
    assert "meet no target, and are not kept" in changed.note.text
    assert changed.document.scenario.name == "The search's trap"
    course.follow({})  # As after Back from Step-through.
    assert do(course, "restore", saved=course.saved()).slide.board == changed.board
    assert use(course, "Back to mine").slide.board == mine


@pytest.mark.parametrize("leave", [lambda course: use(course, "Stop"), lambda course: course.go(course.position + 1)])
def test_a_search_that_was_stopped_or_left_shows_nothing(leave):
    course = use(at(7, 1), "Show me one")
    search = course.progress.visit.search
    leave(course)
    course.found(search, search.run(Watch()))
    assert course.progress.visit.search is None
    course.go(PLACES.index((7, 1)))
    assert shown(course) == shown(at(7, 1))


def test_a_failed_trap_is_told_why():
    assert "C, a good pick: it wins a tie with D" in arrange(at(7, 1), "DD").slide.note.text
    assert "it beats D on ratio, 0.060 to 0.040" in arrange(at(7, 2), "AABBD").slide.note.text
    hinted = arrange(use(at(7, 4), "Hint"), "CCD").slide.note.text
    assert re.fullmatch(r"\*\*Hint 1.*\n\*\*Halfway.*is fooled, but still gets [\d.]+%\. Keep the bait.*", hinted)


def test_a_tap_is_a_guess_at_the_gain_rules_next_pick():
    course = at(2, 2)
    assert arrange(course, "B").slide.note.text.startswith("Not B. It takes A")
    assert arrange(course, "B").slide.note.text.startswith("Right. It takes B")
    again = arrange(at(2, 2), "AA")
    assert (again.refusal[2][:15], shown(again)) == ("A is on already", shown(arrange(at(2, 2), "A")))
    tied = arrange(at(2, 2), "AD").slide.note.text
    assert tied.startswith("Nearly. It takes B")
    assert "ties with D" in tied


def test_fooling_one_rule_of_two_is_halfway():
    course = arrange(at(7, 3), "A", A=(257, 128))
    assert course.slide.note.text.startswith("**Halfway:** the ratio rule is down. The gain rule starts with C")


def test_step_6_opens_on_a_field_that_step_4_has_not_changed():
    course = do(at(4, 6), "move", point=8, to=(20, 20))
    course.go(PLACES.index((6, 1)))
    assert shown(course) == shown(at(6, 1))


def test_sites_and_devices_are_added_and_taken_away():
    course = use(use(at(7, 1), "sites", "8"), "devices", "12")
    scenario = course.slide.document.scenario
    assert (scenario.sites.ids[-1], len(scenario.devices), set(scenario.devices.demand)) == ("H", 12, {0.03})
    assert laid_out(fields.SANDBOX, layout_of(scenario), may_grow=True) == scenario
    use(use(course, "sites", "4"), "devices", "6")
    do(do(course, "tap", point=7), "move", point=19, to=(50, 50))
    assert shown(course) == shown(at(7, 1))


def test_a_rule_is_shown_on_every_trap_and_a_mistake_keeps_the_last_one():
    course = arrange(at(7, 1), "DD", d3=(60, 220))
    course.go(PLACES.index((8, 1)))
    rows = use(course, "Score", "gain * 3").slide.table.rows
    assert [row[0] for row in rows] == ["Trap (a)", "Trap (b)", "Your trap 1"]
    assert [row[3] for row in rows] == [row[1] for row in rows] != [row[2] for row in rows]
    entry = use(course, "Score", "gain / cots").slide.controls[0]
    assert (entry.text, entry.error) == ("gain / cots", "'cots' is not known here. Did you mean cost?")
    assert course.slide.table.rows == rows
    assert "∞ ranks highest" in use(course, "Score", "gain / (left - cost)").slide.note.text


def test_the_search_traps_the_learners_own_rule_or_says_that_it_found_none():
    course = do(use(at(8, 1), "Score", "gain / cost^0.3"), "turn", by=1)
    assert "Your rule takes" in searched(use(course, "Show me one")).slide.note.text
    assert course.slide.bars[2].pieces[0].amount < 0.6
    assert course.progress.homework().traps == {}
    course.found(use(course, "Show another").progress.visit.search, None)
    assert course.slide.note.text.startswith("The search found no trap.")


@pytest.mark.parametrize(
    "formula", ["gain / sqrt(cost)", "gain", "gain^2 / cost^0.9", "-gain", "1 / cost", "1", "cost", "1 / (left - cost)"]
)
def test_the_hints_lead_to_a_trap_for_any_rule(formula):
    course = do(use(at(8, 1), "Score", formula), "turn", by=1)
    recipe = use(use(use(course, "Hint"), "Hint"), "Hint").slide.note.text
    arrange(course, "DD", d1=(80, 190), d5=(305, 128), d6=(345, 128))
    if "Add a site" in recipe:
        do(use(course, "sites", "5"), "move", point=4, to=(150, 30))
        arrange(course, "CCC", d2=(80, 65), d3=(170, 128), d4=(170, 30))
    else:
        arrange(course, d2=(150, 20), d3=(150, 235), d4=(200, 235))
    assert course.slide.note.text.startswith("**You did it!** Only 50%.")


def test_a_met_target_outlasts_further_tries():
    course = arrange(at(7, 1), "DD", d3=(60, 220))
    won = course.slide.document.scenario
    assert use(course, "Reset").progress.homework().traps == {1: won}
    assert use(course, "My last win").slide.document.scenario == won


def restored(saved, **address):
    course = Course()
    course.follow(address)
    return do(course, "restore", saved=json.loads(json.dumps(saved)))


def test_progress_comes_back_whole_and_a_link_says_where():
    course = use(use(arrange(at(7, 1, L="7"), "DD", d3=(60, 220)), "sites", "5"), "Reset")
    for place, gesture in {
        (2, 3): lambda: arrange(course, "BC", d1=(30, 30)),
        (3, 1): lambda: use(course, "Your guess", "All of it"),
        (8, 3): lambda: use(course, "Your name", "Åsa"),
        (8, 1): lambda: use(course, "Score", "gain - cost / left"),
    }.items():
        course.go(PLACES.index(place))
        gesture()
    again = restored(restored(course.saved()).saved())
    assert (again.place, restored(course.saved(), step="4").place) == ((8, 1), (4, 1))
    assert again.progress.homework().met() == [1]
    for position in range(len(PLACES)):
        assert shown(do(again, "go", position=position)) == shown(do(course, "go", position=position))
    assert use(use(again, "Start over"), "Forget").progress.saved() == Course().progress.saved()


def test_damaged_progress_is_passed_over():
    saved = {"place": "x", "rule": "import os", "name": 3, "case": [1], "searched": [None], "value k": 10**9}
    saved |= {"value one pick": -4, "field trap 1": {"sites": [[1, 2]]}, "field Decoys": None, "field win 1": 7}
    course = restored(saved)
    assert course.progress.homework() == Course().progress.homework()
    assert all(do(course, "go", position=position).slide.title for position in range(len(PLACES)))


def test_the_answers_to_the_exercises_are_those_on_the_screen():
    answers = (ROOT / "docs" / "answers.md").read_text(encoding="utf-8")
    screens = {
        "10.5%": at(3, 6, case="a", L="10"),
        "33.9%": at(3, 6, case="b", L="3"),
        "25.3%": at(3, 6, case="b", L="4"),
        "0.126": at(4, 5),
        "0.063": at(4, 5),
        "0.076": at(4, 5),
        "68.4%": use(at(6, 3), "k", "4"),
        "74%": use(at(6, 1), "Picks", "4"),
        "67.8%": at(6, 5),
        "62%": at(6, 5),
        "32.5%": at(6, 5),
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
