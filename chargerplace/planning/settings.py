"""The goal, the algorithm, and their options."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

from chargerplace.basics import checks, limits
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.solvers import changing
from chargerplace.solvers.registry import ALGORITHMS, DEFAULT, IAA, Algorithm, algorithm_named

QUALITY, COVER = "quality", "cover"
"""The paper's goal, and making the devices work at least cost."""
COVER_OPTIONS = ("max_cost", "top_levels", "chance", "survive")
Levels = tuple[tuple[str, int], ...]


@dataclass(frozen=True)
class Settings:
    """It may hold options that its algorithm ignores, so that the app remembers them across a change of algorithm."""

    algorithm: str = DEFAULT
    level: int | None = None
    fixed_levels: bool = False
    time_limit: float | None = None
    seed: int = 0
    goal: str = QUALITY
    max_cost: float | None = None
    top_levels: bool = False
    """Under the second goal, leave the new chargers at the top level."""
    previous: Levels | None = None
    """An earlier plan to count changes against. A mapping from site id to level is taken too."""
    max_changes: int | None = None
    chance: float | None = None
    """Under the second goal, a device works if its chance is at least this. The margin then plays no part."""
    survive: int = 0
    """Under the second goal, 1 if a device must work whichever one charger is off."""

    def __post_init__(self) -> None:
        algorithm_named(self.algorithm)
        if self.goal not in (QUALITY, COVER):
            raise ScenarioError(f"The goal must be '{QUALITY}' or '{COVER}', not {quoted(self.goal)}.")
        changes = self.max_changes
        vars(self).update(
            fixed_levels=checks.flag(self.fixed_levels, "fixed_levels"),
            level=None if self.level is None else checks.whole(self.level, "The level", 1, limits.LEVELS),
            time_limit=None if self.time_limit is None else checks.positive(self.time_limit, "The time limit"),
            top_levels=checks.flag(self.top_levels, "top_levels"),
            seed=checks.seed(self.seed),
            previous=None if self.previous is None else _checked_levels(self.previous),
            max_changes=None if changes is None else checks.whole(changes, "The number of changes", 0, 10**9),
            max_cost=None if self.max_cost is None else checks.number(self.max_cost, "The most to spend", 0),
            chance=None if self.chance is None else _checked_chance(self.chance),
            survive=checks.whole(self.survive, "The number of chargers that may fail (survive)", 0, 1),
        )

    @property
    def method(self) -> Algorithm:
        return algorithm_named(self.algorithm)

    @property
    def covers(self) -> bool:
        return self.goal == COVER

    @property
    def limits_changes(self) -> bool:
        asked = self.previous is not None and self.max_changes is not None
        return asked and not self.covers and self.algorithm in changing.SOLVERS

    @property
    def uses_own_levels(self) -> bool:
        levels = self.method.levels
        held = levels == "either" and self.fixed_levels and not self.limits_changes
        return not self.covers and (levels == "own" or held)

    def effective(self) -> Self:
        """These settings without the options that the goal or the algorithm ignores."""
        if self.covers:
            return replace(self, algorithm=DEFAULT, level=None, fixed_levels=False, previous=None, max_changes=None)
        method = self.method
        return type(self)(
            self.algorithm,
            self.level if method.levels == "one" else None,
            self.uses_own_levels,
            self.time_limit if method.proves else None,
            self.seed if method.seeded or method.proves else 0,
            previous=self.previous,
            max_changes=self.max_changes if self.limits_changes else None,
        )

    def require_consistent(self) -> None:
        """Refuse an option that would change the question asked, but that the algorithm cannot honour."""
        if (self.previous is None) != (self.max_changes is None) or (self.method is IAA and self.previous is None):
            raise ScenarioError("To change a plan, give both the previous plan and the most changes allowed.")
        if self.previous is not None and not self.limits_changes:
            raise ScenarioError(
                f"'{self.algorithm}' cannot keep to a limit on changes. These can: {', '.join(changing.SOLVERS)}."
            )
        if self.limits_changes and self.fixed_levels:
            raise ScenarioError("Changes are counted level by level, so they cannot be combined with fixed levels.")
        if self.level is not None and self.method.levels != "one":
            raise ScenarioError(f"One level for all sites is an option of 'gpa', not of '{self.algorithm}'.")
        if self.fixed_levels and not self.uses_own_levels:
            able = ", ".join(a.name for a in ALGORITHMS.values() if a.levels in ("own", "either"))
            raise ScenarioError(f"'{self.algorithm}' cannot keep to each site's own level. These can: {able}.")


def _checked_chance(given: object) -> float:
    if not 0 < (chance := checks.number(given, "The chance")) < 1:
        raise ScenarioError(f"The chance must be above 0 and below 1, such as 0.9 for 90%, but is {chance:g}.")
    return chance


def _checked_levels(given: object) -> Levels:
    pairs = tuple(given.items()) if isinstance(given, Mapping) else given
    if not isinstance(pairs, tuple) or not all(isinstance(pair, tuple) and len(pair) == 2 for pair in pairs):
        raise ScenarioError("The previous plan must give a level for each site id, such as {'c1': 4}.")
    levels = {
        str(name): checks.whole(level, f"In the previous plan, the level of {quoted(name)}", 0, limits.LEVELS)
        for name, level in pairs
    }
    return tuple(sorted((name, level) for name, level in levels.items() if level))
