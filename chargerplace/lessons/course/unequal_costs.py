"""The end of step 6: what one pick closes when costs differ, and what that gives the overspent plan."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from chargerplace.lessons import fields
from chargerplace.lessons.board import BEST, DEVICES, Board, board_of
from chargerplace.lessons.course.numbers import FINE, for_comparing, for_shares, share, written
from chargerplace.lessons.course.progress import Progress
from chargerplace.lessons.course.slide import Bar, GapChart, Note, Piece, Slide
from chargerplace.lessons.course.two_choice import posed
from chargerplace.lessons.formula import PER
from chargerplace.lessons.instance import GREEDY_FLOOR, TWO_CHOICE_GUARANTEE, Instance

_NO_GAP = 1e-12


def _board(instance: Instance, sites: list[int], marked: int | None, meaning: str, labels: Sequence[str] = ()) -> Board:
    """Of the sites that are off, only the marked and the starred show their reach."""
    board = board_of(
        instance.plan_of(sites),
        [("on", "picks so far"), ("marked", meaning), *BEST, *DEVICES],
        site_labels=labels,
        tones={} if marked is None else {marked: "marked"},
        starred=instance.best.chargers,
    )
    for site, point in enumerate(board.points):
        if not (point.on or point.starred or site == marked):
            board.points[site] = replace(point, reach=0.0)
    return board


def one_pick(progress: Progress) -> Slide:
    state, instance, prefix = posed(progress, fields.NEAR_THE_BOUND)
    ids, budget, blocks = state.scenario.sites.ids, state.scenario.budget, prefix.blocks
    choice = progress.slider("Pick", [block.name for block in blocks])
    before, site = prefix.taken[: choice.chosen], blocks[choice.chosen].site if blocks else None
    is_blocked = prefix.blocked is not None and site == prefix.blocked.site
    gains, gap = instance.gains(before), instance.best.quality - instance.dense.quality(before)
    ratios = PER * gains / instance.costs
    note, bars, formula = Note("No gap is left to close.", "good"), [], ""
    if site is not None and gap > _NO_GAP:
        name, cost, closed, floor = ids[site], instance.costs[site], min(gains[site], gap), PER * gap / budget
        write, compare = for_shares(gap, closed, least=4), for_comparing(ratios[site], floor, least=FINE)
        part = cost / budget
        who = f"{'The blocked site' if is_blocked else 'Site'} {name}"
        note = Note(f"{who} costs {share(part)} of the budget, and closes {share(closed / gap)} of this gap.", "good")
        formula = f"[marked|{name}]'s ratio {compare(ratios[site])} ≥ [short|gap] ÷ budget × {PER} = {compare(floor)}"
        bars = [
            Bar("Budget", f"{cost:,g} of {budget:,g}", budget, [Piece(cost, "marked", name)]),
            Bar(
                f"Gap before {name}",
                f"{write(closed)} of {write(gap)}",
                gap,
                [Piece(closed, "marked", name), Piece(gap - closed, "short", "gap")],
                (part * gap, f"at least {share(part)}"),
            ),
        ]
    compared = {site, *instance.best.chargers} - set(before)
    labels = [f"{name}\nratio {written(ratios[k], FINE)}" if k in compared else name for k, name in enumerate(ids)]
    return Slide(
        "Unequal costs: what one pick closes",
        [
            "Now costs and demands differ. The ★ best plan closes the [short|gap] within the budget. So by step 5, "
            "some ★ site gains at least **gap ÷ budget** per unit of cost. The ratio rule's pick does no worse.",
            "At that rate, **one pick** that costs a fifth of the budget closes at least a fifth of **the gap just "
            "before it**. The next pick starts from a smaller gap.",
        ],
        "Go through the picks, and compare the two bars.",
        formula,
        note,
        _board(instance, before, site, "blocked" if is_blocked else "this pick", labels),
        bars=bars,
        controls=[choice, state.reset_button] if blocks else [state.reset_button],
        move=state.move,
        document=state.document("ratio"),
    )


def all_picks(progress: Progress) -> Slide:
    state, instance, prefix = posed(progress, fields.NEAR_THE_BOUND)
    budget, blocks = state.scenario.budget, prefix.blocks
    floor, promise = share(GREEDY_FLOOR), share(TWO_CHOICE_GUARANTEE)
    note, formula = Note("Nothing is blocked, so the ratio rule has the best plan."), ""
    blocked = prefix.blocked.site if prefix.blocked else None
    if prefix.blocked:
        factors = [1 - block.cost / budget for block in blocks]
        product = " × ".join(f"{one:g}[up|{n}]" if n > 1 else f"{one:g}" for one, n in Counter(factors).items())
        formula = f"[short|gap] ≤ {product} = {share(math.prod(factors))} < 1/e"
        over, ratio = (share(instance.share(plan)) for plan in (prefix.overspent, instance.by("ratio")))
        note = Note(f"The overspent plan has {over}. Without the blocked site, the ratio rule gets {ratio}.")
    return Slide(
        f"The overspent plan has at least {floor}",
        [
            "A pick that costs a fifth of the budget leaves at most 0.8 of the gap. Two at a tenth could leave more: "
            "0.9 × 0.9.",
            "So tiny picks are the worst case: a whole budget of them leaves under 1/e, as with a large k. With its "
            "[marked|blocked site], the overspent plan spends that much.",
            f"By step 4, the better rule has at least half: **{promise} of the best plan, on any field**.",
        ],
        "Drag devices. No pick ever ends below the curve.",
        formula,
        note,
        _board(instance, prefix.overspent.chargers.tolist(), blocked, "blocked"),
        GapChart(blocks, instance.best.quality, budget),
        controls=[state.reset_button],
        move=state.move,
        document=state.document("two-choice"),
    )
