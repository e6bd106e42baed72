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
from chargerplace.lessons.dense import DenseInstance
from chargerplace.lessons.editing import APART, moved, rebuilt, with_counts
from chargerplace.lessons.fig4 import Case, Q
from chargerplace.lessons.formula import GAIN, RATIO, parse_rule
from chargerplace.lessons.instance import Instance, picks_of
from chargerplace.lessons.listing import listing
from chargerplace.lessons.own_pass import plan_by
from chargerplace.lessons.prefix import by_ratio, greedy_prefix
from chargerplace.lessons.replay import Replay
from chargerplace.lessons.targets import OWN, PAPERS_TARGETS, SEEDS, targets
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
        scenario = moved(scenario, point, near + generator.normal(0, 45, 2))
    return scenario


def quality(scenario, sites):
    return plain_quality(scenario, [(site, scenario.sites.level[site]) for site in set(sites)])


@pytest.mark.parametrize("eps", [1e-6, fig4.EPS_MOST])
@pytest.mark.parametrize("letter", "ab")
def test_the_closed_forms_hold_for_every_level(letter, eps):
    for levels, share in zip(fig4.LEVELS, fig4.shares_by_level(letter, eps), strict=True):
        case = Case(letter, levels, eps)
        scenario = fig4.counterexample(case)
        fooled, best = (Q + eps, levels * Q) if letter == "a" else (Q, levels * Q - eps)
        assert share == pytest.approx(fooled / best)
        if levels in (2, 7, 20):
            instance = Instance(scenario)
            rules = (case.fooled, "ratio" if letter == "a" else "gain", "two-choice", "exact")
            assert [instance.by(rule).quality for rule in rules] == pytest.approx([fooled, best, best, best], rel=1e-9)
            assert instance.by("exact").proven_optimal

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


@settings(max_examples=20)
@given(dragged(fields.SANDBOX), st.integers(0, 9), st.tuples(st.integers(-50, 500), st.integers(-50, 300)))
def test_a_dragged_point_stays_in_view_and_hides_no_other(scenario, point, to):
    for place in (to, scenario.positions[point - 1]):
        xy = moved(scenario, point, place).positions
        assert pdist(xy).min() >= APART - 1e-6
        assert ((xy > 10) & (xy < np.array([scenario.field.width, scenario.field.height]) - 10)).all()


@settings(max_examples=40)
@given(st.one_of(tiny_scenarios(), dragged(fields.ONE_TOO_BIG), dragged(fields.DECOYS), dragged(fields.NEAR_THE_BOUND)))
def test_every_link_of_the_rescue_argument(scenario):
    instance = Instance(scenario)
    found, best = greedy_prefix(instance), brute_force(scenario, scenario.sites.level)
    ratio, first_gain = instance.by("ratio").quality, picks_of(instance.by("gain"))[1][:1].sum()
    assert instance.best.quality == pytest.approx(best)
    if found.blocked is None:
        assert ratio == pytest.approx(best)
        return
    sites = [block.site for block in found.blocks]
    overspent, picks = quality(scenario, sites), quality(scenario, found.taken)
    assert found.taken == picks_of(instance.by("ratio"))[0][: len(found.taken)].tolist()
    assert (found.overspent.quality, found.blocked.gain) == pytest.approx((overspent, overspent - picks))
    assert found.overspent.over_budget
    assert first_gain >= found.blocked.gain - SLACK
    assert instance.by("two-choice").quality >= overspent / 2 - SLACK
    assert overspent >= (1 - 1 / math.e if found.shared else 1) * best - SLACK

    for done, block in enumerate(found.blocks):
        gap = best - quality(scenario, sites[:done])
        assert instance.gains(sites[:done])[instance.best.chargers].sum() >= gap - SLACK
        assert block.gain >= gap * block.cost / scenario.budget - SLACK
    assert np.prod(1 - instance.costs[sites] / scenario.budget) <= 1 / math.e

    over, under = (
        np.repeat([block.ratio for block in blocks], [int(block.cost) for block in blocks])
        for blocks in (found.blocks, list(by_ratio(instance, instance.best.chargers)))
    )
    assert (over.sum() / 100, under.sum() / 100) == pytest.approx((overspent, best))
    assert found.shared or (over[: len(under)] >= under - SLACK).all()


def test_the_field_for_unequal_costs_ends_near_the_bound():
    scenario = fields.NEAR_THE_BOUND
    prefix, best = greedy_prefix(Instance(scenario)), brute_force(scenario, scenario.sites.level)
    sites = [block.site for block in prefix.blocks]
    floor = 1 - np.prod(1 - scenario.sites.level[sites] / 20)
    assert solve(scenario, "ratio").quality / best < 1 - 1 / math.e < floor < 0.68
    assert quality(scenario, sites) / best == pytest.approx(floor, abs=0.005)


def test_with_shared_devices_the_overspent_plan_can_be_below_the_best():
    instance = Instance(fields.DECOYS)
    assert greedy_prefix(instance).overspent.quality < 0.85 * instance.best.quality


def test_the_decoys_win_without_a_tie_and_leave_greedy_well_short():
    instance = Instance(fields.DECOYS)
    for decoy in range(3):
        gains = instance.gains(range(decoy))
        assert gains[decoy] > 1.05 * gains[instance.best.chargers].max()
    assert solve(fields.DECOYS, "gpa", level=2).quality < 0.75 * brute_force(fields.DECOYS, [2] * 7)


@settings(max_examples=15)
@given(dragged(with_counts(fields.SOON_FULL, 7, 10)), st.lists(st.integers(1, 4), min_size=7, max_size=7))
def test_the_dense_instance_agrees_with_the_solvers(scenario, levels):
    scenario = rebuilt(scenario, scenario.positions, np.array(levels))
    instance = DenseInstance.of(scenario)
    added = [quality(scenario, [0, 1, site]) - quality(scenario, [0, 1]) for site in range(7)]
    assert instance.gains([0, 1]) == pytest.approx(added)
    for rule in (GAIN, RATIO):
        assert instance.order(rule) == picks_of(solve(scenario, rule.score_name))[0].tolist()
    assert quality(scenario, instance.best_with()) == pytest.approx(brute_force(scenario, levels))


@pytest.mark.parametrize("target", [*PAPERS_TARGETS, targets(parse_rule("gain / sqrt(cost)"))[OWN]])
def test_the_search_meets_every_target_with_all_circles_in_view(target):
    for seed in SEEDS:
        scenario = target.example(seed)
        assert target.is_met_in(scenario)
        xy, radii = scenario.sites.xy, [scenario.model.radius(level) for level in scenario.sites.level]
        assert (np.minimum(xy, [scenario.field.width, scenario.field.height] - xy).min(axis=1) >= radii).all()
        assert pdist(scenario.positions).min() >= APART


def test_the_search_reports_its_progress_and_stops_when_told():
    shares = []
    watch = Watch(on_progress=lambda share, _: (shares.append(share), len(shares) == 3 and watch.stop.set()))
    assert find_trap(fields.SANDBOX, (GAIN, RATIO), 0.0, 1, watch) is None
    assert shares == sorted(set(shares))
    assert len(shares) == 3


@settings(max_examples=30)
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
        assert step.stage == "pick" or not {"winner", "tied"} & {one.state for one in step.candidates}
        if step.stage == "pick":
            assert any(one.state == "tied" for one in step.candidates) == ("it ties with" in step.sentence)
            (winner,) = (one for one in step.candidates if one.state == "winner")
            scores = {one: one.gain if step.rule == GAIN else one.score for one in step.candidates}
            assert scores[winner] >= max(score for one, score in scores.items() if one.state != "too dear") * (1 - 1e-9)
            assert winner.score == pytest.approx(100 * winner.gain / winner.cost)
            assert step.quality - steps[k - 1].quality == pytest.approx(winner.gain)


@settings(max_examples=25)
@given(
    dragged(with_counts(fields.SOON_FULL, 7, 10)),
    st.sampled_from(["gain / sqrt(cost)", "-gain", "1", "gain / (left - cost)", "sqrt(left - 2 * cost)"]).map(
        parse_rule
    ),
)
def test_a_learners_rule_is_replayed_as_the_slide_shows_it(scenario, rule):
    replay, picks = Replay(plan_by(rule, scenario, Watch()), rule), DenseInstance.of(scenario).picks(rule)
    steps = [step for step in map(replay.__getitem__, range(len(replay))) if step.stage == "pick"]
    for step, pick in zip(steps, picks, strict=True):
        first = next(one for one in step.candidates if one.state != "too dear")
        assert (first.state, first.site, step.budget_left) == ("winner", pick.site, pick.left)
        assert first.score == pytest.approx(pick.scores[pick.site])
    assert replay.plan.quality == pytest.approx(quality(scenario, [pick.site for pick in picks]))
    assert any(rule.formula in line.text for line in listing(replay.plan, rule))


def test_a_higher_score_that_is_passed_over_is_accounted_for():
    scenario = make([(0, 0), (300, 0), (600, 0)], [(5, 0), (305, 0)], 1, 100)
    rule = parse_rule("-gain")
    step = Replay(plan_by(rule, scenario, Watch()), rule)[1]
    assert "the highest score among those that add something." in step.sentence
    assert [one.state for one in step.candidates] == ["winner", "tied", "adds nothing"]


@given(tiny_scenarios(extras=True))
def test_the_papers_rule_typed_as_a_formula_gives_the_solvers_plan(scenario):
    assert plan_by(parse_rule("gain / cost"), scenario, Watch()).levels == solve(scenario, "ratio").levels


@pytest.mark.parametrize(("name", "algorithm"), [("forklifts", "tca"), ("forklifts", "gpa"), ("what-to-buy", "fla")])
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
