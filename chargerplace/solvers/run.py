"""What a solver is given besides the problem, and what it returns."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from chargerplace.basics.arrays import Ints
from chargerplace.scenario.model import TIE
from chargerplace.solvers.greedy import Pass
from chargerplace.solvers.problem import Problem

PROOF = 1e-7
"""A plan is proven optimal when the bound exceeds its quality by no more than this share."""
THREAD_NAME = "chargerplace solver"
"""How the name of every thread that a solver starts begins."""


@dataclass(frozen=True, eq=False)
class Solution:
    """Levels for the problem, with a proven upper bound on its quality if the solver has one."""

    levels: Ints
    bound: float | None = None
    passes: tuple[Pass, ...] = ()
    baseline: Ints | None = None
    """For a search, the plan of the paper's algorithm for this problem: TCA, or Algorithm 2 at fixed levels."""


@dataclass(frozen=True)
class Run:
    """Settings of one solve, and its line to whoever watches it."""

    level: int | None = None
    seed: int = 0
    time_limit: float | None = None
    effort: float = 1.0
    """Scales the default amount of search."""
    start: Ints | None = None
    """A plan within the budget that the result must not fall below."""
    stop: threading.Event = field(default_factory=threading.Event)
    on_progress: Callable[[float, str], None] = lambda share, stage: None
    on_solution: Callable[[Solution], None] = lambda solution: None
    began: float = field(default_factory=time.monotonic)

    def seconds_left(self) -> float:
        """Time until the limit: infinite without one, and zero once stopped."""
        if self.stop.is_set():
            return 0.0
        return math.inf if self.time_limit is None else max(0.0, self.began + self.time_limit - time.monotonic())

    def report(self, share: float, stage: str) -> None:
        """Tell the watcher how far the work is. With a time limit the clock decides that."""
        self.on_progress(share if self.time_limit is None else 1 - self.seconds_left() / self.time_limit, stage)


def better(problem: Problem, plans: Iterable[Ints]) -> Ints:
    """The plan of highest quality, the earliest on a tie."""
    scored = [(problem.quality(levels), levels) for levels in plans]
    top = max(quality for quality, _ in scored)
    return next(levels for quality, levels in scored if quality >= top * (1 - TIE))
