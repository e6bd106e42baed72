"""The whole method: a greedy plan, a local search, and a proof."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from chargerplace.basics.arrays import Bools, Ints
from chargerplace.solvers.cover.annealing import anneal, lookups_per_move
from chargerplace.solvers.cover.bounds import attainable_cost, lagrangian_bound
from chargerplace.solvers.cover.greedy import greedy_cover
from chargerplace.solvers.cover.problem import CoverProblem, ReducedProblem
from chargerplace.solvers.cover.programs import least_cost, most_score
from chargerplace.solvers.cover.weighting import lookups_per_step, row_weighting_search
from chargerplace.solvers.problem import Problem
from chargerplace.solvers.run import PROOF, Run
from chargerplace.solvers.trimming import trimmed

# Sizes of the matrix, in entries, up to which HiGHS ...
_PROVED_AT_ONCE = 1_500  # ... usually needs no help from the local search,
_PROVED_SOON = 4_000  # ... gets somewhere in about a second,
_PROVED_IN_SECONDS = 10_000  # ... usually finishes if it is given the time,
_WORTH_TIME = 200_000  # ... raises the lower bound within seconds.

# The default work is counted, never timed, so that one scenario always gives one plan.
_NODES = 100
_STEPS_PER_ROW, _MOVES_PER_SITE = 250, 1_000
_LOOKUPS_AT_MOST = 2_800_000_000


@dataclass(frozen=True, eq=False)
class CoverSolution:
    levels: Ints
    lower_bound: float
    """No plan that does as well on the first two aims costs less."""
    most_proven: bool
    """Whether it is proven that no plan within the limit does better on the first two aims."""


def solve_cover(
    problem: CoverProblem, run: Run, on_solution: Callable[[CoverSolution], None] | None = None
) -> CoverSolution:
    """Without a time limit it does a fixed amount of work. With one it spends the rest on search and proof."""
    affordable = problem.usable & (problem.cost <= problem.cap)
    # Chargers that cost nothing are simply taken, unless all are such: then as few as possible are.
    all_free = not problem.cost[affordable].any()
    free = affordable & (problem.cost == 0) & (not all_free)
    reduced = problem.reduced(free, affordable & ~free)
    if all_free:
        reduced = replace(reduced, cost=np.ones(len(reduced.cost)))

    def solution(chosen: Bools, lower_bound: float, most_proven: bool) -> CoverSolution:
        bought = free.copy()
        bought[reduced.sites[chosen]] = True
        return CoverSolution(_lowered(problem, bought), 0.0 if all_free else lower_bound, most_proven)

    if not len(reduced.sites):
        return solution(reduced.nothing(), 0.0, True)
    cap = math.inf if all_free else problem.cap
    search = Search(reduced, cap, run, lambda *found: on_solution(solution(*found)) if on_solution else None)
    search.work(None)
    if run.time_limit is not None:
        size = reduced.shares.nnz
        search.work(0.05 if size <= _PROVED_IN_SECONDS else 0.3 if size <= _WORTH_TIME else 0.9)
    return solution(*search.result())


def _lowered(problem: CoverProblem, bought: Bools) -> Ints:
    """The levels, each as low as lets the same devices work."""
    need = np.where(problem.short_devices(bought)[problem.owner], 0, np.maximum(problem.need, 0))
    allowed = bought[:, None] & (np.arange(problem.max_level + 1) > 0)
    levels = bought * problem.max_level
    return trimmed(Problem(problem.table, need, int(levels.sum()), allowed, levels), levels)


class Search:
    """The best plan so far, and what is proven about it. Every stage does nothing once all is proven, or time is up."""

    def __init__(
        self,
        reduced: ReducedProblem,
        cap: float,
        run: Run,
        on_found: Callable[[Bools, float, bool], None] = lambda *found: None,
    ) -> None:
        self.reduced, self.cap, self.run, self.on_found = reduced, cap, run, on_found
        self.chosen, self.score, self.spent = reduced.nothing(), 0, 0.0
        self.lower_bound, self.upper_bound = 0.0, float(reduced.worth.sum())
        run.report(0.0, "Finding a greedy plan")
        self.full_cover = greedy_cover(reduced)
        """The cheapest plan so far in which every device works, whatever the limit."""
        if run.start is not None:
            completed = greedy_cover(reduced, start=run.start[reduced.sites] > 0)
            self.full_cover = min(self.full_cover, completed, key=reduced.spent)
        self.full_cover_bound = 0.0
        self._keep(self.full_cover if reduced.spent(self.full_cover) <= cap else greedy_cover(reduced, cap))
        if run.start is not None:
            self._keep(run.start[reduced.sites] > 0)

    def result(self) -> tuple[Bools, float, bool]:
        return self.chosen, min(self.lower_bound, self.spent), self.score >= self.upper_bound

    def work(self, time_share: float | None, prove: bool = True) -> None:
        """The default work, or else this share of the time that is left for the search, and the rest for the proof."""
        reduced = self.reduced
        if time_share is None:
            self._prove(_PROVED_AT_ONCE if prove else 0, _NODES)
            if self._unfinished():
                self.full_cover_bound = self._lagrangian_bound(int(reduced.worth.sum()), reduced.spent(self.full_cover))
                self._keep(self.chosen)
        in_reach = self.full_cover_bound <= self.cap
        if in_reach or time_share is None:
            part = 1.0 if in_reach else 0.1
            self.full_cover = self._row_weighted(reduced, self.full_cover, self.full_cover_bound, time_share, part)
            self._keep(self.full_cover)
        if self._unfinished() and self.score < reduced.worth.sum():
            self._within_limit(time_share)
        if time_share is not None:
            self._prove(_WORTH_TIME, None)
        elif prove:
            self._prove(_PROVED_SOON * self.run.effort, _NODES)

    def _within_limit(self, time_share: float | None) -> None:
        reduced, part = self.reduced, time_share and time_share / 3
        if reduced.critical.any() and not reduced.critical.all():
            critical = reduced.only(reduced.critical)
            plan = self._row_weighted(critical, greedy_cover(critical), 0.0, part)
            self._keep(plan if reduced.spent(plan) <= self.cap else self._annealed(critical, self.chosen, part))
        self._keep(self._annealed(reduced, self.chosen, time_share))
        # Near the cost of a full cover, it is better to leave out a few of its chargers, and to anneal only gently.
        only_those = replace(reduced, cost=np.where(self.full_cover, reduced.cost, 2 * self.cap))
        self._keep(self._annealed(reduced, greedy_cover(only_those, self.cap), part, 0.7))
        if self.score:
            self._keep(self.chosen, self._lagrangian_bound(self.score, self.spent))
            working = reduced.only(reduced.working(self.chosen))
            self._keep(self._row_weighted(working, self.chosen, self.lower_bound, part, 0.2))

    def _row_weighted(
        self, reduced: ReducedProblem, start: Bools, lower_bound: float, time_share: float | None, part: float = 1.0
    ) -> Bools:
        if not self._unfinished():
            return start
        steps = part * min(_STEPS_PER_ROW * len(reduced.owner), _LOOKUPS_AT_MOST / lookups_per_step(reduced))
        progress = self._progress(steps, time_share)

        def keep_going(made: int, best: Bools) -> bool:
            return progress(made) < 1 and reduced.spent(best) > lower_bound * (1 + PROOF)

        return row_weighting_search(reduced, start, self.run.seed + bool(time_share), keep_going)

    def _annealed(self, reduced: ReducedProblem, start: Bools, time_share: float | None, skipped: float = 0.0) -> Bools:
        """`skipped` is the share of the cooling that is left out, from its hot end."""
        moves = min(_MOVES_PER_SITE * len(reduced.cost), _LOOKUPS_AT_MOST / 5 / lookups_per_move(reduced))
        progress, seed = self._progress((1 - skipped) * moves, time_share), self.run.seed + bool(time_share)
        return anneal(reduced, start, self.cap, seed, lambda made: 1 - (1 - skipped) * (1 - progress(made)))

    def _progress(self, count: float, time_share: float | None) -> Callable[[int], float]:
        """How far a search is. In the default work the clock takes over only if it would run out first."""
        run, began = self.run, time.monotonic()
        seconds = run.seconds_left() * (time_share or 0.8)

        def progress(made: int) -> float:
            if not run.seconds_left() or not seconds:
                return 1.0
            by_clock = (time.monotonic() - began) / seconds
            done = by_clock if time_share else max(made / (count * run.effort), 1.1 * by_clock - 0.1)
            run.report(0.1 + 0.8 * min(done, 1), "Searching for a better plan")
            return done

        return progress

    def _lagrangian_bound(self, score: int, known: float) -> float:
        self.run.report(0.05, "Proving a floor on the cost")
        return lagrangian_bound(self.reduced, score, known, self.run)

    def _prove(self, largest: float, nodes: int | None) -> None:
        reduced, run = self.reduced, self.run
        if reduced.shares.nnz > largest:
            return
        if self._unfinished() and self.score < self.upper_bound:
            found, upper_bound = most_score(reduced, self.chosen, self.cap, run, nodes)
            self.upper_bound = min(self.upper_bound, upper_bound) if upper_bound >= self.score else self.upper_bound
            self._keep(found)
        if self._unfinished() and self.lower_bound < self.spent * (1 - PROOF):
            found, lower_bound = least_cost(reduced, self.chosen, run, nodes)
            self._keep(found, lower_bound if lower_bound <= self.spent * (1 + PROOF) else 0.0)

    def _unfinished(self) -> bool:
        has_gap = self.score < self.upper_bound or self.lower_bound < self.spent * (1 - PROOF)
        return has_gap and self.run.seconds_left() > 0

    def _keep(self, chosen: Bools, lower_bound: float = 0.0) -> None:
        """A lower bound for one score also holds for every higher one, so none is ever given up."""
        reduced = self.reduced
        chosen = reduced.without_idle(chosen)
        score, spent = reduced.score(chosen), reduced.spent(chosen)
        if spent <= self.cap and (score, -spent) > (self.score, -self.spent):
            self.chosen, self.score, self.spent = chosen, score, spent
        if self.full_cover_bound > self.cap:
            self.upper_bound = min(self.upper_bound, reduced.worth.sum() - 1.0)
        lower_bound = max(lower_bound, self.full_cover_bound if self.score == reduced.worth.sum() else 0.0)
        if lower_bound > self.lower_bound:
            self.lower_bound = attainable_cost(lower_bound, reduced.cost)
        self.on_found(*self.result())
