"""Step 4: why the better of the two rules is safe. lessons/rescue.py states the argument."""

from dataclasses import replace

from chargerplace.lessons import fields, fig4
from chargerplace.lessons.board import BEST, DEVICES, Board, Tone, board_of
from chargerplace.lessons.course import scores, traps
from chargerplace.lessons.course.progress import Progress, Table
from chargerplace.lessons.course.slide import PER, Bar, Choice, Note, Piece, Slide, power, share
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
    starring = overspent and first is None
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


def better(progress: Progress) -> Slide:
    trap = Choice("Trap", traps.TRAPS, progress.values.get("rescued trap", 0), progress.setter("rescued trap"))
    case = fig4.Case("ab"[trap.chosen or 0])
    contest = Contest(fig4.counterexample(case))
    kept, other = contest.by("two-choice"), max(scores.RULES, key=lambda rule: contest.by(rule).quality)
    return Slide(
        "Run both rules, and keep the better",
        [
            "Each trap fools only one rule. So make a plan with each, and keep the one with the larger Q. "
            "Call that the **better rule**: the paper's Algorithm 2.",
            "Could a cleverer field fool both as badly? **No**, and this step shows why.",
        ],
        "Try both traps.",
        note=Note(f"The {case.fooled} rule is fooled here, so keep the {other} rule's plan.", "good"),
        board=traps.trap_board(case, contest, kept),
        bars=[
            *(scores.standing(title, contest.by(rule), contest) for rule, title in scores.RULES.items()),
            scores.standing("Better rule", kept, contest),
        ],
        controls=[trap],
        replay=(f"fig4{case.letter}", "two-choice"),
    )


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
        "Best value, until it is blocked",
        [
            "Follow the ratio rule on any field. Every [charger|pick] is the best value on offer.",
            "Then the site that it wants next does not fit the budget. Call that the [marked|blocked site].",
        ],
        "Drag a device from C to D, and see which site is blocked.",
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
            "The [charger|picks so far] plus the [marked|blocked site] make the **overspent plan**. It is only "
            "a yardstick.",
            "It spends more than the best plan, and on the largest ratios. So if no two sites share "
            "a device, its Q is **at least the best plan's**.",
        ],
        "Drag devices about, and compare the two lower bars.",
        note=note,
        board=_board(contest, found, overspent=True, ratios=True),
        bars=[
            _costs(contest, found),
            _overspent(contest, found),
            scores.quality("Best plan", contest.best, _scale(contest, found)),
        ],
        controls=[table.reset_button],
        move=table.move,
    )


def _held(contest: Contest, found: Rescue) -> tuple[list[Piece], list[Piece], int | None]:
    """What the ratio rule is sure to have, what the gain rule is, and the gain rule's first site."""
    (order, gains), ids = picks_of(contest.by("gain")), contest.scenario.sites.ids
    by_gain = [Piece(gains[0], "ink", ids[site]) for site in order[:1]]
    return _pieces(contest, replace(found, blocked=None), found.gains), by_gain, int(order[0]) if len(order) else None


def _total(pieces: list[Piece]) -> float:
    return sum(piece.amount for piece in pieces)


def pieces(progress: Progress) -> Slide:
    table, contest, found = _posed(progress)
    by_ratio, by_gain, first = _held(contest, found)
    picks, largest = _total(by_ratio), _total(by_gain)
    scale, note = max(picks + largest, found.overspent.quality), _ALL_FITS
    if found.blocked is not None:
        note = Note(
            f"[ink|{by_gain[0].text}] gains {power(largest)}. [marked|{_blocked(contest, found)}] would add "
            f"{power(found.blocked_gain)}, which is no more.",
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
        board=_board(contest, found, overspent=True, first=first),
        bars=[
            replace(_overspent(contest, found), scale=scale),
            Bar("Ratio rule's picks", power(picks), scale, by_ratio),
            Bar("Gain rule's first pick", power(largest), scale, [Piece(picks, "blank"), *by_gain]),
        ],
        controls=[table.reset_button],
        move=table.move,
    )


def half(progress: Progress) -> Slide:
    table, contest, found = _posed(progress)
    by_ratio, by_gain, first = _held(contest, found)
    picks, largest, whole = _total(by_ratio), _total(by_gain), found.overspent.quality
    rule, scale = "gain" if largest >= picks else "ratio", max(whole, contest.best.quality)
    note = Note(f"Half is {power(whole / 2)}. The {rule} rule has {power(max(picks, largest))}.", "good")
    return Slide(
        "So one of the rules has half",
        [
            "Cut anything in two, and one piece is at least half. So the better rule has **half of the overspent "
            "plan**, or more.",
            "With no shared devices, that is at least **half of the best plan**, however large L is.",
        ],
        "Drag devices. Can you get both rules below the mark?",
        "better rule ≥ ½ × overspent" + " ≥ ½ × best" * (not found.shared),
        _ALL_FITS if found.blocked is None else note,
        board=_board(contest, found, overspent=True, first=first),
        bars=[
            scores.quality("Best plan", contest.best, scale),
            replace(_overspent(contest, found), scale=scale, mark=(whole / 2, "")),
            Bar("Ratio rule's picks", power(picks), scale, by_ratio, (whole / 2, "")),
            Bar("Gain rule's first pick", power(largest), scale, by_gain, (whole / 2, "half of overspent")),
        ],
        controls=[table.reset_button],
        move=table.move,
        replay=("one-too-big", "two-choice"),
    )


def guarantee(progress: Progress) -> Slide:
    table, contest, found = _posed(progress, fields.DECOYS)
    floor, promise = share(GREEDY_FLOOR), share(TWO_CHOICE_GUARANTEE)
    over = replace(_overspent(contest, found), mark=(GREEDY_FLOOR * contest.best.quality, f"never below {floor}"))
    chosen, scale = contest.by("two-choice"), over.scale

    def against_best(bar: Bar, quality: float) -> Bar:
        return replace(bar, value=f"{bar.value} · {share(quality / (contest.best.quality or 1))}")

    kept = scores.quality("Better rule", chosen, scale)
    kept = replace(kept, mark=(TWO_CHOICE_GUARANTEE * contest.best.quality, f"never below {promise}"))
    return Slide(
        "The catch: shared devices",
        [
            "Where sites share devices, an early pick spoils later ones. The overspent plan can then fall short of "
            "the best.",
            f"By steps 5 and 6, the overspent plan keeps at least **{floor}**. Half of that is **{promise}**, "
            "on any field.",
        ],
        "Drag devices. Neither bar ever falls below its mark.",
        f"better rule ≥ ½ × overspent ≥ ½ × {floor} × best = **{promise}**\u00a0×\u00a0best",
        board=_board(contest, found, overspent=True),
        bars=[
            scores.quality("Best plan", contest.best, scale),
            against_best(over, found.overspent.quality),
            against_best(kept, chosen.quality),
        ],
        controls=[table.reset_button],
        move=table.move,
        replay=("decoys", "two-choice"),
    )
