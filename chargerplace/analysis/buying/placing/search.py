"""The search for positions: from coarse to fine, with devices and candidates brought in as they are needed.

This is row and column generation around `cover`, so whatever that can be asked for works here too. Each round solves
for a sample of the devices. Those that its plan leaves short join the sample, and candidates around its chargers and
around those devices join the pool. The closing solve has every device.
"""

import itertools
import time
from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from chargerplace.analysis.buying.placing.aiming import one_aim_each
from chargerplace.analysis.buying.placing.polishing import polished
from chargerplace.analysis.buying.placing.positions import Candidates, crowded, walking_order
from chargerplace.analysis.buying.placing.proposing import Proposer
from chargerplace.basics import limits
from chargerplace.basics.arrays import Bools, Ints
from chargerplace.physics.reach import pair_limit
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, cover_plan, cover_with
from chargerplace.scenario.editing import add_points
from chargerplace.scenario.model import TIE
from chargerplace.scenario.scenario import Scenario

_FEW_DEVICES = 400
_STEPS: tuple[float, ...] = (0.16, 0.12, 0.09, 0.07, 0.05, 0.04, 0.03, 0.02)
"""How far the candidates that follow each round lie from its chargers, as a share of their range."""
_WIDE_ROUNDS = (0, 1, 5)
"""These have the first candidates too. The others search faster without them."""
_PAIRS_PER_DEVICE, _PAIRS = 400, (500_000, 2_500_000)
"""How many candidates may be in range of each device of a solve, and the least and the most pairs allowed in all."""
_DIVES = 3
_FIRST_REPAIRS = 400
_ROUND_EFFORT, _CLOSING_EFFORT = 0.25, 0.5
_TOUCH_UP_EFFORT = 0.01
_EFFORT_WITH_CHANCE = 0.25
"""A solve for a chance takes several times as long, and gains less from fine positions."""
_ROUNDS_TIME = 0.6
"""The share of a time limit after which no round begins."""


def rank_of(plan: Plan) -> tuple[int, int, float, int]:
    """The three aims of `cover`, and the count where chargers cost nothing. Greater is better."""
    return plan.critical_working, plan.working, -plan.cost, 0 if plan.cost else -len(plan.bought)


@dataclass(frozen=True, eq=False)
class Found:
    plan: CoverPlan
    """For all the devices. Its scenario has the given sites, and then the chosen candidates."""
    chosen: Candidates


class Search:
    def __init__(self, proposer: Proposer, settings: Settings, watch: Watch) -> None:
        self.proposer, self.settings, self.watch, self.began = proposer, settings, watch, time.monotonic()
        self.scenario, self.given, self.reach = proposer.before.scenario, proposer.given, proposer.before.reach
        self.everyone = np.ones_like(proposer.asking)
        self.best = self.last = self._judged(Candidates.none(), np.where(self.given.installed, self.given.level, 0))

    def offer(self, candidates: Candidates, levels: Ints) -> None:
        """A plan to go on from, with a level for each given site and then for each of these candidates."""
        self._take(self._judged(candidates, levels))

    def run(self, effort: float) -> Found:
        """The best plan found. Only spacing its chargers can leave it below one that was offered."""
        proposer, asking = self.proposer, self.proposer.asking
        if not asking.any() or self.watch.stop.is_set():
            return self.best
        self.watch.on_progress(0.0, "Choosing positions to try")
        sample = asking if asking.sum() <= _FEW_DEVICES else proposer.spread(asking)
        coarse, is_fine = proposer.first(sample, _most_pairs(int(sample[self.scenario.devices.spots.owner].sum())))
        pool, steps = coarse[:0], _STEPS[:0]
        if not (is_fine and np.array_equal(sample, asking)):
            effort *= 1 if self.settings.chance is None else _EFFORT_WITH_CHANCE
            steps = _STEPS[:: max(1, round(0.6 / effort))]
        for k, step in enumerate(steps):
            if self.watch.stop.is_set() or self.seconds() > _ROUNDS_TIME * (self.settings.time_limit or np.inf):
                break
            pool = pool + coarse if k in _WIDE_ROUNDS else pool
            self._round(sample, pool, self._part(k, len(steps)), effort * _ROUND_EFFORT)
            short = ~self.last.plan.full
            sample = sample | proposer.spread(short & ~sample, max(sample.sum(), _FEW_DEVICES) // 4)
            repairs, variants = proposer.repairs(short), proposer.around(self.last.chosen, step)
            pool = repairs[:_FIRST_REPAIRS] + variants + repairs[_FIRST_REPAIRS:]
        if not self.watch.stop.is_set():
            self._close(pool + coarse, self._part(len(steps), len(steps)), effort * (_CLOSING_EFFORT if steps else 1))
        self.best = self._in_walking_order(self._spaced(self.best))
        return self.best

    def _round(self, sample: Bools, pool: Candidates, watch: Watch, effort: float) -> None:
        """It ignores the limit on the cost, since a sample cannot tell which chargers are worth most."""
        seed = int(self.proposer.generator.integers(2**31))
        settings = replace(self.settings, time_limit=None, max_cost=None, seed=seed)
        plan, pool = self._solved(self.last, sample, pool, settings, watch, effort)
        self.offer(pool, plan.site_levels)

    def _close(self, pool: Candidates, watch: Watch, effort: float) -> None:
        pool = pool if self.last is self.best else self.last.chosen + pool
        plan, pool = self._solved(self.best, self.everyone, pool, self.settings, watch, effort)
        found = self._judged(pool, plan.site_levels)
        if len(found.chosen) and not watch.stop.is_set():
            found = max(self._polished(plan, pool), found, key=lambda one: rank_of(one.plan))
        self._take(_with_proof(found, plan, len(pool)))

    def _spaced(self, found: Found) -> Found:
        """With each new charger that hangs too near another replaced by what serves its devices from further off.

        Holding the candidates that far apart instead would forbid the small steps that save chargers.
        """
        proposer, plan = self.proposer, found.plan
        own, new = np.split(plan.site_levels, [len(self.given)])
        crowding = crowded(found.chosen.xyz, plan.reach.setup.sources[np.flatnonzero(own)], proposer.apart)
        if not crowding.any():
            return found
        rest = self._judged(found.chosen, np.r_[own, new * ~crowding])
        pool = proposer.around(found.chosen[crowding], 2 * proposer.apart / proposer.range)
        pool += proposer.repairs(plan.full & ~rest.plan.full)
        pool = pool[~crowded(pool.xyz, rest.plan.reach.setup.sources, proposer.apart)]
        spaced = self._spaced(self._touched_up(rest, pool))
        return replace(spaced, plan=replace(_with_proof_of_relaxed(spaced.plan, plan), tried=plan.tried))

    def _in_walking_order(self, found: Found) -> Found:
        """Chargers are numbered as their sites stand."""
        plan, order = found.plan, walking_order(found.chosen.xy)
        own, new = np.split(plan.site_levels, [len(self.given)])
        return _with_proof(self._judged(found.chosen[order], np.r_[own, new[order]]), plan, plan.tried)

    def _polished(self, plan: CoverPlan, pool: Candidates) -> Found:
        found = self._judged(pool, polished(plan, pool.site, self.proposer.range, self.proposer.apart))
        if self.settings.chance is not None or self.settings.top_levels:
            return found
        return self._touched_up(found, pool[:0])  # `cover` then sets the levels as low as will do.

    def _touched_up(self, found: Found, pool: Candidates) -> Found:
        settings = replace(self.settings, time_limit=None)
        plan, pool = self._solved(found, self.everyone, pool, settings, self.watch.quiet(), _TOUCH_UP_EFFORT)
        return self._judged(pool, plan.site_levels)

    def _solved(
        self, start: Found, devices: Bools, others: Candidates, settings: Settings, watch: Watch, effort: float
    ) -> tuple[CoverPlan, Candidates]:
        """A plan for these devices, and the candidates that its scenario has after the given sites."""
        pool, given = self._fitting(start.chosen, others, devices), len(self.given)
        levels = np.r_[start.plan.site_levels, np.zeros(len(pool) - len(start.chosen), dtype=np.int64)]
        relaxed = None
        for attempt in itertools.count():
            scenario, limit = self._with(pool, devices), settings.time_limit
            left = replace(settings, time_limit=limit and max(limit - self.seconds(), 1e-3))
            begin = Plan(scenario, self.reach, levels)
            plan = cover_with(scenario, left, self.reach, watch=watch, start=begin, effort=effort)
            self.reach, site = plan.reach, np.r_[np.full(given, -1), pool.site]
            used, count = np.unique(site[(plan.site_levels > 0) & (site >= 0)], return_counts=True)
            if (count == 1).all():
                break
            # A site holds one charger. So this dives: those that got several must choose, and in the end all.
            shared = np.isin(site, used[count > 1])
            kept = _with_one_aim(plan, np.where(shared, site, -1) if attempt < _DIVES else site)
            pool, levels, relaxed = pool[kept[given:]], np.where(shared, 1, plan.site_levels)[kept], relaxed or plan
        return plan if relaxed is None else _with_proof_of_relaxed(plan, relaxed), pool

    def _fitting(self, chosen: Candidates, others: Candidates, devices: Bools) -> Candidates:
        """The chosen, and as many of the others as the memory allows."""
        taken, radius = np.vstack([np.column_stack([self.given.xy, self.given.z]), chosen.xyz]), self.proposer.radius
        others = others[~crowded(others.xyz, taken, self.proposer.resolution)]
        targets = cKDTree(self.proposer.setup.targets[devices[self.scenario.devices.spots.owner]])
        used, pairs = (targets.query_ball_point(xyz, radius, return_length=True) for xyz in (taken, others.xyz))
        room = min(_most_pairs(targets.n), pair_limit(self.scenario.model) - used.sum())
        return chosen + others[np.cumsum(pairs) <= room][: max(0, limits.SITES - len(taken))]

    def _with(self, candidates: Candidates, devices: Bools | None = None) -> Scenario:
        """The given sites and these candidates, with all the devices or some."""
        scenario = self.scenario.replace(sites=self.given)
        if devices is not None and not devices.all():
            scenario = scenario.replace(devices=scenario.devices.take(np.flatnonzero(devices)))
        cost = np.r_[self.scenario.sites.cost, np.nan][candidates.site]
        columns = {"z": candidates.xyz[:, 2], "aim_deg": candidates.aim_deg, "tilt_deg": candidates.tilt_deg}
        return add_points(scenario, "sites", candidates.xy, cost=cost, **columns)

    def _judged(self, pool: Candidates, levels: Ints) -> Found:
        given, more = np.split(levels, [len(self.given)])
        chosen = pool[more > 0]
        return Found(cover_plan(self._with(chosen), np.r_[given, more[more > 0]], self.settings, self.reach), chosen)

    def _take(self, found: Found) -> None:
        self.last, limit = found, np.inf if self.settings.max_cost is None else self.settings.max_cost
        if found.plan.cost <= limit * (1 + TIE) and rank_of(found.plan) >= rank_of(self.best.plan):
            self.best = found

    def _part(self, k: int, rounds: int) -> Watch:
        """The closing solve counts as three rounds."""

        def report(share: float, stage: str) -> None:
            done = k + share * (3 if k == rounds else 1)
            self.watch.on_progress((0.5 + done) / (rounds + 3.5), stage if k == rounds else "Trying positions")

        return Watch(self.watch.stop, report)

    def seconds(self) -> float:
        return time.monotonic() - self.began


def _with_one_aim(plan: Plan, site: Ints) -> Bools:
    devices = plan.scenario.devices
    weight = np.where(devices.critical, 1.0 + len(devices), 1.0)[devices.spots.owner]
    return one_aim_each(plan.table, plan.site_levels, plan.needs, weight, site)


def _with_proof(found: Found, solved: CoverPlan, tried: int) -> Found:
    plan = replace(found.plan, cost_bound=solved.cost_bound, most_proven=solved.most_proven, tried=tried)
    return replace(found, plan=plan)


def _with_proof_of_relaxed(plan: CoverPlan, relaxed: CoverPlan) -> CoverPlan:
    """Only the solve that had every candidate proves something about them all, and only for as many working devices."""
    if rank_of(plan)[:2] < rank_of(relaxed)[:2]:
        return replace(plan, cost_bound=0.0, most_proven=False)
    return replace(plan, cost_bound=min(relaxed.cost_bound, plan.cost), most_proven=relaxed.most_proven)


def _most_pairs(rows: int) -> int:
    return int(np.clip(_PAIRS_PER_DEVICE * rows, *_PAIRS))
