"""Our own solvers: start from the paper's best plan, improve it, and prove how good it is."""

import itertools
import math
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from chargerplace.basics.arrays import Bools, Ints
from chargerplace.scenario.model import NOISE
from chargerplace.solvers import paper
from chargerplace.solvers.anneal import anneal, lookups_per_move
from chargerplace.solvers.change_limit import ChangeLimit
from chargerplace.solvers.decomposition.bounding import Decomposition, is_decomposable
from chargerplace.solvers.decomposition.thread_pool import OutOfTime, ThreadPool
from chargerplace.solvers.dual import Dual, dual_bound
from chargerplace.solvers.greedy import greedy_pass
from chargerplace.solvers.milp import LIGHT, branch_and_bound
from chargerplace.solvers.problem import Problem
from chargerplace.solvers.run import PROOF, Run, Solution, better
from chargerplace.solvers.trimming import trimmed

EXACT_SECONDS = 60.0
"""The time limit of `exact` when none is given."""

# Sizes of the integer program, in non-zero coefficients, up to which HiGHS ...
_PROVED_AT_ONCE = 1_500  # ... usually needs no help from the local search,
_PROVED_SOON = 8_000  # ... gets somewhere in about a second,
_WORTH_TIME = 200_000  # ... tightens the bound within seconds,
_WORTH_TRYING = 1_500_000  # ... at least starts promptly.

_ALWAYS_COMPARED = 200_000
"""Up to this many pairs, every algorithm of the paper is tried as a start, however short the time."""

# The default work is counted, never timed, so that one scenario always gives one plan.
_NODES = 200
_LOOKUPS_PER_SITE = 1_500_000
_LOOKUPS_AT_MOST = 1_250_000_000  # Twice this doubles the wait, for under 0.2% of quality at 2,000 to 20,000 sites.
_DUAL_LOOKUPS = 600_000_000

_DEFAULT_GAP, _DEFAULT_SHARE, _DEFAULT_AT_MOST = 0.01, 1.2, 750_000_000
"""By default the decomposition stops at this gap, at this multiple of annealing's look-ups, or at this many."""
_LOOKUPS_TO_CONVERGE = 1_500
"""What the decomposition needs for each coefficient. With less work or time than this, it is left out."""
_LOOKUPS_PER_SECOND = 225_000_000
_SPARSE, _DENSEST = 20, 60
"""The most sites that may reach a device on average for the decomposition to pay: by default, and with a time limit."""
_DEFAULT_TOLERANCE = 0.5
"""By default the devices are clustered again as soon as three rounds close less than this share of the gap."""
_TRIAL = 0.1
"""The share of the time in which the first clusters must lower the bound. If nearly all demand is met, they cannot."""
_PROGRESS, _PATIENCE = 0.03, 3
"""The decomposition is given up after so many clusterings in a row that each close less than this share of the gap."""


def best(problem: Problem, run: Run) -> Solution:
    """Never below the paper's algorithms on the same problem, and always with a proven bound.

    Without a time limit it does a counted amount of work. With one it searches and proves until the gap closes or the
    time is up.
    """
    return run_best(Search(problem, run))


def exact(problem: Problem, run: Run) -> Solution:
    """Reduce the problem, and solve its integer program: optimal, or a proven gap when time runs out."""
    return run_exact(Search(problem, replace(run, time_limit=run.time_limit or EXACT_SECONDS)))


def run_best(search: "Search") -> Solution:
    run = search.run
    search.first_search()
    if run.time_limit is None:
        search.narrow_gap()
    elif search.unfinished():
        search.close_gap()
        search.anneal_for(run.seconds_left() * (0.4 if search.size <= _WORTH_TIME else 0.97))
        search.prove(_WORTH_TIME)
    return search.result()


def run_exact(search: "Search") -> Solution:
    search.first_search()
    # Within half a level's worth of the linear program, HiGHS mostly ends sooner than the decomposition would.
    if not search.limit and search.size > _PROVED_SOON and search.bound - search.quality < search.dual.price / 2:
        search.prove(_WORTH_TIME, _NODES)
    search.close_gap()
    search.prove(_WORTH_TRYING)
    return search.result()


class Search:
    """The best plan and the lowest bound so far. Every stage does nothing once they meet, or time is up."""

    def __init__(self, problem: Problem, run: Run, limit: ChangeLimit | None = None) -> None:
        self.problem, self.run, self.limit = problem, run, limit
        self._seeds = itertools.count(run.seed)
        self._default_lookups = run.effort * min(_LOOKUPS_PER_SITE * problem.site_count, _LOOKUPS_AT_MOST)
        self.reduced = problem
        """The problem without the offers that are proven to be in no better plan."""
        run.report(0.0, "Finding a greedy plan")
        self.fixed = bool((problem.allowed.sum(axis=1) <= 1).all()) and problem.max_level > 1
        self.baseline = self.first_plan()
        run.on_solution(Solution(self.baseline))
        self.levels, self.quality, self.dual = self.baseline, -1.0, Dual(math.inf, 0.0)
        # No device can get more than it gets with every site at the highest level that it may take.
        sites, levels = problem.choices()
        highest = problem.nothing()
        np.maximum.at(highest, sites, levels * (levels <= problem.allowance))
        self.bound = problem.quality(highest if not limit else np.minimum(highest, limit.previous + limit.most))
        self._keep(better(problem, self.starts()))

    @property
    def size(self) -> int:
        return int(self.reduced.offers.power.nnz)

    def first_search(self) -> None:
        """HiGHS alone on a small problem. Otherwise the Lagrangian bound, and a counted amount of annealing."""
        self.prove(_PROVED_AT_ONCE, _NODES, LIGHT)
        if not self.unfinished():
            return
        run = self.run
        self.relax()
        self.anneal_for(0.95 * run.seconds_left(), self._default_lookups / lookups_per_move(self.problem))
        self.prove(_PROVED_SOON * run.effort, _NODES)

    def relax(self) -> None:
        """Find the Lagrangian bound and its prices."""
        run, reserved = self.run, 0.7 * self.run.seconds_left()

        def keep_going() -> bool:
            run.report(0.05, "Proving a bound")
            return 0 < run.seconds_left() >= reserved

        rounds = int(np.clip(_DUAL_LOOKUPS * run.effort / self.size, 50, 400))
        self.dual = dual_bound(self.problem, rounds, keep_going, self.limit)
        self._keep(self.levels, self.dual.bound)

    def narrow_gap(self) -> None:
        """The decomposition's share of the default work: `close_gap` in short, and counted."""
        problem, first_bound = self.problem, self.bound
        left = min(_DEFAULT_SHARE * self._default_lookups, _DEFAULT_AT_MOST)
        is_wanted = self.run.effort >= 1 and self.size > _PROVED_SOON and not self._is_within(_DEFAULT_GAP)
        if not (is_wanted and self._can_decompose(left, _SPARSE)):
            return
        with suppress(OutOfTime), ThreadPool(self.run) as pool:
            decomposition = Decomposition(problem, self.dual, self.levels, pool, self.run.seed)
            while left > 0 and not self._is_within(_DEFAULT_GAP):
                for bound in decomposition.bounds(self.quality, _DEFAULT_TOLERANCE):
                    self._keep(self.levels, bound)
                    if self._is_within(_DEFAULT_GAP) or decomposition.lookups >= left:
                        return
                if self.bound == first_bound:
                    return
                lookups = decomposition.lookups / 2
                self.anneal_for(math.inf, lookups / lookups_per_move(problem), self._among(decomposition.likely()))
                left -= decomposition.lookups + lookups

    def close_gap(self) -> None:
        """Close the gap from both sides, until that stalls or the time is up.

        Each clustering lowers the bound. Annealing gets as much work, among the offers that the relaxation favours,
        and again among all if that finds nothing. The smaller gap then fixes offers, which lets the next clusters be
        larger, and at last HiGHS finish.
        """
        problem, run, first_bound = self.problem, self.run, self.bound
        if not self._can_decompose(_LOOKUPS_PER_SECOND * run.seconds_left(), _DENSEST):
            return
        needed = _LOOKUPS_TO_CONVERGE * self.size / _LOOKUPS_PER_SECOND
        after_trial = min((1 - _TRIAL) * run.seconds_left(), run.seconds_left() - needed)
        with suppress(OutOfTime), ThreadPool(run) as pool:
            decomposition, stalls, tried = Decomposition(problem, self.dual, self.levels, pool, run.seed), 0, math.inf
            while stalls < _PATIENCE and self.unfinished():
                gap = self.bound - self.quality
                for bound in decomposition.bounds(self.quality):
                    if bound < self.bound:
                        self._keep(self.levels, bound)
                    if self.bound == first_bound and run.seconds_left() < after_trial:
                        return
                moves, before = decomposition.lookups / lookups_per_move(problem), self.quality
                self.anneal_for(0.5 * run.seconds_left(), moves, self._among(decomposition.likely()))
                if self.quality == before:
                    self.anneal_for(0.7 * run.seconds_left(), moves)
                if self.unfinished():
                    decomposition.fix_offers(self.quality)
                    self.reduced = self._among(decomposition.free)
                if self.size <= min(0.7 * tried, _PROVED_SOON / 2):
                    tried = self.size
                    self.prove(tried, _NODES)
                if self.bound == first_bound:
                    return
                stalls = 0 if self.bound - self.quality < (1 - _PROGRESS) * gap else stalls + 1

    def anneal_for(self, seconds: float, moves: float = math.inf, within: Problem | None = None) -> None:
        """Anneal until the moves are made. The clock takes over the cooling only if it would run out first."""
        run, began = self.run, time.monotonic()
        if not self.unfinished() or seconds <= 0:
            return

        def progress(made: int) -> float:
            by_clock = (time.monotonic() - began) / seconds
            done = 1.0 if run.stop.is_set() else max(made / moves, 1.1 * by_clock - 0.1)
            run.report(0.1 + 0.8 * min(done, 1), "Searching for a better plan")
            return done

        problem, dual = within or self.reduced, self.dual
        self._keep(anneal(problem, self.levels, dual.price, next(self._seeds), progress, self.limit, dual.change_price))

    def prove(self, largest: float, nodes: int | None = None, options: Mapping[str, object] | None = None) -> None:
        # HiGHS looks at the clock only between its stages, and these grow with the program.
        if self.unfinished() and self.size <= largest and self.run.seconds_left() > self.size / 300_000:
            found = branch_and_bound(self.reduced, self.levels, self.run, nodes, self.limit, options)
            self._keep(found.levels, math.inf if found.bound is None else found.bound)

    def unfinished(self) -> bool:
        return self.run.seconds_left() > 0 and self.bound > self.quality * (1 + PROOF)

    def result(self) -> Solution:
        return Solution(self.levels, self.bound, baseline=self.baseline)

    def _is_within(self, gap: float) -> bool:
        return self.quality >= (1 - gap) * self.bound

    def _can_decompose(self, lookups: float, sites_per_device: int) -> bool:
        """With this much work to spend. The decomposition does not price a limit on changes."""
        affordable = lookups >= _LOOKUPS_TO_CONVERGE * self.size
        return not self.limit and self.unfinished() and affordable and is_decomposable(self.problem, sites_per_device)

    def _among(self, chosen: Bools) -> Problem:
        """The problem with only these offers, and those of the best plan."""
        problem, offers = self.problem, self.problem.offers
        allowed = np.arange(problem.max_level + 1) == self.levels[:, None]
        allowed[offers.sites[chosen], offers.levels[chosen]] = True
        return replace(problem, allowed=allowed & problem.allowed)

    def _keep(self, levels: Ints, bound: float = math.inf) -> None:
        if self.problem.quality(levels) > self.quality * (1 + NOISE):
            self.levels = self.polished(levels)
            self.quality = self.problem.quality(self.levels)
        self.bound = min(self.bound, bound)
        self.run.on_solution(self.result())

    def first_plan(self) -> Ints:
        """The published algorithm's, for the same problem."""
        return (paper.two_choice if self.fixed else paper.tca)(self.problem, self.run).levels

    def polished(self, levels: Ints) -> Ints:
        """The plan without levels that add nothing, and with spare budget spent on any single level that does add."""
        problem, levels = self.problem, trimmed(self.problem, levels)
        if levels.sum() < problem.allowance and len((top_up := greedy_pass(problem, start=levels)).picks):
            return trimmed(problem, top_up.levels_after())
        return levels

    def starts(self) -> Iterator[Ints]:
        problem, run = self.problem, self.run
        if run.start is not None:
            yield run.start
        yield self.baseline
        if not self.fixed:
            others = [(paper.fla, problem), (paper.two_choice, problem.fixed_at(problem.own_levels))]
            for solver, held in [*others, (paper.gpa, problem), (paper.random_plan, problem)]:
                if run.seconds_left() or len(problem.table.device) <= _ALWAYS_COMPARED:
                    yield solver(held, run).levels
