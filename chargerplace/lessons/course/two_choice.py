"""Step 4: why the better of the two rules is safe. lessons/prefix.py states the argument."""

from dataclasses import replace

from chargerplace.lessons import fields, fig4
from chargerplace.lessons.board import BEST, DEVICES, Board, Tone, board_of
from chargerplace.lessons.course import scores, traps
from chargerplace.lessons.course.numbers import for_comparing, power
from chargerplace.lessons.course.progress import FieldState, Progress
from chargerplace.lessons.course.slide import Bar, Note, Piece, RatioChart, Slide
from chargerplace.lessons.formula import PER
from chargerplace.lessons.instance import Instance, picks_of
from chargerplace.lessons.prefix import Block, GreedyPrefix, by_ratio, greedy_prefix
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.model import TIE
from chargerplace.scenario.scenario import Scenario

_ALL_FITS = Note("Now every useful site fits, so the ratio rule already has the best plan. Press Reset.")


def posed(progress: Progress, start: Scenario = fields.ONE_TOO_BIG) -> tuple[FieldState, Instance, GreedyPrefix]:
    state = progress.state_of(start)
    instance = Instance(state.scenario)
    return state, instance, greedy_prefix(instance)


def _board(
    instance: Instance, prefix: GreedyPrefix, *, overspent: bool, ratios: bool = False, first: int | None = None
) -> Board:
    """A ratio is that at the site's pick, or else after the picks. A gain is that of the site alone."""
    ids, gains = instance.scenario.sites.ids, instance.gains(prefix.taken if ratios else ())
    if ratios:
        gains[prefix.taken] = [block.gain for block in prefix.picks]
    labels = [
        f"{name} · cost {cost:g}\n" + (f"ratio {power(PER * gain / cost)}" if ratios else f"gain {power(gain)}")
        for name, cost, gain in zip(ids, instance.costs, gains, strict=True)
    ]
    tones: dict[int, Tone] = {}
    if first is not None:
        labels[first] += "\ngain rule's pick"
        tones[first] = "charger" if first in prefix.taken else "ink"
    if prefix.blocked:
        tones[prefix.blocked.site] = "marked"
    starring, has_room = overspent and first is None, len(ids) < 5
    return board_of(
        prefix.overspent if overspent else instance.plan_of(prefix.taken),
        [("on", "picks so far"), ("marked", "blocked"), *(BEST if starring else ()), *DEVICES],
        site_labels=labels if has_room else (),
        tones=tones,
        starred=instance.best.chargers if starring else (),
        idle_reach=has_room,
    )


def _piece(block: Block, amount: float) -> Piece:
    return Piece(amount, "marked" if block.blocked else "charger", block.name)


def _gains(blocks: list[Block]) -> list[Piece]:
    return [_piece(block, block.gain) for block in blocks]


def _first_by_gain(instance: Instance) -> tuple[int | None, float, list[Piece]]:
    """The gain rule's first site, its gain, and that as the pieces of a bar."""
    order, gains = picks_of(instance.by("gain"))
    if not len(order):
        return None, 0.0, []
    return int(order[0]), gains[0], [Piece(gains[0], "ink", instance.scenario.sites.ids[order[0]])]


def better(progress: Progress) -> Slide:
    trap = progress.choice("Trap", "rescued trap", traps.TRAPS)
    case = fig4.Case("ab"[trap.chosen])
    instance = Instance(fig4.counterexample(case))
    kept, other = instance.by("two-choice"), max(scores.RULES, key=lambda rule: instance.by(rule).quality)
    qualities = {title: instance.by(rule).quality for rule, title in scores.RULES.items()}
    return Slide(
        "Run both rules, and keep the better",
        [
            "Each trap fools only one rule. So make a plan with each, and keep the one with the larger Q. "
            "Call that the **better rule**: the paper's Algorithm 2.",
            "Could some other field fool both as badly? **No.** This step proves it for sites that share no "
            "device. Steps 5 and 6 do the rest.",
        ],
        "Try both traps.",
        note=Note(f"The {case.fooled} rule is fooled here, so keep the {other} rule's plan.", "good"),
        board=traps.trap_board(case, instance, kept),
        bars=scores.standings(qualities | {"Better rule": kept.quality}, instance.best.quality),
        controls=[trap],
        document=Document(instance.scenario, Settings("two-choice")),
    )


def blocked(progress: Progress) -> Slide:
    state, instance, prefix = posed(progress)
    budget, spent = state.scenario.budget, sum(block.cost for block in prefix.blocks)
    costs, note = [_piece(block, block.cost) for block in prefix.blocks], _ALL_FITS
    if last := prefix.blocked:
        left = budget - spent + last.cost
        note = Note(
            f"It takes {scores.names(state.scenario, prefix.taken, ', then ')}. Next it wants [marked|{last.name}], "
            f"which costs {last.cost:g}, but {f'only {left:g}' if left else 'nothing'} is left."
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
        bars=[Bar("Cost", f"{spent:g} of {budget:g}", max(spent, 1.3 * budget), costs, (budget, "budget"))],
        controls=[state.reset_button],
        move=state.move,
        document=state.document("two-choice"),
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
    state, instance, prefix = posed(progress)
    return Slide(
        "Imagine buying it anyway",
        [
            "The [charger|picks so far] plus the [marked|blocked site] make the **overspent plan**, a yardstick.",
            "Draw each site as wide as its cost and as tall as its ratio. Its area then shows its gain.",
            "The overspent plan fills the whole budget with the tallest blocks. With no shared devices, the "
            "[useful|★ best plan] is nowhere taller, so its Q is **no larger**.",
        ],
        "Drag devices. Can the ★ line rise above the blocks?",
        note=_against_best(instance, prefix),
        board=_board(instance, prefix, overspent=True, ratios=True),
        chart=RatioChart(prefix.blocks, list(by_ratio(instance, instance.best.chargers)), state.scenario.budget),
        controls=[state.reset_button],
        move=state.move,
        document=state.document("two-choice"),
    )


def pieces(progress: Progress) -> Slide:
    state, instance, prefix = posed(progress)
    first, largest, by_gain = _first_by_gain(instance)
    picks, whole = sum(block.gain for block in prefix.picks), prefix.overspent.quality
    scale, note = max(picks + largest, whole), _ALL_FITS
    if last := prefix.blocked:
        added = f"[marked|{last.name}] would add {power(last.gain)}"
        note = Note(f"[ink|{by_gain[0].text}] gains {power(largest)}. {added}, which is no more.", "good")
        if last.site == first:
            note = Note(f"Here the blocked site, [marked|{last.name}], is itself the gain rule's first pick.", "good")
    return Slide(
        "Each rule covers one piece of it",
        [
            "The overspent plan has two pieces. One is the ratio rule's [charger|picks so far].",
            "The other is the [marked|blocked site]. The [ink|gain rule's first pick] is worth at least as much, "
            "since it has the largest gain of all.",
            "So **the two rules' Qs add up to the overspent plan's**, or more.",
        ],
        "Drag devices. Can the blocked site ever gain more than that pick?",
        note=note,
        board=_board(instance, prefix, overspent=True, first=first),
        bars=[
            Bar("Overspent plan", f"Q = {power(whole)}", scale, _gains(prefix.blocks)),
            Bar("Ratio rule's picks", power(picks), scale, _gains(prefix.picks)),
            Bar("Gain rule's first pick", power(largest), scale, [Piece(picks, "blank"), *by_gain]),
        ],
        controls=[state.reset_button],
        move=state.move,
        document=state.document("two-choice"),
    )


def half(progress: Progress) -> Slide:
    state, instance, prefix = posed(progress)
    first, largest, by_gain = _first_by_gain(instance)
    picks, whole = sum(block.gain for block in prefix.picks), prefix.overspent.quality
    scale = max(whole, instance.best.quality)
    holder = "gain rule's first pick has" if largest >= picks else "ratio rule's picks have"
    note = Note(f"Half is {power(whole / 2)}. The {holder} {power(max(picks, largest))}.", "good")
    return Slide(
        "So one of the rules has half",
        [
            "If two numbers add up to a whole, one is at least half of it. So the better rule has **half of the "
            "overspent plan**, or more.",
            "With no shared devices, that is at least **half of the best plan**, however large L is.",
        ],
        "Drag devices. Can you get both rules below the mark?",
        "better rule ≥ ½ × overspent" if prefix.shared else "better rule ≥ ½ × overspent ≥ ½ × best",
        _ALL_FITS if prefix.blocked is None else note,
        board=_board(instance, prefix, overspent=True, first=first),
        bars=[
            scores.quality("Best plan", instance.best, scale),
            Bar("Overspent plan", f"Q = {power(whole)}", scale, _gains(prefix.blocks), (whole / 2, "")),
            Bar("Ratio rule's picks", power(picks), scale, _gains(prefix.picks), (whole / 2, "")),
            Bar("Gain rule's first pick", power(largest), scale, by_gain, (whole / 2, "half of overspent")),
        ],
        controls=[state.reset_button],
        move=state.move,
        document=state.document("two-choice"),
    )


def shared(progress: Progress) -> Slide:
    state, instance, prefix = posed(progress, fields.DECOYS)
    best, whole = instance.best.quality, prefix.overspent.quality
    qualities = {"Best plan": best, "Overspent plan": whole, "Better rule": instance.by("two-choice").quality}
    top, over, kept = (replace(bar, scale=max(1.0, whole / (best or 1))) for bar in scores.standings(qualities, best))
    return Slide(
        "The catch: shared devices",
        [
            "Where sites share devices, an early pick spoils later ones. The overspent plan can then fall short of "
            "the best.",
            "The better rule still has half of the overspent plan. So one question is left: **how far short can that "
            "plan fall?** Steps 5 and 6 find out.",
        ],
        "Drag devices. How low can you get the overspent plan?",
        "better rule ≥ ½ × overspent ≥ ½ × **?** × best",
        board=_board(instance, prefix, overspent=True),
        bars=[top, over, replace(kept, mark=(whole / (best or 1) / 2, "half of overspent"))],
        controls=[state.reset_button],
        move=state.move,
        document=state.document("two-choice"),
    )
