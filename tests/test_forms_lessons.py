"""What Step-through is given to play. tests/browser/test_lessons_player.py plays it."""

from dataclasses import replace

import pytest

from chargerplace import Scenario, solve
from chargerplace.files.samples import sample
from chargerplace.lessons.course.path import PLACES
from chargerplace.lessons.replay import Replay
from tests.form_user import FormUser
from tests.test_lessons_course import at


def sentences(user):
    return [frame["sentence"] for frame in user.view("player")["frames"]]


def learner(step, part):
    return FormUser("Course", step=str(step), part=str(part))


def act(user, kind, **message):
    return user.send(kind, "course-view", position=user.view("course-view")["position"], **message)


def test_every_slide_with_a_field_passes_it_on():
    slides = {place: at(*place).slide for place in PLACES}
    assert [place for place, slide in slides.items() if slide.board and not slide.document] == []


@pytest.mark.parametrize(("step", "part", "point"), [(1, 1, 1), (8, 2, 5)])
def test_step_through_opens_on_the_field_as_it_was_left_even_after_a_reload(step, part, point):
    user = act(act(learner(step, part), "move", point=point, to=[150, 40]), "replay")
    for one in (user, user.reloaded("Step_through")):
        assert one.view("player")["frames"][0]["board"]["points"][point]["xy"] == [150, 40]


def test_the_learners_rule_is_played_on_their_slide_and_on_any_scenario():
    user = act(act(learner(8, 1), "control", control="Score", value="gain / (left - cost)"), "replay")
    for one in (user, user.reloaded("Step_through")):
        assert sentences(one)[1].startswith("Take big at level 4: it has the highest score.")
        first, second, *_ = one.view("player")["frames"][1]["candidates"]
        assert (first["texts"][2], first["bars"], second["texts"][2]) == ("∞", [1, 1], "0.000133")
    user.choose("Scenario", "Warehouse").choose("Algorithm", "Your rule")
    assert "Work out gain / (left - cost) for each" in str(user.view("player")["listing"])
    assert "the largest gain" in sentences(user.choose("Algorithm", "Largest gain"))[0]


def test_a_link_may_give_a_rule_and_a_wrong_one_is_told():
    assert "Take big" in sentences(FormUser("Step_through", show="fig4b", rule="gain/sqrt(cost)"))[1]
    user = FormUser("Step_through", show="fig4b", algorithm="ratio", rule="gian").sees("Did you mean gain?")
    assert "Take small" in sentences(user)[1]


def test_the_planners_scenario_is_replayed_under_the_papers_goal():
    document = sample("forklifts").document
    previous = ((document.scenario.sites.ids[0], 1),)
    document = replace(document, settings=replace(document.settings, previous=previous, max_changes=1))
    user, replay = FormUser("Step_through", document), Replay(solve(document.scenario, "tca"))
    assert sentences(user)[:2] == [f"Here the kept plan is ignored. {replay[0].sentence}", replay[1].sentence]
    user.choose("Scenario", sample("what-to-buy").document.scenario.name)
    assert sentences(user)[0].startswith("Here the goal is the largest Q")
    assert sentences(FormUser("Step_through", Scenario()))[1].startswith("Stop: no candidate is left")
    assert "already installed" in sentences(FormUser("Step_through", show="warehouse", algorithm="gain"))[0]
