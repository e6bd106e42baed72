"""The goal, the algorithm, and their options."""

from dataclasses import dataclass
from typing import Self

from chargerplace.basics import checks, limits
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.solvers.registry import ALGORITHMS, DEFAULT, Algorithm, algorithm_named

QUALITY, COVER = "quality", "cover"
"""The paper's goal, and making the devices work at least cost."""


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

    def __post_init__(self) -> None:
        algorithm_named(self.algorithm)
        if self.goal not in (QUALITY, COVER):
            raise ScenarioError(f"The goal must be '{QUALITY}' or '{COVER}', not {quoted(self.goal)}.")
        vars(self).update(
            fixed_levels=checks.flag(self.fixed_levels, "fixed_levels"),
            level=None if self.level is None else checks.whole(self.level, "The level", 1, limits.LEVELS),
            time_limit=None if self.time_limit is None else checks.positive(self.time_limit, "The time limit"),
            seed=checks.seed(self.seed),
            max_cost=None if self.max_cost is None else checks.number(self.max_cost, "The most to spend", 0),
        )

    @property
    def method(self) -> Algorithm:
        return ALGORITHMS[self.algorithm]

    @property
    def covers(self) -> bool:
        return self.goal == COVER

    @property
    def uses_own_levels(self) -> bool:
        levels = self.method.levels
        return not self.covers and (levels == "own" or (levels == "either" and self.fixed_levels))

    def effective(self) -> Self:
        """These settings without the options that the goal or the algorithm ignores."""
        if self.covers:
            return type(self)(time_limit=self.time_limit, seed=self.seed, goal=COVER, max_cost=self.max_cost)
        method = self.method
        return type(self)(
            self.algorithm,
            self.level if method.levels == "one" else None,
            self.uses_own_levels,
            self.time_limit if method.proves else None,
            self.seed if method.seeded or method.proves else 0,
        )

    def require_consistent(self) -> None:
        """Refuse an option that would change the question asked, but that the algorithm cannot honour."""
        if self.level is not None and self.method.levels != "one":
            raise ScenarioError(f"One level for all sites is an option of 'gpa', not of '{self.algorithm}'.")
        if self.fixed_levels and not self.uses_own_levels:
            able = ", ".join(a.name for a in ALGORITHMS.values() if a.levels in ("own", "either"))
            raise ScenarioError(f"'{self.algorithm}' cannot keep to each site's own level. These can: {able}.")
