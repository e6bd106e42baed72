"""The end of step 6: what one pick closes when costs differ, and what that gives the overspent plan."""

import math
from dataclasses import replace

from chargerplace.lessons import fields
from chargerplace.lessons.board import BEST, DEVICES, Board, board_of
from chargerplace.lessons.charts import GapChart, overspent_blocks
from chargerplace.lessons.course.numbers import FINE, for_comparing, for_shares, share, written
from chargerplace.lessons.course.progress import FieldState, Progress
from chargerplace.lessons.course.slide import Bar, Choice, Note, Piece, Slide
from chargerplace.lessons.formula import PER
from chargerplace.lessons.instance import GREEDY_FLOOR, TWO_CHOICE_GUARANTEE, Instance
from chargerplace.lessons.prefix import GreedyPrefix, greedy_prefix
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings

_NO_GAP = 1e-12


def _posed(progress: Progress) -> tuple[FieldState, Instance, GreedyPrefix]:
    state = progress.state_of(fields.NEAR_THE_BOUND)
    instance = Instance(state.scenario)
    return state, instance, greedy_prefix(instance)


def _board(instance: Instance, sites: list[int], marked: int | None, meaning: str, labels: list[str]) -> Board:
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
    state, instance, prefix = _posed(progress)
    ids, budget, order = state.scenario.sites.ids, state.scenario.budget, prefix.order
    done = progress.value("unequal pick", len(order) - 1)
    gains, gap = instance.gains(order[:done]), instance.best.quality - sum(prefix.gains[:done])
    ratios, site = PER * gains / instance.costs, order[done] if order else None
    note, bars, formula = Note("No gap is left to close.", "good"), [], ""
    if site is not None and gap > _NO_GAP:
        name, cost, closed, floor = ids[site], instance.costs[site], min(gains[site], gap), PER * gap / budget
        write, compare, part = (
            for_shares(gap, closed, least=4),
            for_comparing(ratios[site], floor, least=FINE),
            cost / budget,
        )
        note = Note(f"{name} costs {share(part)} of the budget, and closes {share(closed / gap)} of this gap.", "good")
        formula = f"[marked|{name}]'s ratio {compare(ratios[site])} ≥ [short|gap] ÷ budget × {PER} = {compare(floor)}"
        bars = [
            Bar("Budget", f"{cost:g} of {budget:g}", budget, [Piece(cost, "marked", name)]),
            Bar(
                f"Gap before {name}",
                f"{write(closed)} of {write(gap)}",
                gap,
                [Piece(closed, "marked", name), Piece(gap - closed, "short", "gap")],
                (part * gap, f"at least {share(part)}"),
            ),
        ]
    compared = {site, *instance.best.chargers} - set(order[:done])
    labels = [f"{name}\nratio {written(ratios[k], FINE)}" if k in compared else name for k, name in enumerate(ids)]
    return Slide(
        "Unequal costs: what one pick closes",
        [
            "The ★ plan would close the whole [short|gap] for one budget at most. So some ★ site gains at least "
            "gap ÷ budget for its cost, and the site that the ratio rule wants is no worse.",
            "So **one pick** that costs a fifth of the budget closes at least a fifth of **the gap just before it**. "
            "The next pick starts from a smaller gap.",
        ],
        "Go through the picks, and compare the two bars.",
        formula,
        note,
        _board(instance, order[:done], site, "this pick", labels),
        bars=bars,
        controls=[
            Choice("Pick", [ids[site] for site in order], done, progress.setter("unequal pick")),
            state.reset_button,
        ],
        move=state.move,
        document=Document(state.scenario, Settings("ratio")),
    )


def all_picks(progress: Progress) -> Slide:
    state, instance, prefix = _posed(progress)
    budget, blocks = state.scenario.budget, overspent_blocks(instance, prefix)
    floor, promise = share(GREEDY_FLOOR), share(TWO_CHOICE_GUARANTEE)
    note, formula = Note("Nothing is blocked, so the ratio rule has the best plan."), ""
    if prefix.blocked is not None:
        factors = [1 - block.cost / budget for block in blocks]
        product = " × ".join(f"{factor:.2g}" for factor in factors)
        formula = f"[short|gap] ≤ {product} = {share(math.prod(factors))} < 1/e"
        over, ratio = (share(instance.share(plan)) for plan in (prefix.overspent, instance.by("ratio")))
        note = Note(f"Here it has {over}. The ratio rule, which cannot pay for {blocks[-1].name}, gets {ratio}.")
    return Slide(
        f"The overspent plan has at least {floor}",
        [
            "One pick leaves at most 1 − cost ÷ budget of the gap. Multiply that, pick by pick.",
            "Once the costs pass the budget, the product is below 1/e, as it was for k equal picks. "
            "That takes the [marked|blocked site] too.",
            f"By step 4, the better rule has at least half: **{promise} of the best plan, on any field**.",
        ],
        "Drag devices. No pick ever ends below the curve.",
        formula,
        note,
        _board(instance, prefix.order, prefix.blocked, "blocked", list(state.scenario.sites.ids)),
        GapChart(blocks, instance.best.quality, budget),
        controls=[state.reset_button],
        move=state.move,
        document=Document(state.scenario, Settings("two-choice")),
    )
