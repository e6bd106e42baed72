"""Step 6: where 1 - 1/e comes from."""

import math

from chargerplace.lessons import fields
from chargerplace.lessons.board import BEST, DEVICES, SITES, Board, Tone, board_of
from chargerplace.lessons.course import scores
from chargerplace.lessons.course.progress import Progress
from chargerplace.lessons.course.slide import Bar, Choice, Note, Piece, Slide, power, share
from chargerplace.lessons.diminishing import gap_left, stages
from chargerplace.lessons.rescue import Rescue, rescue
from chargerplace.lessons.rules import GREEDY_FLOOR, TWO_CHOICE_GUARANTEE, Contest, picks_of
from chargerplace.planning.plan import Plan
from chargerplace.scenario.model import TIE

_COUNTS = (1, 2, 3, 4, 5, 6, 8, 10, 20, 50, 100, 1000)
_ROWS = 6


def _board(contest: Contest, plan: Plan, pick: int | None = None, *, gains: bool = False) -> Board:
    ids, offers = contest.scenario.sites.ids, contest.gains(plan.chargers)
    return board_of(
        plan,
        (*SITES, *[("marked", "next pick")] * gains, *BEST, *DEVICES),
        site_labels=[
            f"{name} +{power(offers[k])}" if gains and not plan.site_levels[k] else name for k, name in enumerate(ids)
        ],
        tones={} if pick is None else {pick: "marked"},
        starred=contest.best.chargers,
        idle_reach=not gains,
    )


def _with_gap(label: str, contest: Contest, picks: int) -> Bar:
    (order, gains), best = picks_of(contest.by("gain")), contest.best.quality
    pieces = [Piece(gain, "charger", contest.scenario.sites.ids[site]) for site, gain in zip(order, gains, strict=True)]
    gap = max(0.0, best - float(gains[:picks].sum()))
    return Bar(label, f"gap {power(gap)}", best, [*pieces[:picks], Piece(gap, "short", "gap")])


def gap(progress: Progress) -> Slide:
    table = progress.table(fields.DECOYS)
    contest = Contest(table.scenario)
    k, (order, _) = len(stages(contest)), picks_of(contest.by("gain"))
    done = progress.values.get("gap picks", 0)
    plan = contest.plan_of(order[:done])
    note = Note(f"After {done} of {k} picks it has Q = {power(plan.quality)}.") if done else Note()
    if not done and table.scenario == table.start:
        note = Note("The four ★ sites would fill every device. But A, B and C, each in its turn, gain a bit more.")
    if done == k:
        note = Note(
            f"It ends with {share(contest.share(plan))} of the best plan. How much worse could it be?", "warning"
        )
    return Slide(
        "The gap to the best plan",
        [
            f"Let all sites cost the same, so that the budget buys **k** of them. Here k = {k}. The two rules then "
            "agree, and the paper calls them **GPA**. We read that as greedy placement algorithm.",
            "The [short|gap] is how far greedy's Q is still below the best plan's.",
        ],
        "Go through the picks, and watch the gap shrink.",
        note=note,
        board=_board(contest, plan),
        bars=[scores.quality("Best plan", contest.best, contest.best.quality), _with_gap("Greedy", contest, done)],
        controls=[
            Choice("Picks", list(map(str, range(k + 1))), done, progress.setter("gap picks")),
            table.reset_button,
        ],
        move=table.move,
        replay=("decoys", "gpa"),
    )


def one_pick(progress: Progress) -> Slide:
    table = progress.table(fields.DECOYS)
    contest, ids = Contest(table.scenario), table.scenario.sites.ids
    every, done = stages(contest), progress.values.get("one pick", 1)
    stage, k = every[done], len(every)
    scale = max(contest.best.quality, stage.offers.sum())
    offers = [
        Piece(gain, "useful", f"★{ids[site]}") for site, gain in zip(contest.best.chargers, stage.offers, strict=True)
    ]
    note, pick = Note("No gap is left to close.", "good"), []
    if stage.pick is not None and stage.gap > 1e-12:
        pick = [Piece(stage.gain, "marked", ids[stage.pick])]
        note = Note(
            f"The gap is {power(stage.gap)}, and 1/{k} of it is {power(stage.gap / k)}. Greedy takes "
            f"[marked|{ids[stage.pick]}] and gains {power(stage.gain)}: {share(stage.gain / stage.gap)} of the gap.",
            "good",
        )
    return Slide(
        "Each pick closes at least 1/k of the gap",
        [
            "Together, the k ★ sites would close the whole [short|gap]. So by step 5, [useful|their separate gains] "
            "add up to the gap or more.",
            "The largest of those k pieces is at least 1/k of the gap. And [marked|greedy's pick] gains at least "
            "as much as any ★.",
        ],
        "Check it for every pick. Drag devices to try to break it.",
        note=note,
        board=_board(contest, stage.plan, stage.pick, gains=True),
        bars=[
            Bar("The gap now", power(stage.gap), scale, [Piece(stage.gap, "short", "gap")]),
            Bar("Gains of the ★ sites", power(stage.offers.sum()), scale, offers),
            Bar("Greedy's pick", power(stage.gain), scale, pick, (stage.gap / k, f"1/{k} of the gap")),
        ],
        controls=[
            Choice("Pick", [str(n + 1) for n in range(k)], done, progress.setter("one pick")),
            table.reset_button,
        ],
        move=table.move,
    )


def limit(progress: Progress) -> Slide:
    slider = progress.slider("k", [f"{k:,}" for k in _COUNTS], _COUNTS.index(5))
    k = _COUNTS[slider.chosen]
    left, bars = gap_left(k, k), []
    for picks in sorted({round(k * row / min(k, _ROWS - 1)) for row in range(min(k, _ROWS - 1) + 1)}):
        rest, mark = gap_left(k, picks), (GREEDY_FLOOR, share(GREEDY_FLOOR) if picks == k else "")
        pieces = [Piece(1 - rest, "charger", "sure to have"), Piece(rest, "short", "gap")]
        bars.append(Bar(f"After {picks:,} of {k:,} picks", f"worst gap {share(rest)}", 1.0, pieces, mark))
    product = f"{' × '.join([share(1 - 1 / k)] * k)} = " if 1 < k < _ROWS else ""
    aside = " That this gap matches step 4's number is chance." * (share(left) == share(TWO_CHOICE_GUARANTEE))
    return Slide(
        f"After k picks, at most {share(1 / math.e)} is missing",
        [
            "Each pick leaves at most 1 − 1/k of the gap before it. So k picks leave at most (1 − 1/k)[up|k] of the "
            "best plan's Q.",
            f"As k grows, that creeps up to {share(1 / math.e)} and never passes it. This limit is known as 1/e. "
            f"So greedy always has the rest: **1\u00a0−\u00a01/e\u00a0=\u00a0{share(GREEDY_FLOOR)}**.",
        ],
        f"Raise k. The last bar never falls below {share(GREEDY_FLOOR)}.",
        f"(1 − 1/{k:,})[up|{k:,}] = {product}[short|{share(left)}]",
        Note(f"With k = {k:,}, greedy is sure of {share(1 - left)} of the best plan.{aside}"),
        bars=bars,
        controls=[slider],
    )


def _overspending(contest: Contest, found: Rescue, count: int | None = None) -> Board:
    """The first few sites of the overspent plan, or all."""
    return board_of(
        contest.plan_of(found.order[:count]),
        [("on", "picks so far"), ("marked", "blocked"), *BEST, *DEVICES],
        site_labels=[
            f"{name} · cost {cost:g}" for name, cost in zip(contest.scenario.sites.ids, contest.costs, strict=True)
        ],
        tones={} if found.blocked is None else {found.blocked: "marked"},
        starred=contest.best.chargers,
    )


def dearer(progress: Progress) -> Slide:
    table = progress.table(fields.ONE_TOO_BIG)
    contest, scenario = Contest(table.scenario), table.scenario
    found = rescue(contest)
    gains, names = [*found.gains, found.blocked_gain], [scenario.sites.ids[site] for site in found.order]
    done = max(0, min(progress.values.get("dearer pick", 0), len(names) - 1))
    gap, note, bars = contest.best.quality - sum(gains[:done]), Note("No gap is left to close.", "good"), []
    if names and gap > 1e-12:
        site, name = found.order[done], names[done]
        cost, closed = contest.costs[site], min(gains[done], gap)
        part = cost / scenario.budget
        tone: Tone = "marked" if site == found.blocked else "charger"
        note = Note(f"{name} costs {share(part)} of the budget, and closes {share(closed / gap)} of the gap.", "good")
        bars = [
            Bar("Budget", f"{cost:g} of {scenario.budget:g}", scenario.budget, [Piece(cost, tone, f"{name} costs")]),
            Bar(
                "Gap",
                f"{power(closed)} of {power(gap)}",
                gap,
                [Piece(closed, tone, f"{name} closes"), Piece(gap - closed, "short", "gap")],
                (part * gap, f"at least {share(part)}"),
            ),
        ]
    return Slide(
        "Unequal costs: pay more, close more",
        [
            "The ★ sites offer the whole [short|gap] for one budget. So one of them is at least that good a deal, and "
            "the ratio rule wants the best deal of all.",
            "So **a quarter of the budget closes at least a quarter of the gap**, and likewise for any fraction.",
        ],
        "Go through the picks, and compare the two bars.",
        note=note,
        board=_overspending(contest, found, done + 1),
        bars=bars,
        controls=[
            Choice("", [f"Pick {name}" for name in names], done, progress.setter("dearer pick")),
            table.reset_button,
        ],
        move=table.move,
    )


def unequal(progress: Progress) -> Slide:
    table = progress.table(fields.ONE_TOO_BIG)
    contest, scenario = Contest(table.scenario), table.scenario
    found, best, bars = rescue(contest), contest.best.quality or 1.0, []
    sites = found.order
    gains, left, pieces = [*found.gains, found.blocked_gain], 1.0, list[Piece]()
    for site, gain in zip(sites, gains, strict=False):
        part, name = contest.costs[site] / scenario.budget, scenario.sites.ids[site]
        left *= 1 - part
        pieces = [*pieces, Piece(gain / best, "marked" if site == found.blocked else "charger", name)]
        has, scale = sum(piece.amount for piece in pieces), max(1.0, found.overspent.quality / best)
        label = f"Add {name}, for {share(part)} of the budget"
        bars.append(Bar(label, f"{share(has)} of the best", scale, pieces, (1 - left, f"sure of {share(1 - left)}")))
    floor, promise = share(GREEDY_FLOOR), share(TWO_CHOICE_GUARANTEE)
    product = " × ".join(share(1 - contest.costs[site] / scenario.budget) for site in sites)
    excess = " Only overspending takes the last bar past 100%." * (found.overspent.quality > best * (1 + TIE))
    note = Note(f"The gap left is at most {product} = {share(left)}, under {share(1 / math.e)}.{excess}")
    return Slide(
        f"A whole budget reaches {floor}",
        [
            "Think of the budget as k coins. Each coin spent closes at least 1/k of the gap, so k coins reach "
            f"{floor}, just as k picks did.",
            "The ratio rule may be blocked with coins left. But step 4's **overspent plan** spends them all, and the "
            "better rule has half of it.",
        ],
        "Drag devices. Every bar reaches its mark.",
        f"better rule ≥ ½ × overspent ≥ ½ × {floor} × best = **{promise}**\u00a0×\u00a0best",
        Note() if found.blocked is None else note,
        _overspending(contest, found),
        bars=bars,
        controls=[table.reset_button],
        move=table.move,
    )
