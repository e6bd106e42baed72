import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from chargerplace import ScenarioError, solve
from chargerplace.files.samples import sample
from chargerplace.lessons import fig4, fig4_text
from chargerplace.lessons.adversary import find_counterexample
from chargerplace.lessons.diminishing import gpa_course, returns, telling_sites
from chargerplace.lessons.fig4 import Case, Q
from chargerplace.lessons.replay import Replay
from chargerplace.scenario.editing import Selection, move
from chargerplace.scenario.generate import SIZES, generate
from chargerplace.solvers.registry import GREEDY
from tests.helpers import brute_force, make, plain_quality, tiny_scenarios


@pytest.mark.parametrize("eps", [1e-6, fig4.EPS_STEP, 0.004, fig4.EPS_MOST])
@pytest.mark.parametrize("letter", "ab")
def test_the_closed_forms_hold_for_every_level(letter, eps):
    for levels in fig4.LEVELS:
        case = Case(letter, levels, eps)
        found = fig4.answers(case)
        fooled, best = (Q + eps, levels * Q) if letter == "a" else (Q, levels * Q - eps)
        other = found.ratio if letter == "a" else found.gain
        assert [plan.quality for plan in (found.fooled, other, found.two_choice, found.best)] == pytest.approx(
            [fooled, best, best, best], rel=1e-9
        )
        assert found.best.proven_optimal

        scenario = fig4.counterexample(case)
        sites, radii = scenario.sites.xy, np.array([scenario.model.radius(level) for level in scenario.sites.level])
        assert ((cdist(scenario.devices.xy, sites) <= radii).sum(axis=1) == 1).all()
        assert (cdist(sites, sites) > radii + radii[:, None])[~np.eye(len(sites), dtype=bool)].all()


def test_the_samples_are_the_lessons_cases():
    assert [sample(f"fig4{letter}").document.scenario for letter in "ab"] == [
        fig4.counterexample(Case(letter)) for letter in "ab"
    ]


def test_the_words_follow_the_numbers():
    case = Case("a", 10, 0.005)
    assert "0.025 > 0.02" in fig4_text.verdicts(case)[0]
    assert "1/10" in fig4_text.verdicts(case)[2]
    assert "Eq. 5 gives 0.025 and Eq. 6 gives 0.2" in fig4_text.rescue(case)


def test_a_link_gives_the_nearest_valid_case():
    assert Case.nearest("b", "7", "0.002") == Case("b", 7, 0.002)
    assert Case.nearest("z", "999", "5") == Case("a", 20, fig4.EPS_MOST)
    assert Case.nearest(None, "nan", "x") == Case()


def test_a_pick_over_the_budget_is_refused():
    with pytest.raises(ScenarioError, match="cost 250, and the budget is 200"):
        fig4.affordable(fig4.counterexample(Case()), frozenset(["big", "small 1"]))


def test_the_answers_in_the_teachers_guide():
    assert fig4.answers(Case("a", 10)).share(fig4.answers(Case("a", 10)).gain) == pytest.approx(0.105)
    shares = [found.share(found.fooled) for found in fig4.for_every_level(Case("b"))]
    assert fig4.LEVELS[np.argmax(np.array(shares) < fig4.TWO_CHOICE_GUARANTEE)] == 4
    scenario = fig4.counterexample(Case())
    assert np.hypot(*(scenario.devices.xy[-1] - scenario.sites.xy[-1])) == pytest.approx(68.07, abs=0.01)
    dragged = [solve(move(scenario, Selection(devices=("s5",)), dx, 0), "gain").quality for dx in (1.9, 2)]
    assert dragged == pytest.approx([0.02, 0.08], rel=0.01)
    assert solve(scenario).quality == pytest.approx(0.0978, abs=1e-4)
    assert sorted(solve(scenario).levels.values()) == [4]


@given(tiny_scenarios(extras=True), st.sampled_from(GREEDY))
def test_the_replay_is_the_solvers_own(scenario, algorithm):
    plan = solve(scenario, algorithm)
    replay = Replay(plan)
    steps = [replay[k] for k in range(len(replay))]
    assert steps[-1].plan.levels == plan.levels
    assert plan.levels in [step.plan.levels for step in steps if step.stage == "end"]
    assert steps[0].quality == pytest.approx(plain_quality(scenario, list(enumerate(scenario.installed_levels))))
    for k, step in enumerate(steps):
        assert step.sentence.endswith(".")
        assert step.budget_left >= 0
        if step.stage == "pick":
            (winner,) = (one for one in step.candidates if one.state == "winner")
            rivals = [one.per_unit if step.by_ratio else one.gain for one in step.candidates if one.state == "fits"]
            assert (winner.per_unit if step.by_ratio else winner.gain) >= max(rivals, default=0) * (1 - 1e-9)
            assert step.quality - steps[k - 1].quality == pytest.approx(winner.gain)


def test_tca_shows_both_passes_the_duplicates_and_the_top_up():
    replay = Replay(solve(make([(0, 0), (300, 0)], [(5, 0), (320, 0)], 1, 350), "tca"))
    names = [f"{rule}{part}" for rule in ("Gain", "Ratio") for part in (" pass", ": duplicates", ": top-up")]
    assert list(dict(replay.phases())) == [*names, "Result"]
    duplicates = replay[dict(replay.phases())["Gain: duplicates"]]
    assert (duplicates.marked.tolist(), duplicates.budget_left) == ([0], 150)
    assert "frees 150" in duplicates.sentence


def test_a_candidate_that_no_longer_fits_is_shown():
    step = Replay(solve(fig4.counterexample(Case("b")), "ratio"))[2]
    assert [(one.label, one.state) for one in step.candidates] == [("big at level 4", "too dear")]


def test_returns_diminish_in_each_of_the_three_cases():
    course = gpa_course(sample("warehouse").document.scenario, 2)
    smaller, larger = course.after(4), course.after(8)
    site = telling_sites(smaller, larger, 2)[0]
    split = returns(smaller, larger, site, 2)
    assert set(split.case) == {0, 1, 2}
    assert not split.given_smaller[split.case == 0].any()
    assert not split.given_larger[split.case < 2].any()
    assert (split.given_smaller >= split.given_larger).all()
    for plan, gains in ((smaller, split.given_smaller), (larger, split.given_larger)):
        levels = np.where(np.arange(len(plan.site_levels)) == site, 2, plan.site_levels)
        assert type(plan)(plan.scenario, plan.reach, levels).quality - plan.quality == pytest.approx(gains.sum())


def test_gpas_course_ends_at_its_plan_and_below_the_true_optimum():
    scenario = generate(SIZES["paper-small"])
    course = gpa_course(scenario, 3)
    assert course.qualities == pytest.approx([course.after(k).quality for k in range(len(course.order) + 1)])
    assert course.optimum.upper_bound == pytest.approx(brute_force(scenario, [3] * 8))


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("algorithm", ["gain", "ratio"])
def test_the_search_finds_a_case_below_60_percent(algorithm, seed):
    finding = find_counterexample(algorithm, seed)
    scenario = finding.plan.scenario
    assert finding.share == pytest.approx(
        solve(scenario, algorithm).quality / brute_force(scenario, scenario.sites.level)
    )
    assert finding.history[0] > finding.history[-1] == pytest.approx(finding.share)
    assert finding.share < 0.6
