"""Step 4: why the better of the two rules is safe. lessons/rescue.py states the argument."""

from dataclasses import replace

from chargerplace.lessons import fields
from chargerplace.lessons.board import BEST, DEVICES, Board, Tone, board_of
from chargerplace.lessons.course import scores
from chargerplace.lessons.course.progress import Progress, Table
from chargerplace.lessons.course.slide import PER, Bar, Note, Piece, Slide, power, share
from chargerplace.lessons.rescue import Rescue, rescue
from chargerplace.lessons.rules import GREEDY_FLOOR, TWO_CHOICE_GUARANTEE, Contest, picks_of
from chargerplace.scenario.model import TIE
from chargerplace.scenario.scenario import Scenario

_ALL_FITS = Note("Now every useful site fits, so the ratio rule already has the best plan. Press Reset.")


def _posed(progress: Progress, start: Scenario = fields.ONE_TOO_BIG) -> tuple[Table, Contest, Rescue]:
    table = progress.table(start)
    contest = Contest(table.scenario)
    return table, contest, rescue(contest)


def _blocked(contest: Contest, found: Rescue) -> str:
    return scores.names(contest.scenario, [] if found.blocked is None else [found.blocked])


def _board(
    contest: Contest, found: Rescue, *, overspent: bool, ratios: bool = False, first: int | None = None
) -> Board:
    ids, gains = contest.scenario.sites.ids, contest.gains()
    labels = [
        f"{name} · cost {cost:g}\n" + (f"ratio {power(PER * gain / cost)}" if ratios else f"gain {power(gain)}")
        for name, cost, gain in zip(ids, contest.costs, gains, strict=True)
    ]
    starring = not ratios and first is None
    legend = [("on", "picks so far"), ("marked", "blocked"), *(BEST if starring else ()), *DEVICES]
    tones: dict[int, Tone] = {} if first is None or first in found.taken else {first: "ink"}
    board = board_of(
        found.overspent if overspent else contest.plan_of(found.taken),
        legend,
        site_labels=labels if len(ids) < 5 else (),
        tones=tones if found.blocked is None else tones | {found.blocked: "marked"},
        starred=contest.best.chargers if starring else (),
        idle_reach=len(ids) < 5,
    )
    if first is not None:
        board.points[first] = replace(board.points[first], label=f"{labels[first]}\ngain rule's pick")
    return board


def _pieces(contest: Contest, found: Rescue, amounts: list[float]) -> list[Piece]:
    """One amount for each pick, then one for the blocked site."""
    ids = contest.scenario.sites.ids
    pieces = [Piece(amount, "charger", ids[site]) for site, amount in zip(found.taken, amounts, strict=False)]
    return pieces if found.blocked is None else [*pieces, Piece(amounts[-1], "marked", ids[found.blocked])]


def _costs(contest: Contest, found: Rescue) -> Bar:
    budget, sites = contest.scenario.budget, [*found.taken, found.blocked or 0]
    pieces = _pieces(contest, found, contest.costs[sites].tolist())
    total = sum(piece.amount for piece in pieces)
    return Bar("Cost", f"{total:g} of {budget:g}", max(total, 1.3 * budget), pieces, (budget, "budget"))


def _overspent(contest: Contest, found: Rescue) -> Bar:
    quality, pieces = found.overspent.quality, _pieces(contest, found, [*found.gains, found.blocked_gain])
    return Bar("Overspent plan", f"Q = {power(quality)}", _scale(contest, found), pieces)


def _scale(contest: Contest, found: Rescue) -> float:
    return max(found.overspent.quality, contest.best.quality)


def blocked(progress: Progress) -> Slide:
    table, contest, found = _posed(progress)
    left = table.scenario.budget - contest.costs[found.taken].sum()
    note = _ALL_FITS
    if found.blocked is not None:
        cost, name = contest.costs[found.blocked], _blocked(contest, found)
        taken = scores.names(table.scenario, found.taken, ", then ")
        note = Note(
            f"It takes {taken}. Next it wants [marked|{name}], which costs {cost:g}, but only {left:g} is left."
        )
    return Slide(
        "Run both rules, and keep the better",
        [
            "Each trap fooled only one rule. **No field fools both badly**, and the next three pictures show why.",
            "Follow the ratio rule. Every [charger|pick] is the best value on offer, until the site that it wants "
            "next is too dear. Call that one the [marked|blocked site].",
        ],
        "Drag things about, and see which site is blocked.",
        note=note,
        board=_board(contest, found, overspent=False, ratios=True),
        bars=[_costs(contest, found)],
        controls=[table.reset_button],
        move=table.move,
    )


def overspend(progress: Progress) -> Slide:
    table, contest, found = _posed(progress)
    ours, best = found.overspent.quality, contest.best.quality
    note = Note(f"{power(ours)} is at least {power(best)}. While no device is shared, it always is.", "good")
    if found.blocked is None:
        note = _ALL_FITS
    elif ours < best * (1 - TIE):
        note = Note("You found the catch: with shared devices it can fall short. We come to that shortly.", "warning")
    return Slide(
        "Imagine buying it anyway",
        [
            "The [charger|picks so far] plus the [marked|blocked site] make the **overspent plan**. It is not allowed, "
            "but it is a yardstick.",
            "It spends more than the best plan can, and always at the best value on offer. So if no two sites share "
            "a device, its Q is **at least the best plan's**.",
        ],
        "Drag devices about, and compare the two lower bars.",
        note=note,
        board=_board(contest, found, overspent=True),
        bars=[
            _costs(contest, found),
            _overspent(contest, found),
            scores.quality("Best plan", contest.best, _scale(contest, found)),
        ],
        controls=[table.reset_button],
        move=table.move,
    )


def halves(progress: Progress) -> Slide:
    table, contest, found = _posed(progress)
    (order, gains), ids = picks_of(contest.by("gain")), table.scenario.sites.ids
    picks, first, half = sum(found.gains), float(gains[:1].sum()), found.overspent.quality / 2
    by_ratio = _pieces(contest, replace(found, blocked=None), found.gains)
    by_gain = [Piece(first, "ink", ids[site]) for site in order[:1]]
    rule, larger = ("gain", by_gain) if first >= picks else ("ratio", by_ratio)
    scale, note = max(picks + first, found.overspent.quality), _ALL_FITS
    if found.blocked is not None:
        note = Note(
            f"[ink|{ids[order[0]]}] gains {power(first)}, and [marked|{ids[found.blocked]}] would add "
            f"{power(found.blocked_gain)}. The larger piece is the {rule} rule's: {power(max(picks, first))}, "
            f"against a half of {power(half)}.",
            "good",
        )
    return Slide(
        "Each rule covers one piece of it",
        [
            "The ratio rule has the [charger|picks so far]. The [ink|gain rule's first pick] has the largest gain "
            "of all, so it is worth at least the [marked|blocked site].",
            "Together these two pieces cover the overspent plan, and the larger is at least half. "
            "So **the better rule has at least half of the overspent plan**.",
        ],
        "Drag devices. The last bar always reaches its mark.",
        note=note,
        board=_board(contest, found, overspent=True, first=int(order[0]) if len(order) else None),
        bars=[
            replace(_overspent(contest, found), scale=scale),
            Bar("One piece from each rule", f"{power(picks)} + {power(first)}", scale, [*by_ratio, *by_gain]),
            Bar("The larger piece", power(max(picks, first)), scale, larger, (half, "half of the overspent plan")),
        ],
        controls=[table.reset_button],
        move=table.move,
    )


def guarantee(progress: Progress) -> Slide:
    table, contest, found = _posed(progress, fields.DECOYS)
    floor, promise = share(GREEDY_FLOOR), share(TWO_CHOICE_GUARANTEE)
    over = replace(_overspent(contest, found), mark=(GREEDY_FLOOR * contest.best.quality, f"never below {floor}"))
    better, scale = contest.by("two-choice"), over.scale

    def against_best(bar: Bar, quality: float) -> Bar:
        return replace(bar, value=f"{bar.value} · {share(quality / (contest.best.quality or 1))}")

    kept = scores.quality("Better rule", better, scale)
    kept = replace(kept, mark=(TWO_CHOICE_GUARANTEE * contest.best.quality, f"never below {promise}"))
    return Slide(
        f"Half of {floor} is {promise}",
        [
            "With no shared devices, that makes half of the best plan. But where sites share devices, as here, an "
            "early pick spoils later ones, and the overspent plan can fall short of the best.",
            f"It never falls below **{floor}** of it: steps 5 and 6 show why. The better rule has half of that, "
            "on any field and for any L. This is the paper's Algorithm 2.",
        ],
        "Drag devices. Neither bar ever falls below its mark.",
        f"better rule ≥ ½ × overspent ≥ ½ × {floor} × best = **{promise}**\u00a0×\u00a0best",
        board=_board(contest, found, overspent=True),
        bars=[
            scores.quality("Best plan", contest.best, scale),
            against_best(over, found.overspent.quality),
            against_best(kept, better.quality),
        ],
        controls=[table.reset_button],
        move=table.move,
        replay=("one-too-big", "two-choice"),
    )
