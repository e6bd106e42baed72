"""How far the default and a time limit close the proven gap, and what the decomposition costs where it cannot."""

import statistics
from collections.abc import Iterator
from unittest.mock import patch

from benchmarks.measure import Row, cases_folder, gap_of
from chargerplace import Plan, Scenario, load, solve
from chargerplace.planning.posing import problem_of
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import solve_with
from chargerplace.scenario.generate import SIZES, Size, generate
from chargerplace.solvers import best
from chargerplace.solvers.milp import branch_and_bound
from chargerplace.solvers.run import PROOF, Run


def _told(plan: Plan) -> str:
    return f"Q {plan.quality:.2f}, proven gap {plan.gap:.2%}, {plan.seconds:.2f} s"


def _undecomposed(scenario: Scenario, algorithm: str = "best", limit: float | None = None) -> Plan:
    with patch.object(best.Search, "narrow_gap" if limit is None else "close_gap") as stage:
        plan = solve(scenario, algorithm, time_limit=limit)
    if not stage.called:
        raise AssertionError("The stage that was taken out is never called, so the same code would be timed twice.")
    return plan


def _by_default(scenario: Scenario, repeats: int) -> tuple[Plan, Plan, float]:
    """The plans with and without the decomposition, and the median ratio of their times. They take turns."""
    pairs = [(solve(scenario), _undecomposed(scenario)) for _ in range(repeats)]
    if any((plan.levels, plan.gap) != (pairs[0][0].levels, pairs[0][0].gap) for plan, _ in pairs):
        raise AssertionError("One scenario and seed gave two plans.")
    return *pairs[0], statistics.median(plan.seconds / plain.seconds for plan, plain in pairs)


def _default_rows(named: dict[str, Scenario], shop: Scenario) -> Iterator[Row]:
    for name, scenario in named.items():
        plan, plain, ratio = _by_default(scenario, 5)
        measured = f"{_told(plan)}: {ratio:.1f} × the time without the decomposition, which has {_told(plain)}"
        yield Row(f"`best`, {name}, default", measured, "gap 1%, 3 ×", gap_of(plan) <= 0.01 and ratio <= 3)
    runs = [_by_default(generate(SIZES["campus"], seed=seed), 1) for seed in range(100, 120)]
    gap, ratios = max(gap_of(plan) for plan, _, _ in runs), [ratio for _, _, ratio in runs]
    measured = f"gap at most {gap:.2%}; a median of {statistics.median(ratios):.1f} ×, and at most {max(ratios):.1f} ×"
    yield Row("`best`, 20 more campuses, default", measured, "gap 1%, 3 ×", gap <= 0.01 and max(ratios) <= 3)
    unhelped = {
        "paper-large": generate(SIZES["paper-large"]),
        "shop-0": shop,
        "35 sites to a device": generate(Size(400, 200, 1000, 2600, 6)),
    }
    for name, scenario in unhelped.items():
        plan, _, ratio = _by_default(scenario, 7)
        yield Row(f"`best`, {name}, default", f"{_told(plan)}: {ratio:.2f} ×", "no slower, within 10%", ratio <= 1.1)


def _timed(scenario: Scenario, limit: float, moments: tuple[float, ...]) -> tuple[Plan, str]:
    """The plan, and the gap that stood at each of these moments."""
    seen: list[Plan] = []
    plan = solve_with(scenario, Settings(time_limit=limit), on_plan=seen.append)
    gaps = [min((gap_of(one) for one in seen if one.seconds <= moment), default=1.0) for moment in moments]
    return plan, ", ".join(f"{gap:.2%} at {moment:g} s" for gap, moment in zip(gaps, moments, strict=True))


def _campus(name: str, scenario: Scenario) -> Iterator[Row]:
    plan, curve = _timed(scenario, 10, (1, 2, 3, 5, 10))
    yield Row(f"`best` with 10 s, {name}", _told(plan), "gap 1%", gap_of(plan) <= 0.01)
    problem = problem_of(scenario, plan.reach.table)
    found = branch_and_bound(problem, plan.site_levels, Run(time_limit=60))
    rival = 1 - problem.quality(found.levels) / (found.bound or float("inf"))
    # A gap of 1 means that HiGHS gave no bound, and then there is nothing to compare.
    yield Row(f"HiGHS from that plan with 60 s, {name}", f"proven gap {rival:.2%}", "larger", gap_of(plan) < rival < 1)
    yield Row(f"Gap against time, {name}", curve)


def _dense(name: str, scenario: Scenario) -> Iterator[Row]:
    for algorithm in ("best", "exact"):
        plan, plain = solve(scenario, algorithm, time_limit=10), _undecomposed(scenario, algorithm, 10)
        yield Row(
            f"`{algorithm}` with 10 s, {name}",
            f"{_told(plan)}; without the decomposition {_told(plain)}",
            "no looser, and no slower within 10%",
            gap_of(plan) <= gap_of(plain) + PROOF and plan.seconds <= 1.1 * plain.seconds,
        )


def run() -> Iterator[Row]:
    cases = cases_folder()
    campuses = {name: load(cases / f"{name}.json") for name in ("campus-0", "campus-1")}
    shop = load(cases / "shop-0.json")
    yield from _default_rows(campuses, shop)
    for name, scenario in campuses.items():
        yield from _campus(name, scenario)
    plan, curve = _timed(load(cases / "district-0.json"), 60, (10, 15, 20, 30, 60))
    yield Row("`best` with 60 s, district-0", _told(plan), "gap 2%", gap_of(plan) <= 0.02)
    yield Row("Gap against time, district-0", curve)
    yield from _dense("shop-0", shop)
    yield from _dense("shop-0 with three times the budget", shop.replace(budget=3 * shop.budget))
