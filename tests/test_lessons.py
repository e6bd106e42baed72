"""The mathematics of the lessons, against plain re-computations."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import cdist, pdist

from chargerplace import solve
from chargerplace.figures.teaching import step_figure
from chargerplace.files.samples import sample
from chargerplace.lessons import fields, fig4
from chargerplace.lessons.adversary import find_trap
from chargerplace.lessons.course.building import TARGETS
from chargerplace.lessons.diminishing import gap_left, returns, stages
from chargerplace.lessons.fig4 import Case, Q
from chargerplace.lessons.listing import listing
from chargerplace.lessons.replay import Replay
from chargerplace.lessons.rescue import rescue
from chargerplace.lessons.rules import Contest, picks_of
from chargerplace.planning.solving import Watch, evaluate
from chargerplace.solvers.registry import GREEDY
from tests.helpers import brute_force, make, plain_quality, tiny_scenarios

SLACK = 1e-10


@st.composite
def dragged(draw, start):
    """A field of the course after a learner has dragged points about, often near to a site."""
    generator, scenario = np.random.default_rng(draw(st.integers(0, 10**6))), start
    for point in generator.integers(len(start.positions), size=generator.integers(12)):
        near = scenario.sites.xy[generator.integers(len(start.sites))]
        scenario = fields.moved(scenario, point, near + generator.normal(0, 45, 2))
    return scenario


def quality(scenario, sites):
    return plain_quality(scenario, [(site, scenario.sites.level[site]) for site in set(sites)])


@pytest.mark.parametrize("eps", [1e-6, fig4.EPS_STEP, 0.004, fig4.EPS_MOST])
@pytest.mark.parametrize("letter", "ab")
def test_the_closed_forms_hold_for_every_level(letter, eps):
    for levels, share in zip(fig4.LEVELS, fig4.shares_by_level(letter, eps), strict=True):
        case = Case(letter, levels, eps)
        scenario = fig4.counterexample(case)
        contest = Contest(scenario)
        fooled, best = (Q + eps, levels * Q) if letter == "a" else (Q, levels * Q - eps)
        rules = (case.fooled, "ratio" if letter == "a" else "gain", "two-choice", "exact")
        assert [contest.by(rule).quality for rule in rules] == pytest.approx([fooled, best, best, best], rel=1e-9)
        assert contest.by("exact").proven_optimal
        assert share == pytest.approx(fooled / best)

        sites, radii = scenario.sites.xy, np.array([scenario.model.radius(level) for level in scenario.sites.level])
        assert ((cdist(scenario.devices.xy, sites) <= radii).sum(axis=1) == 1).all()
        assert (cdist(sites, sites) > radii + radii[:, None])[~np.eye(len(sites), dtype=bool)].all()


def test_the_samples_are_the_lessons_cases():
    assert [sample(f"fig4{letter}").document.scenario for letter in "ab"] == [
        fig4.counterexample(Case(letter)) for letter in "ab"
    ]


def test_a_link_gives_the_nearest_valid_case():
    assert Case.nearest("b", "7", "0.002") == Case("b", 7, 0.002)
    assert Case.nearest("z", "999", "5") == Case("a", 20, fig4.EPS_MOST)
    assert Case.nearest(None, "nan", "x") == Case()


@given(dragged(fields.SANDBOX), st.integers(0, 9), st.tuples(st.integers(-50, 500), st.integers(-50, 300)))
def test_a_dragged_point_stays_in_view_and_hides_no_other(scenario, point, to):
    for place in (to, scenario.positions[point - 1]):
        xy = fields.moved(scenario, point, place).positions
        assert pdist(xy).min() >= fields.APART - 1e-6
        assert ((xy > 10) & (xy < np.array([scenario.field.width, scenario.field.height]) - 10)).all()


@settings(max_examples=250)
@given(st.one_of(tiny_scenarios(), dragged(fields.ONE_TOO_BIG), dragged(fields.DECOYS)))
def test_every_link_of_the_rescue_argument(scenario):
    contest = Contest(scenario)
    found, best = rescue(contest), brute_force(scenario, scenario.sites.level)
    ratio, first_gain = solve(scenario, "ratio").quality, picks_of(solve(scenario, "gain"))[1][:1].sum()
    assert contest.best.quality == pytest.approx(best)
    if found.blocked is None:
        assert ratio == pytest.approx(best)
        return
    overspent, picks = quality(scenario, [*found.taken, found.blocked]), quality(scenario, found.taken)
    assert (found.overspent.quality, sum(found.gains)) == pytest.approx((overspent, picks))
    assert found.blocked_gain == pytest.approx(overspent - picks)
    assert found.overspent.over_budget
    assert ratio >= picks - SLACK
    assert first_gain >= found.blocked_gain - SLACK
    assert solve(scenario, "two-choice").quality >= overspent / 2 - SLACK
    assert overspent >= (1 - 1 / math.e if found.shared else 1) * best - SLACK

    had = 0.0
    for site, gain in zip([*found.taken, found.blocked], [*found.gains, found.blocked_gain], strict=True):
        assert gain >= (best - had) * contest.costs[site] / scenario.budget - SLACK
        had += gain
    assert np.prod(1 - contest.costs[found.order] / scenario.budget) <= 1 / math.e


def test_with_shared_devices_the_overspent_plan_can_be_below_the_best():
    contest = Contest(fields.DECOYS)
    assert rescue(contest).overspent.quality < 0.85 * contest.best.quality


@given(dragged(fields.NESTED_SETS))
def test_returns_diminish_at_every_device(scenario):
    split = returns(Contest(scenario), [0], [0, 1], 2)
    assert (split.given_smaller >= split.given_larger - SLACK).all()
    assert split.given_larger[split.case > 0] == pytest.approx(0)
    assert split.given_smaller[split.case > 1] == pytest.approx(0)
    for sites, gains in (([0], split.given_smaller), ([0, 1], split.given_larger)):
        assert gains.sum() == pytest.approx(quality(scenario, [*sites, 2]) - quality(scenario, sites))


@given(dragged(fields.DECOYS))
def test_each_pick_closes_its_part_of_the_gap(scenario):
    every, best = stages(Contest(scenario)), brute_force(scenario, scenario.sites.level)
    assert every[-1].plan.quality + every[-1].gain == pytest.approx(solve(scenario, "gpa", level=2).quality)
    for picks, stage in enumerate(every):
        assert stage.gap == pytest.approx(best - quality(scenario, stage.plan.chargers))
        assert stage.offers.sum() >= stage.gap - SLACK
        assert stage.gain >= max(stage.offers.max(initial=0), stage.gap / len(every)) - SLACK
        assert stage.gap <= gap_left(len(every), picks) * best + SLACK


def test_the_decoys_win_without_a_tie_and_leave_greedy_well_short():
    every = stages(Contest(fields.DECOYS))
    assert all(stage.gain > 1.05 * stage.offers.max() for stage in every[:-1])
    assert solve(fields.DECOYS, "gpa", level=2).quality < 0.75 * brute_force(fields.DECOYS, [2] * 7)


@pytest.mark.parametrize("seed", [1, 2])
@pytest.mark.parametrize("target", TARGETS, ids=lambda target: target.title)
def test_the_search_meets_every_target(target, seed):
    finding = find_trap(target.start, target.rules, target.below, seed)
    scenario = finding.scenario
    reached = max(solve(scenario, rule).quality for rule in target.rules)
    assert finding.share == pytest.approx(reached / brute_force(scenario, scenario.sites.level))
    assert finding.share < target.below


def test_the_search_reports_its_progress_and_stops_when_told():
    shares = []
    watch = Watch(on_progress=lambda share, _: (shares.append(share), len(shares) == 20 and watch.stop.set()))
    assert find_trap(fields.SANDBOX, ("gain", "ratio"), 0.0, 1, watch).tries <= 20
    assert shares == sorted(set(shares))
    assert len(shares) == 20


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
        assert step.line in [line.role for line in listing(plan)]
        if step.stage == "pick":
            (winner,) = (one for one in step.candidates if one.state == "winner")
            rivals = [one.per_unit if step.by_ratio else one.gain for one in step.candidates if one.state != "too dear"]
            assert (winner.per_unit if step.by_ratio else winner.gain) >= max(rivals, default=0) * (1 - 1e-9)
            assert step.quality - steps[k - 1].quality == pytest.approx(winner.gain)


@pytest.mark.parametrize("algorithm", GREEDY)
@pytest.mark.parametrize("name", ["forklifts", "what-to-buy"])
def test_the_replay_adds_up_with_stays_heights_and_a_margin(name, algorithm):
    scenario = sample(name).document.scenario
    plan = solve(scenario, algorithm)
    replay, before = Replay(plan), 0.0
    for step in (replay[k] for k in range(len(replay))):
        if step.stage == "pick":
            (winner,) = (one for one in step.candidates if one.state == "winner")
            assert step.quality - before == pytest.approx(winner.gain)
        if algorithm != "tca":
            assert step.quality == pytest.approx(evaluate(scenario, step.plan.levels).quality)
            assert (step.received / scenario.devices.demand).clip(0, 1) == pytest.approx(step.plan.share)
        drawn = [one for one in step_figure(step, plan, step.marked, None)["data"] if one["name"] in ("Device", "Stop")]
        assert all(len(one["marker"]["color"]) == len(one["x"]) for one in drawn)
        assert sum(len(one["x"]) for one in drawn) == len(scenario.devices.spots.xy)
        before = step.quality
    assert before == pytest.approx(plan.quality)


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


def test_an_installed_charger_is_accounted_for():
    first = Replay(solve(sample("warehouse").document.scenario, "tca"))[0]
    assert first.budget_left == 4250
    assert first.sentence.startswith("1 charger, already installed, draws 750 mW of the budget.")


@pytest.mark.parametrize("algorithm", GREEDY)
def test_the_listings_loop_goes_back_to_its_scoring_line(algorithm):
    lines = listing(solve(fields.FIVE_SITES, algorithm))
    roles = [line.role for line in lines]
    assert lines[roles.index("pick")].text.endswith(f"line {roles.index('score') + 1}.")
    assert ("duplicates" in roles, "twice" in roles) == (algorithm == "tca", algorithm in ("tca", "fla", "two-choice"))
