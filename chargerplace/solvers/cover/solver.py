"""The whole method: a greedy plan, a local search, and a proof."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from chargerplace.basics.arrays import Bools, Ints
from chargerplace.solvers.cover.floor import cost_floor, payable
from chargerplace.solvers.cover.greedy import greedy_cover
from chargerplace.solvers.cover.limited import lookups_per_move, serve_more
from chargerplace.solvers.cover.problem import Core, CoverProblem
from chargerplace.solvers.cover.programs import least_cost, most_score
from chargerplace.solvers.cover.weighting import cheapen, lookups_per_step
from chargerplace.solvers.problem import Problem
from chargerplace.solvers.run import PROOF, Run
from chargerplace.solvers.trimming import trimmed

# Sizes of the matrix, in entries, up to which HiGHS ...
_PROVED_AT_ONCE = 1_500  # ... usually needs no help from the local search,
_PROVED_SOON = 4_000  # ... gets somewhere in about a second,
_PROVED_IN_SECONDS = 10_000  # ... usually finishes if it is given the time,
_WORTH_TIME = 200_000  # ... raises the floor within seconds.

# The default work is counted, never timed, so that one scenario always gives one plan.
_NODES = 100
_STEPS_PER_ROW, _MOVES_PER_SITE = 250, 1_000
_LOOKUPS_AT_MOST = 2_800_000_000


@dataclass(frozen=True, eq=False)
class Purchase:
    levels: Ints
    floor: float
    """No plan that does as well on the first two aims costs less."""
    most_proven: bool
    """Whether it is proven that no plan within the limit does better on the first two aims."""


def buy(problem: CoverProblem, run: Run, on_purchase: Callable[[Purchase], None] | None = None) -> Purchase:
    """Without a time limit it does a fixed amount of work. With one it spends the rest on search and proof."""
    affordable = problem.usable & (problem.cost <= problem.cap)
    # Chargers that cost nothing are simply taken, unless all are such: then as few as possible are.
    all_free = not problem.cost[affordable].any()
    free = affordable & (problem.cost == 0) & (not all_free)
    core = problem.core(free, affordable & ~free)
    if all_free:
        core = replace(core, cost=np.ones(len(core.cost)))

    def purchase(chosen: Bools, floor: float, most_proven: bool) -> Purchase:
        bought = free.copy()
        bought[core.sites[chosen]] = True
        return Purchase(_lowered(problem, bought), 0.0 if all_free else floor, most_proven)

    if not len(core.sites):
        return purchase(core.nothing(), 0.0, True)
    cap = math.inf if all_free else problem.cap
    search = Search(core, cap, run, lambda *found: on_purchase(purchase(*found)) if on_purchase else None)
    search.work(None)
    if run.time_limit is not None:
        size = core.shares.nnz
        search.work(0.05 if size <= _PROVED_IN_SECONDS else 0.3 if size <= _WORTH_TIME else 0.9)
    return purchase(*search.result())


def _lowered(problem: CoverProblem, bought: Bools) -> Ints:
    """The levels, each as low as lets the same devices work."""
    need = np.where(problem.short_devices(bought)[problem.owner], 0, np.maximum(problem.need, 0))
    allowed = bought[:, None] & (np.arange(problem.max_level + 1) > 0)
    levels = bought * problem.max_level
    return trimmed(Problem(problem.table, need, int(levels.sum()), allowed, levels), levels)


class Search:
    """The best plan so far, and what is proven about it. Every stage does nothing once all is proven, or time is up."""

    def __init__(
        self, core: Core, cap: float, run: Run, on_found: Callable[[Bools, float, bool], None] = lambda *found: None
    ) -> None:
        self.core, self.cap, self.run, self.on_found = core, cap, run, on_found
        self.chosen, self.score, self.spent = core.nothing(), 0, 0.0
        self.floor, self.ceiling = 0.0, float(core.worth.sum())
        run.report(0.0, "Finding a greedy plan")
        self.whole = greedy_cover(core)
        """The cheapest plan so far in which every device works, whatever the limit."""
        if run.start is not None:
            self.whole = min(self.whole, greedy_cover(core, start=run.start[core.sites] > 0), key=core.spent)
        self.whole_floor = 0.0
        self._keep(self.whole if core.spent(self.whole) <= cap else greedy_cover(core, cap))
        if run.start is not None:
            self._keep(run.start[core.sites] > 0)

    def result(self) -> tuple[Bools, float, bool]:
        return self.chosen, min(self.floor, self.spent), self.score >= self.ceiling

    def work(self, time_share: float | None, prove: bool = True) -> None:
        """The default work, or else this share of the time that is left for the search, and the rest for the proof."""
        core, effort = self.core, self.run.effort
        if time_share is None:
            self._prove(_PROVED_AT_ONCE if prove else 0, _NODES)
            if self._unfinished():
                self.whole_floor = self._floor(int(core.worth.sum()), core.spent(self.whole))
                self._keep(self.chosen)
        in_reach = self.whole_floor <= self.cap
        if in_reach or time_share is None:
            self.whole = self._cheapened(core, self.whole, self.whole_floor, time_share, 1.0 if in_reach else 0.1)
            self._keep(self.whole)
        if self._unfinished() and self.score < core.worth.sum():
            self._within_limit(time_share)
        if prove:
            self._prove(*((_PROVED_SOON * effort, _NODES) if time_share is None else (_WORTH_TIME, None)))

    def _within_limit(self, time_share: float | None) -> None:
        core, part = self.core, time_share and time_share / 3
        if core.critical.any() and not core.critical.all():
            critical = core.only(core.critical)
            plan = self._cheapened(critical, greedy_cover(critical), 0.0, part)
            self._keep(plan if core.spent(plan) <= self.cap else self._annealed(critical, self.chosen, part))
        self._keep(self._annealed(core, self.chosen, time_share))
        # Near the cost of the whole, it is better to leave out a few of its chargers, and to anneal only gently.
        of_whole = greedy_cover(replace(core, cost=np.where(self.whole, core.cost, 2 * self.cap)), self.cap)
        self._keep(self._annealed(core, of_whole, part, 0.7))
        if self.score:
            self._keep(self.chosen, self._floor(self.score, self.spent))
            self._keep(self._cheapened(core.only(core.working(self.chosen)), self.chosen, self.floor, part, 0.2))

    def _cheapened(self, core: Core, start: Bools, floor: float, time_share: float | None, part: float = 1.0) -> Bools:
        steps = part * min(_STEPS_PER_ROW * len(core.owner), _LOOKUPS_AT_MOST / lookups_per_step(core))
        progress = self._progress(steps, time_share)

        def keep_going(made: int, best: Bools) -> bool:
            return progress(made) < 1 and core.spent(best) > floor * (1 + PROOF)

        return cheapen(core, start, self.run.seed + bool(time_share), keep_going) if self._unfinished() else start

    def _annealed(self, core: Core, start: Bools, time_share: float | None, skipped: float = 0.0) -> Bools:
        """`skipped` is the share of the cooling that is left out, from its hot end."""
        moves = (1 - skipped) * min(_MOVES_PER_SITE * len(core.cost), _LOOKUPS_AT_MOST / 5 / lookups_per_move(core))
        progress, seed = self._progress(moves, time_share), self.run.seed + bool(time_share)
        return serve_more(core, start, self.cap, seed, lambda made: 1 - (1 - skipped) * (1 - progress(made)))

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

    def _floor(self, score: int, known: float) -> float:
        self.run.report(0.05, "Proving a floor on the cost")
        return cost_floor(self.core, score, known, self.run)

    def _prove(self, largest: float, nodes: int | None) -> None:
        core, run = self.core, self.run
        if core.shares.nnz > largest:
            return
        if self._unfinished() and self.score < self.ceiling:
            found, ceiling = most_score(core, self.chosen, self.cap, run, nodes)
            self.ceiling = min(self.ceiling, ceiling) if ceiling >= self.score else self.ceiling
            self._keep(found)
        if self._unfinished() and self.floor < self.spent * (1 - PROOF):
            found, floor = least_cost(core, self.chosen, run, nodes)
            self._keep(found, floor if floor <= self.spent * (1 + PROOF) else 0.0)

    def _unfinished(self) -> bool:
        return self.run.seconds_left() > 0 and (self.score < self.ceiling or self.floor < self.spent * (1 - PROOF))

    def _keep(self, chosen: Bools, floor: float = 0.0) -> None:
        """A floor for one score also holds for every higher one, so none is ever given up."""
        core = self.core
        chosen = core.without_idle(chosen)
        score, spent = core.score(chosen), core.spent(chosen)
        if spent <= self.cap and (score, -spent) > (self.score, -self.spent):
            self.chosen, self.score, self.spent = chosen, score, spent
        if self.whole_floor > self.cap:
            self.ceiling = min(self.ceiling, core.worth.sum() - 1.0)
        floor = max(floor, self.whole_floor if self.score == core.worth.sum() else 0.0)
        self.floor = payable(floor, core.cost) if floor > self.floor else self.floor
        self.on_found(*self.result())
