"""Step 4: why the better of the two rules is safe. lessons/prefix.py states the argument."""

from dataclasses import replace

from chargerplace.lessons import fields, fig4
from chargerplace.lessons.board import BEST, DEVICES, Board, Tone, board_of
from chargerplace.lessons.charts import ratio_chart
from chargerplace.lessons.course import scores, traps
from chargerplace.lessons.course.numbers import for_comparing, power
from chargerplace.lessons.course.progress import FieldState, Progress
from chargerplace.lessons.course.slide import Bar, Choice, Note, Piece, Slide
from chargerplace.lessons.formula import PER
from chargerplace.lessons.instance import Instance, picks_of
from chargerplace.lessons.prefix import GreedyPrefix, greedy_prefix
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.model import TIE
from chargerplace.scenario.scenario import Scenario

_ALL_FITS = Note("Now every useful site fits, so the ratio rule already has the best plan. Press Reset.")


def _posed(progress: Progress, start: Scenario = fields.ONE_TOO_BIG) -> tuple[FieldState, Instance, GreedyPrefix]:
    state = progress.state_of(start)
    instance = Instance(state.scenario)
    return state, instance, greedy_prefix(instance)


def _document(instance: Instance) -> Document:
    return Document(instance.scenario, Settings("two-choice"))


def _blocked(instance: Instance, prefix: GreedyPrefix) -> str:
    return scores.names(instance.scenario, [] if prefix.blocked is None else [prefix.blocked])


def _board(
    instance: Instance, prefix: GreedyPrefix, *, overspent: bool, ratios: bool = False, first: int | None = None
) -> Board:
    """A ratio is that at the site's pick, or else after the picks. A gain is that of the site alone."""
    ids, gains = instance.scenario.sites.ids, instance.gains(prefix.taken if ratios else ())
    if ratios:
        gains[prefix.taken] = prefix.gains
    labels = [
        f"{name} · cost {cost:g}\n" + (f"ratio {power(PER * gain / cost)}" if ratios else f"gain {power(gain)}")
        for name, cost, gain in zip(ids, instance.costs, gains, strict=True)
    ]
    starring = overspent and first is None
    legend = [("on", "picks so far"), ("marked", "blocked"), *(BEST if starring else ()), *DEVICES]
    tones: dict[int, Tone] = {} if first is None or first in prefix.taken else {first: "ink"}
    board = board_of(
        prefix.overspent if overspent else instance.plan_of(prefix.taken),
        legend,
        site_labels=labels if len(ids) < 5 else (),
        tones=tones if prefix.blocked is None else tones | {prefix.blocked: "marked"},
        starred=instance.best.chargers if starring else (),
        idle_reach=len(ids) < 5,
    )
    if first is not None:
        board.points[first] = replace(board.points[first], label=f"{labels[first]}\ngain rule's pick")
    return board


def _pieces(instance: Instance, prefix: GreedyPrefix, amounts: list[float]) -> list[Piece]:
    """One amount for each pick, then one for the blocked site."""
    ids = instance.scenario.sites.ids
    pieces = [Piece(amount, "charger", ids[site]) for site, amount in zip(prefix.taken, amounts, strict=False)]
    return pieces if prefix.blocked is None else [*pieces, Piece(amounts[-1], "marked", ids[prefix.blocked])]


def _costs(instance: Instance, prefix: GreedyPrefix) -> Bar:
    budget, sites = instance.scenario.budget, [*prefix.taken, prefix.blocked or 0]
    pieces = _pieces(instance, prefix, instance.costs[sites].tolist())
    total = sum(piece.amount for piece in pieces)
    return Bar("Cost", f"{total:g} of {budget:g}", max(total, 1.3 * budget), pieces, (budget, "budget"))


def _overspent(instance: Instance, prefix: GreedyPrefix) -> Bar:
    quality, pieces = prefix.overspent.quality, _pieces(instance, prefix, [*prefix.gains, prefix.blocked_gain])
    return Bar("Overspent plan", f"Q = {power(quality)}", _scale(instance, prefix), pieces)


def _scale(instance: Instance, prefix: GreedyPrefix) -> float:
    return max(prefix.overspent.quality, instance.best.quality)


def better(progress: Progress) -> Slide:
    trap = Choice("Trap", traps.TRAPS, progress.value("rescued trap", 1), progress.setter("rescued trap"))
    case = fig4.Case("ab"[trap.chosen or 0])
    instance = Instance(fig4.counterexample(case))
    kept, other = instance.by("two-choice"), max(scores.RULES, key=lambda rule: instance.by(rule).quality)
    qualities = {title: instance.by(rule).quality for rule, title in scores.RULES.items()}
    return Slide(
        "Run both rules, and keep the better",
        [
            "Each trap fools only one rule. So make a plan with each, and keep the one with the larger Q. "
            "Call that the **better rule**: the paper's Algorithm 2.",
            "Could a cleverer field fool both as badly? **No**, and this step shows why.",
        ],
        "Try both traps.",
        note=Note(f"The {case.fooled} rule is fooled here, so keep the {other} rule's plan.", "good"),
        board=traps.trap_board(case, instance, kept),
        bars=scores.standings(qualities | {"Better rule": kept.quality}, instance.best.quality),
        controls=[trap],
        document=_document(instance),
    )


def blocked(progress: Progress) -> Slide:
    state, instance, prefix = _posed(progress)
    left = state.scenario.budget - instance.costs[prefix.taken].sum()
    note = _ALL_FITS
    if prefix.blocked is not None:
        cost, name = instance.costs[prefix.blocked], _blocked(instance, prefix)
        taken = scores.names(state.scenario, prefix.taken, ", then ")
        note = Note(
            f"It takes {taken}. Next it wants [marked|{name}], which costs {cost:g}, but only {left:g} is left."
        )
    return Slide(
        "Best value, until it is blocked",
        [
            "Follow the ratio rule on any field. Every [charger|pick] is the best value on offer.",
            "Then the site that it wants next does not fit the budget. Call that the [marked|blocked site].",
        ],
        "Drag a device from C to D, and see which site is blocked.",
        note=note,
        board=_board(instance, prefix, overspent=False, ratios=True),
        bars=[_costs(instance, prefix)],
        controls=[state.reset_button],
        move=state.move,
        document=_document(instance),
    )


def _against_best(instance: Instance, prefix: GreedyPrefix) -> Note:
    ours, best = prefix.overspent.quality, instance.best.quality
    write = for_comparing(ours, best)
    if prefix.blocked is None:
        return _ALL_FITS
    if ours < best * (1 - TIE):
        return Note(
            f"The catch: devices are shared, and {write(ours)} falls short of the best, {write(best)}.", "warning"
        )
    return Note(f"The overspent plan has {write(ours)}, and the best plan has {write(best)}.", "good")


def overspend(progress: Progress) -> Slide:
    state, instance, prefix = _posed(progress)
    return Slide(
        "Imagine buying it anyway",
        [
            "The [charger|picks so far] plus the [marked|blocked site] make the **overspent plan**, a yardstick.",
            "Draw each site as wide as its cost and as tall as its ratio. Then its area is its gain.",
            "The overspent plan takes the tallest, and is wider than the budget. With no shared devices it covers "
            "the [useful|★ best plan], so its Q is **at least as large**.",
        ],
        "Drag devices. Can the ★ line rise above the blocks?",
        note=_against_best(instance, prefix),
        board=_board(instance, prefix, overspent=True, ratios=True),
        chart=ratio_chart(instance, prefix),
        controls=[state.reset_button],
        move=state.move,
        document=_document(instance),
    )


def _held(instance: Instance, prefix: GreedyPrefix) -> tuple[list[Piece], list[Piece], int | None]:
    """What the ratio rule is sure to have, what the gain rule is, and the gain rule's first site."""
    (order, gains), ids = picks_of(instance.by("gain")), instance.scenario.sites.ids
    by_gain = [Piece(gains[0], "ink", ids[site]) for site in order[:1]]
    return (
        _pieces(instance, replace(prefix, blocked=None), prefix.gains),
        by_gain,
        int(order[0]) if len(order) else None,
    )


def _total(pieces: list[Piece]) -> float:
    return sum(piece.amount for piece in pieces)


def pieces(progress: Progress) -> Slide:
    state, instance, prefix = _posed(progress)
    by_ratio, by_gain, first = _held(instance, prefix)
    picks, largest = _total(by_ratio), _total(by_gain)
    scale, note = max(picks + largest, prefix.overspent.quality), _ALL_FITS
    if prefix.blocked is not None:
        note = Note(
            f"[ink|{by_gain[0].text}] gains {power(largest)}. [marked|{_blocked(instance, prefix)}] would add "
            f"{power(prefix.blocked_gain)}, which is no more.",
            "good",
        )
    return Slide(
        "Each rule covers one piece of it",
        [
            "The overspent plan has two pieces. The ratio rule has one: the [charger|picks so far].",
            "The other is the [marked|blocked site]. The [ink|gain rule's first pick] is worth at least as much, "
            "since it has the largest gain of all.",
        ],
        "Drag devices. Can the blocked site ever gain more?",
        note=note,
        board=_board(instance, prefix, overspent=True, first=first),
        bars=[
            replace(_overspent(instance, prefix), scale=scale),
            Bar("Ratio rule's picks", power(picks), scale, by_ratio),
            Bar("Gain rule's first pick", power(largest), scale, [Piece(picks, "blank"), *by_gain]),
        ],
        controls=[state.reset_button],
        move=state.move,
        document=_document(instance),
    )


def half(progress: Progress) -> Slide:
    state, instance, prefix = _posed(progress)
    by_ratio, by_gain, first = _held(instance, prefix)
    picks, largest, whole = _total(by_ratio), _total(by_gain), prefix.overspent.quality
    scale = _scale(instance, prefix)
    holder = "gain rule's first pick has" if largest >= picks else "ratio rule's picks have"
    note = Note(f"Half is {power(whole / 2)}. The {holder} {power(max(picks, largest))}.", "good")
    return Slide(
        "So one of the rules has half",
        [
            "Cut anything in two, and one piece is at least half. So the better rule has **half of the overspent "
            "plan**, or more.",
            "With no shared devices, that is at least **half of the best plan**, however large L is.",
        ],
        "Drag devices. Can you get both rules below the mark?",
        "better rule ≥ ½ × overspent" if prefix.shared else "better rule ≥ ½ × overspent ≥ ½ × best",
        _ALL_FITS if prefix.blocked is None else note,
        board=_board(instance, prefix, overspent=True, first=first),
        bars=[
            scores.quality("Best plan", instance.best, scale),
            replace(_overspent(instance, prefix), scale=scale, mark=(whole / 2, "")),
            Bar("Ratio rule's picks", power(picks), scale, by_ratio, (whole / 2, "")),
            Bar("Gain rule's first pick", power(largest), scale, by_gain, (whole / 2, "half of overspent")),
        ],
        controls=[state.reset_button],
        move=state.move,
        document=_document(instance),
    )


def shared(progress: Progress) -> Slide:
    state, instance, prefix = _posed(progress, fields.DECOYS)
    best, whole = instance.best.quality, prefix.overspent.quality
    qualities = {"Best plan": best, "Overspent plan": whole, "Better rule": instance.by("two-choice").quality}
    top, over, kept = (replace(bar, scale=max(1.0, whole / (best or 1))) for bar in scores.standings(qualities, best))
    return Slide(
        "The catch: shared devices",
        [
            "Where sites share devices, an early pick spoils later ones. The overspent plan can then fall short of "
            "the best.",
            "The better rule still has half of it. So one question is left: **how far short can it fall?** "
            "Steps 5 and 6 find out.",
        ],
        "Drag devices. How low can you get the overspent plan?",
        "better rule ≥ ½ × overspent ≥ ½ × **?** × best",
        board=_board(instance, prefix, overspent=True),
        bars=[top, over, replace(kept, mark=(whole / (best or 1) / 2, "half of overspent"))],
        controls=[state.reset_button],
        move=state.move,
        document=_document(instance),
    )
