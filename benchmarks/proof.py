"""How far a time limit closes the proven gap, beside HiGHS from the same plan."""

import time
from collections.abc import Iterator
from unittest.mock import patch

from benchmarks.measure import Row, cases_folder
from chargerplace import Plan, Scenario, load, solve
from chargerplace.planning.posing import problem_of
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, solve_with
from chargerplace.planning.tightening import tighten
from chargerplace.scenario.generate import SIZES, generate
from chargerplace.solvers import best
from chargerplace.solvers.milp import branch_and_bound
from chargerplace.solvers.run import PROOF, Run


def _told(plan: Plan) -> str:
    return f"Q {plan.quality:.2f}, proven gap {plan.gap:.2%}, {plan.seconds:.2f} s"


def _without_groups(scenario: Scenario, algorithm: str, limit: float | None) -> Plan:
    with patch.object(best.Search, "close_in"):
        return solve(scenario, algorithm, time_limit=limit)


def _timed(scenario: Scenario, limit: float, moments: tuple[float, ...]) -> tuple[Plan, str]:
    """The plan, and the gap that stood at each of these moments."""
    seen: list[Plan] = []
    plan = solve_with(scenario, Settings(time_limit=limit), on_plan=seen.append)
    gaps = [min((p.gap for p in seen if p.gap is not None and p.seconds <= t), default=1.0) for t in moments]
    return plan, ", ".join(f"{gap:.2%} at {moment:g} s" for gap, moment in zip(gaps, moments, strict=True))


def _highs_gap(plan: Plan, limit: float) -> float:
    problem = problem_of(plan.scenario, plan.reach.table)
    found = branch_and_bound(problem, plan.site_levels, Run(time_limit=limit))
    return 1 - problem.quality(found.levels) / (found.bound or float("inf"))


def _campus(name: str, scenario: Scenario) -> Iterator[Row]:
    default, plain = solve(scenario), _without_groups(scenario, "best", None)
    yield Row(
        f"`best`, {name}, default",
        f"{_told(default)}; without groups {plain.seconds:.2f} s",
        "the same plan, as quick",
        default.levels == plain.levels and default.seconds <= 1.25 * plain.seconds,
    )
    plan, curve = _timed(scenario, 10, (1, 2, 3, 5, 10))
    gap, rival = plan.gap or 0.0, _highs_gap(plan, 60)
    yield Row(f"`best` with 10 s, {name}", _told(plan), "gap 1%", gap <= 0.01)
    yield Row(f"HiGHS from that plan with 60 s, {name}", f"proven gap {rival:.2%}", "larger", gap < rival)
    yield Row(f"Gap against time, {name}", curve)
    began, bound = time.monotonic(), tighten(default, Watch(), lambda bound: None)
    measured = f"proven gap {1 - default.quality / bound:.2%}; it ends after {time.monotonic() - began:.0f} s"
    yield Row(f"The default plan, tightened while idle, {name}", measured)


def _dense(name: str, scenario: Scenario) -> Iterator[Row]:
    for algorithm in ("best", "exact"):
        plan, plain = solve(scenario, algorithm, time_limit=10), _without_groups(scenario, algorithm, 10)
        yield Row(
            f"`{algorithm}` with 10 s, {name}",
            f"{_told(plan)}; without groups {_told(plain)}",
            "no looser, and no slower within 10%",
            (plan.gap or 0.0) <= (plain.gap or 0.0) + PROOF and plan.seconds <= 1.1 * plain.seconds,
        )


def run() -> Iterator[Row]:
    cases = cases_folder()
    solve(generate(SIZES["campus"]), time_limit=15)  # Compile the groups' kernels before any clock starts.
    for name in ("campus-0", "campus-1"):
        yield from _campus(name, load(cases / f"{name}.json"))
    plan, curve = _timed(load(cases / "district-0.json"), 60, (10, 15, 20, 30, 60))
    yield Row("`best` with 60 s, district-0", _told(plan), "gap 2%", (plan.gap or 0.0) <= 0.02)
    yield Row("Gap against time, district-0", curve)
    shop = load(cases / "shop-0.json")
    yield from _dense("shop-0", shop)
    yield from _dense("shop-0 with three times the budget", shop.replace(budget=3 * shop.budget))
