"""A greedy solve, step by step, from the passes that the solver recorded."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.basics.wording import amount, counted
from chargerplace.lessons.formula import GAIN, RATIO, Rule
from chargerplace.lessons.offers import Offers, budget_left
from chargerplace.planning.plan import Plan
from chargerplace.scenario.model import TIE
from chargerplace.solvers.greedy import Pass

_SHOWN, _SHOWN_TOO_DEAR = 9, 3
Stage = Literal["start", "pick", "end", "duplicates", "result"]
Standing = Literal["winner", "tied", "fits", "too dear", "adds nothing"]


@dataclass(frozen=True)
class Candidate:
    site: int
    label: str
    gain: float
    score: float
    """Under a learner's rule, or else its ratio."""
    cost: float
    state: Standing


@dataclass(frozen=True, eq=False)
class Step:
    phase: str
    stage: Stage
    plan: Plan
    """The field after this step."""
    at_spots: Floats
    """The power at each device, or each stay, as the algorithm counts it. In a TCA pass that includes duplicates."""
    marked: Ints
    """The sites that this step is about."""
    budget_left: float
    sentence: str
    line: str
    """The role of the listing's line that this step carries out."""
    offered: Ints
    """The level at which each site is on offer, or 0 where there are several or none."""
    candidates: tuple[Candidate, ...] = ()
    """The leading candidates before the pick, by the pass's own score."""
    rule: Rule = GAIN
    """What the pass goes by."""
    paid: float = 0.0
    """The power that the pick took from the budget."""

    @property
    def utility(self) -> Floats:
        devices = self.plan.scenario.devices
        return devices.spots.mean(np.minimum(self.at_spots, devices.spot_demand))

    @property
    def quality(self) -> float:
        return float(self.utility.sum())

    @property
    def received(self) -> Floats:
        """The power to draw at each device. For one that moves, what it can use: plenty at one stay feeds no other."""
        devices = self.plan.scenario.devices
        return np.where(devices.moving, self.utility, devices.spots.mean(self.at_spots))


def _measure(rule: Rule) -> str:
    return {GAIN: "the largest gain", RATIO: "the best ratio"}.get(rule, "the highest score")


def _standing(offers: Offers, candidate: int, winner: int | None) -> Standing:
    if winner is not None and offers.top[candidate]:
        return "winner" if candidate == winner else "tied"
    if not offers.fits[candidate]:
        return "too dear"
    return "fits" if offers.gains[candidate] > 0 else "adds nothing"


class Replay:
    """The steps of a plan. Each is worked out when asked for, so that a long solve costs nothing up front."""

    def __init__(self, plan: Plan, own: Rule | None = None) -> None:
        """`own` is the learner's rule, if that made the plan."""
        self.plan, self.own = plan, own
        self._index: list[tuple[int, Stage, int]] = []
        for number, one in enumerate(plan.passes):
            self._index.append((number, "start" if one.start is None else "duplicates", 0))
            self._index += [(number, "pick", k) for k in range(len(one.picks))]
            self._index.append((number, "end", len(one.picks)))
        self._index.append((len(plan.passes) - 1, "result", 0))

    def __len__(self) -> int:
        return len(self._index)

    def phases(self) -> list[tuple[str, int]]:
        """The name and first step of each phase."""
        firsts: dict[str, int] = {}
        for position, (number, stage, _) in enumerate(self._index):
            firsts.setdefault(self._phase(number, stage), position)
        return list(firsts.items())

    def __getitem__(self, position: int) -> Step:
        number, stage, k = self._index[position]
        one, phase = self.plan.passes[number], self._phase(number, stage)
        if stage == "result":
            plan, left = self.plan, self.plan.scenario.budget - self.plan.power_used
            offered = self._offered(one)
            return Step(phase, stage, plan, plan.at_spots, plan.chargers[:0], left, self._outcome(), stage, offered)
        done = k + 1 if stage == "pick" else k
        step = self._state(one, done, phase, stage)
        if stage == "duplicates":
            return self._duplicates(step, self.plan.passes[number - 1])
        offers = Offers.after(k, one, self._rule_of(one), self.plan.scenario)
        winner = int(one.picks[k]) if stage == "pick" else None
        if winner is not None:
            sentence = self._why_pick(one, winner, offers)
        else:
            sentence = self._opening(offers) if stage == "start" else self._why_stop(step, offers)
        return replace(
            step,
            marked=one.sites[one.picks[k:done]],
            sentence=sentence,
            candidates=self._leaders(one, winner, offers),
            rule=offers.rule,
            paid=float(offers.costs[one.picks[k:done]].sum()),
        )

    def _rule_of(self, one: Pass) -> Rule:
        return self.own or (RATIO if one.per_unit else GAIN)

    def _phase(self, number: int, stage: Stage) -> str:
        passes = self.plan.passes
        if stage == "result":
            return "Result"
        topping_up = passes[number].start is not None
        if self.own:
            return "Your rule"
        name = self._rule_of(passes[number - 1 if topping_up else number]).score_name.capitalize()
        return f"{name}: {'duplicates' if stage == 'duplicates' else 'top-up'}" if topping_up else f"{name} pass"

    def _state(self, one: Pass, done: int, phase: str, stage: Stage) -> Step:
        scenario, reach = self.plan.scenario, self.plan.reach
        installed = scenario.installed_levels
        # The problem's rows are scaled by each stay's share of the time.
        at_spots = one.received_after(done) / scenario.devices.spots.share + reach.table.received(installed)
        plan = Plan(scenario, reach, one.levels_after(done) + installed)
        line = stage if one.start is None or stage == "duplicates" else "top-up"
        left = budget_left(scenario, one, done)
        return Step(phase, stage, plan, at_spots, installed[:0], left, "", line, self._offered(one))

    def _offered(self, one: Pass) -> Ints:
        allowed = one.problem.allowed
        return np.where(allowed.sum(axis=1) == 1, allowed.argmax(axis=1), 0)

    def _power(self, allowance: float) -> str:
        return amount(allowance * self.plan.scenario.model.p_min, self.plan.scenario.units.power)

    def _label(self, one: Pass, candidate: int) -> str:
        name, level = self.plan.scenario.sites.ids[one.sites[candidate]], one.levels[candidate]
        return f"{name} at level {level}" if one.start is None else f"{name} up to level {level}"

    def _leaders(self, one: Pass, winner: int | None, offers: Offers) -> tuple[Candidate, ...]:
        # Candidates that tie stand in the order in which the rule prefers them, whatever their last digits.
        scores, fits, tied = np.where(offers.gains > 0, offers.scores, -np.inf), offers.fits, offers.top
        ranked = np.lexsort((~tied, -np.where(tied, scores[tied].max(initial=-np.inf), scores)))
        ranked = ranked[offers.offered[ranked]]
        too_dear = ranked[~fits[ranked]][: _SHOWN_TOO_DEAR if fits[ranked].any() else _SHOWN]
        shown = ranked[np.isin(ranked, np.r_[too_dear, ranked[fits[ranked]]][:_SHOWN])]
        written = (replace(offers, rule=RATIO) if offers.rule == GAIN else offers).scores
        return tuple(
            Candidate(
                int(one.sites[c]),
                self._label(one, c),
                offers.gains[c],
                written[c],
                offers.costs[c],
                _standing(offers, c, winner),
            )
            for c in shown
        )

    def _opening(self, offers: Offers) -> str:
        installed, start = self.plan.scenario.installed_levels, "From the full budget"
        if count := int(np.count_nonzero(installed)):
            draw = f"{'draws' if count == 1 else 'draw'} {self._power(int(installed.sum()))} of the budget"
            start = f"{counted(count, 'charger')}, already installed, {draw}. From the rest"
        return f"{start}, this pass keeps taking the affordable candidate with {_measure(offers.rule)}."

    def _why_pick(self, one: Pass, winner: int, offers: Offers) -> str:
        unit = self.plan.scenario.units.power
        higher = offers.offered & ~offers.top & (offers.scores > offers.scores[winner])
        passed_over = {"still fit": ~offers.fits, "add something": offers.fits}
        needs = " and ".join(need for need, others in passed_over.items() if (higher & others).any())
        among = f" among those that {needs}" if needs else ""
        deal = f"{amount(offers.gains[winner], digits=3)} for a cost of {amount(offers.costs[winner], unit)}"
        text = f"Take {self._label(one, winner)}: it has {_measure(offers.rule)}{among}. It gains {deal}"
        if (ties := int(offers.top.sum()) - 1) > 0:
            text += f"; it ties with {counted(ties, 'other')}, and the earlier site or lower level wins"
        return text + "."

    def _why_stop(self, step: Step, offers: Offers) -> str:
        if not offers.offered.any():
            reason = "no candidate is left"
        elif not offers.fits[offers.offered].any():
            reason = "no candidate fits the budget that is left"
        else:
            reason = "no candidate that fits adds anything"
        return f"Stop: {reason}. Quality is {amount(step.quality, digits=3)}."

    def _duplicates(self, step: Step, first: Pass) -> Step:
        repeated = np.flatnonzero(np.bincount(first.sites[first.picks]) > 1)
        freed = first.paid_after(len(first.picks)) - int(first.levels_after().sum())
        sentence = "No site was taken twice, so there is nothing to remove."
        if len(repeated):
            sentence = (
                f"A site holds one charger, so keep only the highest level at the {counted(len(repeated), 'site')} "
                f"taken more than once, which frees {self._power(freed)}."
            )
        return replace(step, marked=repeated, sentence=sentence)

    def _outcome(self) -> str:
        passes, quality = self.plan.passes, amount(self.plan.quality, digits=3)
        if len(passes) == 1:
            return f"The plan has {counted(len(self.plan.chargers), 'charger')} and quality {quality}."
        finals = passes[len(passes) // 2 - 1], passes[-1]
        by_gain, by_ratio = (self._state(one, len(one.picks), "", "end").plan.quality for one in finals)
        choice = "the ratio pass" if by_ratio * (1 - TIE) > by_gain else "the gain pass"
        return f"The gain pass reached {amount(by_gain)} and the ratio pass {amount(by_ratio)}, so keep {choice}."
