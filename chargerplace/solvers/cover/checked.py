"""Covering where "works" is no sum: with a chance, or after the loss of a charger.

The search runs on a linear surrogate, and every plan that it finds is checked against the real requirement. Each
check recalibrates the surrogate's needs, so that it is right about the plan at hand. The proof comes from a relaxation.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from chargerplace.basics.arrays import Bools
from chargerplace.solvers.cover.annealing import anneal, lookups_per_move
from chargerplace.solvers.cover.bounds import relaxed_bound
from chargerplace.solvers.cover.enumeration import enumerate_plans
from chargerplace.solvers.cover.greedy import greedy_cover
from chargerplace.solvers.cover.problem import CheckedProblem, ReducedProblem, Verdict
from chargerplace.solvers.cover.solver import CoverSolution, Search
from chargerplace.solvers.cover.weighting import lookups_per_step, row_weighting_search
from chargerplace.solvers.run import PROOF, Run

# The default work is counted, never timed, so that one scenario always gives one plan.
_ROUNDS, _REPAIR_EVERY, _REPAIRS, _DROPS = 24, 4, 12, 30
_STEPS_PER_ROW, _MOVES_PER_SITE = 600, 1_000
_LOOKUPS_AT_MOST = 9_000_000_000
_ENUMERATED_SITES, _ENUMERATED_SUMS = 14, 100_000_000

_CALIBRATED = (0.6, 1.6)
"""A row says something about its need only while it is filled about this far."""
_OVERSHOOT, _EASING, _LOOSENING = 1.01, 0.25, 0.9
"""A need that proves too low rises a little past the mark. One that is too high falls only part of the way, which
averages it over plans. After a plan that passes, all are loosened, since they may hide a cheaper one."""
_NEAR_THE_LIMIT = 0.6
"""The search usually leaves more than this share of a greedy plan's cost."""
_HARDLY_MISSED, _TOKEN_PRICE = 0.15, 1e-7


def solve_checked(
    problem: CheckedProblem, run: Run, on_solution: Callable[[CoverSolution], None] | None = None
) -> CoverSolution:
    """As `solve_cover`, where only `problem.check` can tell who works. A charger's level is 1 if it is bought."""
    search = _CheckedSearch(problem, run, on_solution or (lambda solution: None))
    search.begin()
    search.improve(reserved=0.2)
    search.prove()
    while run.time_limit is not None and search.may_improve() and run.seconds_left() > 0.05 * run.time_limit:
        search.improve(reserved=0.05)
    return search.result()


class _CheckedSearch:
    """The best plan that has passed its check, and the surrogate's needs as calibrated so far."""

    def __init__(self, problem: CheckedProblem, run: Run, on_found: Callable[[CoverSolution], None]) -> None:
        self.problem, self.run, self.on_found = problem, run, on_found
        surrogate = self.surrogate = problem.surrogate
        self.offered = surrogate.usable & (surrogate.cost <= surrogate.cap)
        # A charger that costs nothing gets a token price, so that none is hung in vain.
        cost = surrogate.cost
        token = _TOKEN_PRICE * cost[self.offered & (cost > 0)].min(initial=np.inf)
        self.cost = np.where(cost > 0, cost, token if np.isfinite(token) else 1.0)
        self.cap = surrogate.cap + self.cost[self.offered & (cost == 0)].sum()

        self.installed, self.asked = 1 - surrogate.need, np.ones(len(surrogate.need))
        """For each row, what the installed chargers supply, and what all chargers must."""
        self.available = surrogate.table.received(self.offered.astype(np.int64))
        self.reached, self.hopeless, self.doubtful = (np.zeros_like(surrogate.critical) for _ in range(3))
        """Devices that have worked in some plan; that fail with every site on; that do so only narrowly."""
        self.best, self.works = np.zeros_like(self.offered), np.zeros_like(self.reached)
        self.last: tuple[Bools, Verdict] | None = None
        self.full_cover = self.best
        """The cheapest plan so far in which every device works that can, whatever the limit."""
        self.lower_bound, self.most_proven, self.seed, self.reserved = 0.0, False, run.seed, 0.0

    def begin(self) -> None:
        """A greedy plan is shown before anything is simulated. It is then repaired until it passes."""
        nothing, start = self.best, self.run.start
        self.run.report(0.0, "Finding a greedy plan")
        first = shown = self._greedy(nothing, fillable_only=True)
        if self._cost(first) > self.cap:
            shown = self._greedy(nothing, self.cap, fillable_only=True)
        self.on_found(CoverSolution(shown.astype(np.int64), 0.0, False))
        self.works = self._keep(nothing).works
        self._keep(shown)
        unfillable = self.available < self.asked - self.installed
        self._give_up(np.bincount(self.surrogate.owner, unfillable, len(self.works)) > 0)
        self.full_cover = self._repaired(first)
        if start is not None:
            self._check(given := self.offered & (start > 0))
            self.full_cover = min(self.full_cover, self._repaired(given), key=self._cost)

    def improve(self, reserved: float) -> None:
        """`reserved` is the share of a time limit that the search leaves for what follows it.

        A limit plays no part in the search for a full cover, so one of just that plan's cost gives that plan.
        """
        self.reserved = reserved * (self.run.time_limit or 0)
        middle = 0.9 if self._cost(self.full_cover) <= self.cap else 0.5
        if _NEAR_THE_LIMIT * self._cost(self.full_cover) <= self.cap:
            self._improve_full_cover(0.1, middle)
            self._drop_idle(self.full_cover)
        if self._cost(self.full_cover) > self.cap:
            self._within_limit(middle, 0.9)
        if not np.array_equal(self.best, self.full_cover):
            self._drop_idle(self.best)

    def prove(self) -> None:
        self.run.report(0.9, "Proving a floor on the cost")
        if not self._unproven():
            return
        relaxation = self.problem.relaxation()
        if self._is_small():
            self.lower_bound, self.most_proven = enumerate_plans(
                relaxation, self.offered, self._check, self.best, self.run
            )
        elif spent := self._spent(self.best):
            self.lower_bound = relaxed_bound(relaxation, self.offered, self.works, spent, self.run)

    def may_improve(self) -> bool:
        """Given time, the enumeration of a few sites leaves nothing to find."""
        return self._unproven() and not self._is_small() and bool(self.full_cover.any())

    def _is_small(self) -> bool:
        count = int(self.offered.sum())
        return count <= _ENUMERATED_SITES and 2**count * len(self.asked) <= _ENUMERATED_SUMS

    def _unproven(self) -> bool:
        found = self.result()
        is_proven = found.most_proven and found.lower_bound >= self._spent(self.best) * (1 - PROOF)
        return self.run.seconds_left() > 0 and not is_proven

    def result(self) -> CoverSolution:
        most_proven = self.most_proven or bool((self.works | (self.hopeless & ~self.doubtful)).all())
        return CoverSolution(self.best.astype(np.int64), min(self.lower_bound, self._spent(self.best)), most_proven)

    def _improve_full_cover(self, progress_from: float, progress_to: float) -> None:
        """Rounds of search that get shorter, so that the plan settles while the needs are still being corrected."""
        chosen, lengths = self.full_cover, self._lengths()
        for done, length in enumerate(lengths):
            if not self._goes_on(float(np.interp(done, (0, len(lengths)), (progress_from, progress_to)))):
                break
            if not len((reduced := self._reduced()).sites):
                break
            steps = length * min(_STEPS_PER_ROW * len(reduced.owner), _LOOKUPS_AT_MOST / lookups_per_step(reduced))
            chosen = self._row_weighted(reduced, greedy_cover(reduced, start=chosen[reduced.sites]), steps)
            if (self._check(chosen, _EASING * (1 - done / len(lengths))).works | self.hopeless).all():
                self.asked *= _LOOSENING
            if done % _REPAIR_EVERY == 1 and self._cost(chosen) < 0.95 * self._cost(self.full_cover):
                self._repaired(chosen)  # So that whoever watches or stops the search has most of its gain.
        self._repaired(chosen)

    def _within_limit(self, progress_from: float, progress_to: float) -> None:
        """The plain search first, then gentle annealing between checks."""
        if not len((reduced := self._reduced()).sites):
            return
        start = self.best.astype(np.int64)
        search = Search(reduced, self.cap, replace(self.run, start=start, seed=self.seed, on_progress=lambda *_: None))
        search.work(None, prove=False)
        chosen, lengths = self._sites(reduced, search.chosen), self._lengths()
        for done, length in enumerate(lengths):
            self._check(chosen, _EASING)
            reduced = self._reduced()
            progress = float(np.interp(done, (0, len(lengths)), (progress_from, progress_to)))
            if not self._goes_on(progress) or not len(reduced.sites):
                return
            moves = length * min(_MOVES_PER_SITE * len(reduced.cost), _LOOKUPS_AT_MOST / 10 / lookups_per_move(reduced))
            chosen = self._annealed(reduced, (self.best if done % 4 == 3 else chosen)[reduced.sites], moves)
        self._check(chosen)

    def _lengths(self) -> list[float]:
        """Each round's share of the work."""
        shares = np.geomspace(1, 0.2, max(3, round(_ROUNDS * self.run.effort**0.5)))
        return list(self.run.effort * shares / shares.sum())

    def _row_weighted(self, reduced: ReducedProblem, start: Bools, steps: float) -> Bools:
        self.seed += 1
        found = row_weighting_search(
            reduced, start, self.seed, lambda made, _: made < steps and self._has_time(), steps
        )
        return self._sites(reduced, reduced.without_idle(found))

    def _annealed(self, reduced: ReducedProblem, start: Bools, moves: float) -> Bools:
        self.seed += 1
        found = anneal(
            reduced, start, self.cap, self.seed, lambda made: 0.6 + 0.4 * made / moves if self._has_time() else 1
        )
        return self._sites(reduced, reduced.without_idle(found))

    def _repaired(self, chosen: Bools) -> Bools:
        """With chargers added until every device passes that can. This goes on past a time limit, but not a stop."""
        for attempt in range(_REPAIRS):
            if self.run.stop.is_set():
                break
            chosen = self._greedy(chosen)
            if not (short := ~self._check(chosen).works & ~self.hopeless).any():
                break
            if attempt:
                self._give_up(short)
        return chosen

    def _drop_idle(self, chosen: Bools) -> None:
        """Try the plan without each of the chargers that the surrogate misses least."""
        table, levels, works = self.surrogate.table, chosen.astype(np.int64), self._keep(chosen).works
        surplus = table.received(levels) + self.installed - self.asked
        site, row, share = table.links(np.arange(len(levels)), levels)
        missed = np.zeros(len(levels))
        np.maximum.at(missed, site, (share - surplus[row]) * works[self.surrogate.owner[row]])
        idle = np.flatnonzero(chosen & (missed < _HARDLY_MISSED))
        for one in idle[np.argsort(missed[idle], kind="stable")][: max(2, round(_DROPS * min(1, self.run.effort)))]:
            fewer = chosen & (np.arange(len(levels)) != one)
            if self.run.seconds_left() and self._keep(fewer).works[works].all():
                chosen = fewer

    def _keep(self, chosen: Bools) -> Verdict:
        """Check a plan, and keep it if it is the best."""
        if self.last is None or not np.array_equal(chosen, self.last[0]):
            self.last = chosen, self.problem.check(chosen)
        verdict = self.last[1]
        self.reached |= verdict.works
        is_better = self._rank(chosen, verdict.works) > self._rank(self.best, self.works)
        if is_better and self._spent(chosen) <= self.surrogate.cap:
            self.best, self.works = chosen, verdict.works
            self.on_found(self.result())
        if (verdict.works | self.hopeless).all():
            self.full_cover = min(self.full_cover, chosen, key=self._cost)
        return verdict

    def _check(self, chosen: Bools, easing: float = 0.0) -> Verdict:
        """`_keep`, and recalibrate the needs."""
        verdict = self._keep(chosen)
        supplied, (low, high) = self.surrogate.table.received(chosen.astype(np.int64)) + self.installed, _CALIBRATED
        fill = verdict.fill
        needed = supplied / np.clip(fill, low, high) * np.where(fill < 1, _OVERSHOOT, 1)
        telling = (fill < high) & ((fill > low) | (supplied >= self.asked * 0.999))
        self.asked += telling * (needed - self.asked) * np.where(needed > self.asked, 1, easing)
        return verdict

    def _give_up(self, devices: Bools) -> None:
        """On those of these devices that fail even with a charger at every site."""
        if (untested := devices & ~self.reached & ~self.hopeless).any() and not self.run.stop.is_set():
            verdict = self.problem.check_devices(self.offered, untested)
            self.reached |= untested & verdict.works
            self.hopeless |= untested & ~verdict.works
            self.doubtful |= untested & ~verdict.works & verdict.may_work

    def _reduced(self, fillable_only: bool = False) -> ReducedProblem:
        """A device that may yet work asks for no more than all the sites give, or the reduction would drop it."""
        need = self.asked - self.installed
        need = need if fillable_only else np.minimum(need, self.available * (1 - 1e-9))
        problem = replace(self.surrogate, need=need * ~self.hopeless[self.surrogate.owner], cost=self.cost)
        return problem.reduced(np.zeros_like(self.offered), self.offered)

    def _greedy(self, start: Bools, cap: float = np.inf, fillable_only: bool = False) -> Bools:
        reduced = self._reduced(fillable_only)
        chosen = greedy_cover(reduced, cap, start[reduced.sites]) if len(reduced.sites) else reduced.nothing()
        return self._sites(reduced, chosen)

    def _sites(self, reduced: ReducedProblem, chosen: Bools) -> Bools:
        return np.isin(np.arange(len(self.offered)), reduced.sites[chosen])

    def _spent(self, chosen: Bools) -> float:
        return float(self.surrogate.cost[chosen].sum())

    def _cost(self, chosen: Bools) -> float:
        """With the token prices."""
        return float(self.cost[chosen].sum())

    def _rank(self, chosen: Bools, works: Bools) -> tuple[int, int, float]:
        return int((works & self.surrogate.critical).sum()), int(works.sum()), -self._cost(chosen)

    def _goes_on(self, progress: float) -> bool:
        self.run.report(progress, "Searching for a better plan")
        return self._has_time()

    def _has_time(self) -> bool:
        return self.run.seconds_left() > self.reserved
