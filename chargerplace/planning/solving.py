"""From a scenario to a plan."""

import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, cast

import numpy as np

from chargerplace.basics import checks
from chargerplace.basics.arrays import Ints, tidy
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.physics.reach import Reach, reach_in, reach_of
from chargerplace.planning.covering import cover_solution
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.planning.posing import change_limit_of, problem_of
from chargerplace.planning.reception import cover_setup
from chargerplace.planning.settings import COVER, Settings
from chargerplace.scenario.scenario import Scenario
from chargerplace.solvers import changing
from chargerplace.solvers.cover.solver import CoverSolution
from chargerplace.solvers.registry import DEFAULT
from chargerplace.solvers.run import Run, Solution


@dataclass(frozen=True)
class Watch:
    """How a caller follows long work, and stops it."""

    stop: threading.Event = field(default_factory=threading.Event)
    on_progress: Callable[[float, str], None] = lambda share, stage: None

    def quiet(self) -> "Watch":
        """For a part of the work: it can be stopped, but reports nothing."""
        return Watch(self.stop)


def solve(
    scenario: Scenario,
    algorithm: str = DEFAULT,
    *,
    level: int | None = None,
    fixed_levels: bool = False,
    time_limit: float | None = None,
    seed: int = 0,
    previous: Mapping[str, int] | None = None,
    max_changes: int | None = None,
) -> Plan:
    """Choose sites and levels within the budget.

    Args:
        algorithm: "best", "exact", "tca", "gpa", "gain", "ratio", "two-choice", "fla", "random" or "iaa".
        level: for "gpa", the level of every charger. Without it, the level that does best.
        fixed_levels: for "best" and "exact", hold each site to its own level.
        time_limit: for "best" and "exact", in seconds. Without it "best" does a fixed amount of work, and "exact"
            stops after 60 seconds.
        seed: for "random", and for the search in "best" and "exact".
        previous: for "best", "exact" and "iaa", the levels of an earlier plan by site id.
        max_changes: how many levels in all may differ from `previous`.

    Raises:
        ScenarioError: if an option is wrong, or the installed chargers alone exceed the budget.

    >>> scenario = Scenario.from_arrays(sites=[(0, 0), (90, 0)], devices=[(50, 0)], demand=0.01, budget=100)
    >>> solve(scenario, "exact").proven_optimal
    True
    >>> solve(scenario, "gpa", level=2).levels
    {'c1': 2}
    """
    checks.instance(scenario, Scenario, "What is solved")
    settings = Settings(
        algorithm, level, fixed_levels, time_limit, seed, previous=cast(Any, previous), max_changes=max_changes
    )
    settings.require_consistent()
    return solve_with(scenario, settings)


def cover(
    scenario: Scenario,
    max_cost: float | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    *,
    chance: float | None = None,
    survive: int = 0,
) -> CoverPlan:
    """Make as many critical devices work as possible, then as many devices, at least cost.

    A device works when it receives its whole demand. The power budget does not apply, installed chargers stay at their
    levels, and each new one is set as low as lets the same devices work. "Works" is not submodular, so there is no
    guarantee in advance: the plan carries `cost_bound` and `proven_optimal` instead.

    Args:
        max_cost: the most to spend. Without prices a charger costs 1, so this counts chargers.
        time_limit: in seconds, for a longer search and proof. Without it a fixed amount of work is done.
        chance: such as 0.9. A device then works if its chance is at least this, when links scatter by the scenario's
            `scatter_db`. The margin plays no part, and new chargers stay at the top level.
        survive: 1 if a device must work whichever one charger is off.

    >>> scenario = Scenario.from_arrays(sites=[(0, 0), (40, 0)], devices=[(30, 0), (60, 0)], demand=0.02, budget=0)
    >>> plan = cover(scenario)
    >>> plan.levels, plan.working, plan.cost, plan.proven_optimal
    ({'c2': 2}, 2, 1.0, True)
    """
    checks.instance(scenario, Scenario, "What is solved")
    settings = Settings(time_limit=time_limit, seed=seed, max_cost=max_cost, chance=chance, survive=survive)
    return cover_with(scenario, settings)


def cover_with(scenario: Scenario, settings: Settings, reach: Reach | None = None, **options: Any) -> CoverPlan:
    """`solve_with` for the second goal, whichever the settings name."""
    return cast(CoverPlan, solve_with(scenario, replace(settings, goal=COVER), reach, **options))


def solve_with(
    scenario: Scenario,
    settings: Settings,
    reach: Reach | None = None,
    watch: Watch | None = None,
    *,
    on_plan: Callable[[Plan], None] | None = None,
    start: Plan | None = None,
    effort: float = 1.0,
) -> Plan:
    """`solve` with everything that the app and the comparisons need.

    `reach` may come from any earlier scenario: what still holds of it is reused. `on_plan` is given each plan found
    on the way. The result of a search is never below `start`.
    """
    began, watch, settings = time.monotonic(), watch or Watch(), settings.effective()
    if settings.level is not None:
        checks.whole(settings.level, "GPA's level", 1, scenario.model.max_level)
    if settings.covers:
        installed: Plan = cover_plan(scenario, scenario.installed_levels, settings, reach)
    else:
        installed = Plan(scenario, reach_of(scenario, reach), scenario.installed_levels, settings)
    run = Run(
        level=settings.level,
        seed=settings.seed,
        time_limit=settings.time_limit,
        effort=effort,
        start=None if start is None else start.site_levels - installed.site_levels,
        stop=watch.stop,
        on_progress=watch.on_progress,
        began=began,
    )
    if isinstance(installed, CoverPlan):
        return _least_cost(installed, run, on_plan)
    return _most_quality(installed, run, on_plan)


def _most_quality(installed: Plan, run: Run, on_plan: Callable[[Plan], None] | None) -> Plan:
    problem, settings = problem_of(installed.scenario, installed.reach.table), installed.asked
    if settings.fixed_levels:
        problem = problem.fixed_at(problem.own_levels)

    def plan_of(solution: Solution) -> Plan:
        baseline = solution.baseline
        return replace(
            installed,
            site_levels=solution.levels + installed.site_levels,
            bound=None if solution.bound is None else installed.quality + solution.bound,
            baseline_quality=None if baseline is None else installed.quality + problem.quality(baseline),
            passes=solution.passes,
            seconds=time.monotonic() - run.began,
        )

    watched = replace(run, on_solution=lambda solution: on_plan(plan_of(solution))) if on_plan else run
    if settings.previous is not None and settings.max_changes is not None:
        limit = change_limit_of(installed.scenario, settings.previous, settings.max_changes)
        return plan_of(changing.SOLVERS[settings.algorithm](problem, watched, limit))
    return plan_of(settings.method.solver(problem, watched))


def _least_cost(installed: CoverPlan, run: Run, on_plan: Callable[[Plan], None] | None) -> Plan:
    def plan_of(solution: CoverSolution) -> Plan:
        return replace(
            installed,
            site_levels=solution.levels + installed.site_levels,
            cost_bound=float(tidy(solution.lower_bound)),
            most_proven=bool(solution.most_proven),
            seconds=time.monotonic() - run.began,
        )

    watcher = (lambda solution: on_plan(plan_of(solution))) if on_plan else None
    return plan_of(cover_solution(installed.reception, installed.asked, run, watcher))


def effort_for(count: int, full_up_to: int) -> float:
    """The part of the usual search that each of many solves gets, on a scenario with this many sites or devices."""
    return max(0.1, min(1.0, full_up_to / max(1, count)))


def evaluate(scenario: Scenario, levels: Mapping[str, int], reach: Reach | None = None) -> Plan:
    """The plan with these levels by site id, beside the installed chargers. It may be over the budget."""
    return Plan(scenario, reach_of(scenario, reach), level_array(scenario, levels))


def cover_plan(
    scenario: Scenario, site_levels: Ints, settings: Settings | None = None, reach: Reach | None = None
) -> CoverPlan:
    """The plan with these levels, judged as `cover` judges with these settings. It carries no proof."""
    settings = replace(settings or Settings(), goal=COVER).effective()
    return CoverPlan(scenario, reach_in(cover_setup(scenario, settings), reach), site_levels, settings)


def level_array(scenario: Scenario, levels: Mapping[str, object]) -> Ints:
    """One level for each site. An installed charger keeps its level, and a barred site stays off."""
    sites = scenario.sites
    result = np.zeros(len(sites), dtype=np.int64)
    for name, level in levels.items():
        if name not in sites.index:
            raise ScenarioError(f"There is no site {quoted(name)}.")
        result[sites.index[name]] = checks.whole(level, f"Site {quoted(name)}: level", 0, scenario.model.max_level)
    return np.where(sites.installed, sites.level, result * ~scenario.barred)
