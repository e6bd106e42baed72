"""From a scenario to a plan."""

import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from chargerplace.basics import checks
from chargerplace.basics.arrays import Ints
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.physics.reach import Reach, reach_of
from chargerplace.planning.plan import Plan
from chargerplace.planning.posing import problem_of
from chargerplace.planning.settings import Settings
from chargerplace.scenario.scenario import Scenario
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
) -> Plan:
    """Choose sites and levels within the budget.

    Args:
        algorithm: "best", "exact", "tca", "gpa", "gain", "ratio", "two-choice", "fla" or "random".
        level: for "gpa", the level of every charger. Without it, the level that does best.
        fixed_levels: for "best" and "exact", hold each site to its own level.
        time_limit: for "best" and "exact", in seconds. Without it "best" does a fixed amount of work, and "exact"
            stops after 60 seconds.
        seed: for "random", and for the search in "best" and "exact".

    Raises:
        ScenarioError: if an option is wrong, or the installed chargers alone exceed the budget.

    >>> scenario = Scenario.from_arrays(sites=[(0, 0), (90, 0)], devices=[(50, 0)], demand=0.01, budget=100)
    >>> solve(scenario, "exact").proven_optimal
    True
    >>> solve(scenario, "gpa", level=2).levels
    {'c1': 2}
    """
    checks.instance(scenario, Scenario, "What is solved")
    settings = Settings(algorithm, level, fixed_levels, time_limit, seed)
    settings.require_consistent()
    return solve_with(scenario, settings)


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
    current = reach_of(scenario, reach)
    problem = problem_of(scenario, current.table)
    if settings.fixed_levels:
        problem = problem.fixed_at(problem.own_levels)
    installed = scenario.installed_levels
    given = Plan(scenario, current, installed).quality

    def plan_of(solution: Solution) -> Plan:
        return Plan(
            scenario,
            current,
            solution.levels + installed,
            settings,
            None if solution.bound is None else given + solution.bound,
            None if solution.baseline is None else given + problem.quality(solution.baseline),
            solution.passes,
            time.monotonic() - began,
        )

    run = Run(
        level=settings.level,
        seed=settings.seed,
        time_limit=settings.time_limit,
        effort=effort,
        start=None if start is None else start.site_levels - installed,
        stop=watch.stop,
        on_progress=watch.on_progress,
        on_solution=lambda solution: on_plan(plan_of(solution)) if on_plan else None,
        began=began,
    )
    return plan_of(settings.method.solver(problem, run))


def evaluate(scenario: Scenario, levels: Mapping[str, int], reach: Reach | None = None) -> Plan:
    """The plan with these levels by site id, beside the installed chargers. It may be over the budget."""
    return Plan(scenario, reach_of(scenario, reach), level_array(scenario, levels))


def level_array(scenario: Scenario, levels: Mapping[str, object]) -> Ints:
    """One level for each site. An installed charger keeps its level, and a barred site stays off."""
    sites = scenario.sites
    result = np.zeros(len(sites), dtype=np.int64)
    for name, level in levels.items():
        if name not in sites.index:
            raise ScenarioError(f"There is no site {quoted(name)}.")
        result[sites.index[name]] = checks.whole(level, f"Site {quoted(name)}: level", 0, scenario.model.max_level)
    return np.where(sites.installed, sites.level, result * ~scenario.barred)
