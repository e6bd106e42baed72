"""The slides on which a learner builds a trap: for the paper's rules in step 7, and for their own in step 8."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from chargerplace.lessons.board import BEST, DEVICES, SERVED, Board, board_of
from chargerplace.lessons.course import scores
from chargerplace.lessons.course.explaining import explanation, lead
from chargerplace.lessons.course.numbers import power, share
from chargerplace.lessons.course.progress import FieldState, Progress, Search, Visit
from chargerplace.lessons.course.slide import Bar, Button, Counter, Note, Slide
from chargerplace.lessons.dense import DenseInstance
from chargerplace.lessons.editing import MOST_DEVICES, MOST_SITES, with_counts, with_level
from chargerplace.lessons.formula import GAIN, RATIO, Rule, highest, score_text
from chargerplace.lessons.homework import MOST_SEARCHED
from chargerplace.lessons.instance import TWO_CHOICE_GUARANTEE, Instance
from chargerplace.lessons.targets import OWN, SEEDS, Target, targets
from chargerplace.scenario.model import TIE
from chargerplace.scenario.scenario import Scenario

_NOT_KEPT = "**This is the search's trap:** your changes to it meet no target, and are not kept."


@dataclass(frozen=True)
class _Brief:
    title: str
    lead: str
    hints: tuple[str, ...]


_BRIEFS = {
    1: _Brief(
        "Fool the gain rule",
        "It takes the largest gain, whatever that costs. So lay **bait**: a dear site that only just wins.",
        (
            "Make one site eat the whole budget: tap D until its level is 4.",
            "D must have the largest gain, but only just. Spread the other devices over the cheap sites.",
            "With D at level 4, drag one of C's devices next to A, a little further out than A's own.",
        ),
    ),
    2: _Brief(
        "Fool the ratio rule",
        "Its bait is a cheap site whose ratio only just wins, and which then blocks a big one.",
        (
            "A site at level 4 needs the whole budget, so any cheap pick blocks it.",
            "Put D at level 4 and give it most of the devices. Leave one with A, as bait.",
            "A's gain must be over a quarter of D's. Drag A's device close to A, and D's five towards its rim.",
        ),
    ),
    3: _Brief(
        "Fool both at once",
        "Neither trap of step 3 does that. Invent a third.",
        (
            "At equal levels the two rules agree. Think of step 2: a site that steals its neighbours' devices.",
            "Put three sites at level 2 in a row, with their circles well overlapping. Move the fourth away.",
            "Put two devices in each overlap, where the middle site fills them, and one beyond each outer site.",
        ),
    ),
    4: _Brief(
        "Fool both, further",
        f"A hard one. Below {share(TWO_CHOICE_GUARANTEE)} is impossible.",
        (
            "With all sites at level 2, k = 2, and step 6 promises 75%. So mix the levels.",
            "Lay both traps of step 3 at once: a level 4 site as one bait, and two level 1 sites as the other.",
            "Put C at level 4 and D at level 3. Then drag D's devices well clear of C's circle.",
        ),
    ),
}


def _own_brief(rule: Rule, start: Scenario) -> _Brief:
    """Whichever of two sites a rule prefers, that choice can cost it half of the best plan."""
    gains, costs = start.devices.demand[0] * np.array([1, 2]), start.model.p_min * np.array([1.0, 4.0])
    if highest(rule.scores(gains, costs, start.budget), gains > 0)[0]:
        answer = "It takes the level 1 site, if that comes first. This blocks the other, which gains twice as much."
        recipe = (
            "Set D to level 4. Drop two devices onto it, and one onto A. Drag all other devices out of the circles."
        )
    else:
        answer = "It takes the level 4 site. Yet four of those level 1 sites cost the same, and gain twice as much."
        recipe = (
            "Set D to level 4 and C to 1. Add a site, and drag it far from D. Drop two devices onto D, and one onto "
            "each of the other four."
        )
    question = "Which would your rule take: a level 1 site that fills one device, or a level 4 site that fills two?"
    return _Brief("Fool your own rule", "Build its trap, or let the search look for one.", (question, answer, recipe))


def _brief(target: Target) -> _Brief:
    return _own_brief(target.rules[0], target.start) if target.number == OWN else _BRIEFS[target.number]


def trap_board(scenario: Scenario, rule: Rule, whose: str, *, movable: bool, served_only: bool = False) -> Board:
    """A rule's plan, with the best one starred, and each site's gain and score before the first pick."""
    instance, shown = DenseInstance.of(scenario), RATIO if rule == GAIN else rule
    gains, write = instance.gains(), score_text if rule.is_own else power
    labels = [
        f"{name} · gain {power(gain)}\n{shown.score_name} {write(score)}"
        for name, gain, score in zip(
            scenario.sites.ids, gains, shown.scores(gains, instance.costs, scenario.budget), strict=True
        )
    ]
    return board_of(
        Instance(scenario).plan_of(instance.order(rule)),
        (("on", f"{whose} pick"), *BEST, *(SERVED if served_only else DEVICES)),
        site_labels=labels,
        starred=instance.best_with() or (),
        movable=None if movable else (),
        served_only=served_only,
    )


def strongest(scenario: Scenario, target: Target) -> Rule:
    return max(target.rules, key=DenseInstance.of(scenario).share)


def _bars(scenario: Scenario, target: Target) -> list[Bar]:
    instance, rules = DenseInstance.of(scenario), list(dict.fromkeys([GAIN, RATIO, *target.rules]))
    plans = {rule.name.removeprefix("the ").capitalize(): sorted(instance.order(rule)) for rule in rules}
    plans["Best plan"] = instance.best_with() or []
    qualities = {f"{title}: {scores.names(scenario, sites)}": instance.quality(sites) for title, sites in plans.items()}
    bars = scores.standings(qualities, instance.optimum)
    for rule in target.rules:
        label = f"target: below {share(target.below)}" if rule == target.rules[-1] else ""
        bars[rules.index(rule)] = replace(bars[rules.index(rule)], mark=(target.below, label))
    return bars


def _not_yet(scenario: Scenario, target: Target) -> str:
    """Why a rule is still above the target: what it takes first, and by how much that wins."""
    instance, rule = DenseInstance.of(scenario), strongest(scenario, target)
    if not (picks := instance.picks(rule)):
        return "**Not yet.** No site reaches a device."
    fooled = [other for other in target.rules if target.is_met_by(instance.share(other))]
    verdict = f"**Halfway:** the {fooled[0].score_name} rule is down." if fooled else "**Not yet.**"
    opening, first = f"{verdict} {rule.name.capitalize()}", picks[0]
    if instance.share(rule) < 1 - TIE:
        advice = "Keep the bait winning, and give the ★ sites more to gain."
        return f"{opening} is fooled, but still gets {share(instance.share(rule))}. {advice}"
    rivals = [site for site, fits in enumerate(first.candidates) if fits and site != first.site]
    reason = lead(scenario, rule, first, rivals) if rivals else "no other site reaches a device"
    return f"{opening} starts with {scenario.sites.ids[first.site]}, a good pick: {reason}."


def _counters(state: FieldState) -> list[Counter]:
    sites, devices = len(state.scenario.sites), len(state.scenario.devices)

    def counter(label: str, counts: Sequence[int], now: int) -> Counter:
        def change(index: int) -> None:
            state.scenario = with_counts(state.scenario, **{"sites": sites, "devices": devices, label: counts[index]})

        return Counter(label, list(map(str, counts)), counts.index(now), change)

    return [
        counter("sites", range(len(state.start.sites), MOST_SITES + 1), sites),
        counter("devices", range(len(state.start.devices), MOST_DEVICES + 1), devices),
    ]


def _search(progress: Progress, target: Target) -> None:
    key = f"example {target.number}"
    index = progress.values.get(key, 0) % len(SEEDS)
    progress.values[key] = index + 1
    progress.visit.search, progress.visit.found_none = Search(partial(target.example, SEEDS[index])), False
    if target.number == OWN:
        earlier = (rule for rule in progress.searched if rule != progress.rule)
        progress.searched = (*earlier, progress.rule)[-MOST_SEARCHED:]


def _feedback(progress: Progress, target: Target, state: FieldState) -> tuple[Note, list[Button]]:
    visit, scenario, hints = progress.visit, state.scenario, _brief(target).hints
    reached, search = target.share(scenario), partial(_search, progress, target)

    def leave() -> None:
        progress.visit = Visit()

    if visit.search:
        return Note(), [Button("Stop", leave)]
    if state is visit.example:
        opening = _NOT_KEPT if state.is_changed else "A search found this one."
        buttons = [Button("Back to mine", leave), Button("Show another", search)]
        return Note(f"{opening} {explanation(scenario, target.rules)}"), buttons
    told = ["The search found no trap. That is no proof that there is none."] if visit.found_none else []
    buttons = [Button("Show me one", search), state.reset_button]
    if target.is_met_by(reached):
        told.append(f"**You did it!** Only {share(reached)}. {explanation(scenario, target.rules)}")
        return Note("\n".join(told), "good"), buttons
    key, win = f"hint {target.number}", progress.last_win(target)
    if hint := progress.value(key, len(hints)):
        told.append(f"**Hint {hint} of {len(hints)}.** {hints[hint - 1]}")
    if state.is_changed:
        told.append(_not_yet(scenario, target))
    buttons.insert(0, Button("Hint", lambda: progress.setter(key)(hint % len(hints) + 1)))
    if win.is_changed and target.is_met_in(win.scenario):
        buttons.append(Button("My last win", lambda: setattr(state, "scenario", win.scenario)))
    return Note("\n".join(told)), buttons


def build(progress: Progress, number: int) -> Slide:
    target = targets(progress.rule)[number]
    brief, state = _brief(target), progress.visit.example or progress.attempt(target)
    scenario, is_both = state.scenario, len(target.rules) > 1
    if state is not progress.visit.example and target.is_met_in(scenario):
        progress.last_win(target).scenario = scenario
    rule, (note, buttons) = strongest(scenario, target), _feedback(progress, target, state)

    def next_level(site: int) -> None:
        state.scenario = with_level(scenario, site, int(scenario.sites.level[site]) % scenario.model.max_level + 1)

    return Slide(
        brief.title,
        [
            f"{brief.lead} Drag anything. Tap a site to change its level.",
            f"Budget {scenario.budget:g}. A level costs {scenario.model.p_min:g}. "
            f"Each demand is {power(scenario.devices.demand[0])}.",
        ],
        f"Target {number} of {OWN}: get {target.whom} below {share(target.below)}.",
        f"score = {rule.formula}" if number == OWN else "",
        note,
        trap_board(scenario, rule, "better rule's" if is_both else f"{rule.name.removeprefix('the ')}'s", movable=True),
        bars=_bars(scenario, target),
        controls=[*buttons, *_counters(state)],
        move=state.move,
        tap=next_level,
        document=state.document(target.algorithm),
        rule=rule if number == OWN else None,
    )
