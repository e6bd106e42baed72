"""Step 6: where 1 - 1/e comes from, when all sites cost the same."""

import math

from chargerplace.lessons import fields
from chargerplace.lessons.board import BEST, DEVICES, SITES, Board, board_of
from chargerplace.lessons.course import scores
from chargerplace.lessons.course.progress import Progress
from chargerplace.lessons.course.slide import Bar, Choice, Note, Piece, Slide, power, share
from chargerplace.lessons.diminishing import gap_left, stages
from chargerplace.lessons.rules import GREEDY_FLOOR, TWO_CHOICE_GUARANTEE, Contest, picks_of
from chargerplace.planning.plan import Plan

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
    table = progress.table(fields.DECOYS, "gap")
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
            f"First let all sites cost the same. The budget buys **k** of them, here {k}, and both rules become one: "
            "greedy.",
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
    table = progress.table(fields.DECOYS, "gap")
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
            "Together, the ★ sites would close the whole [short|gap]. So by step 5, [useful|their separate gains] "
            "add up to the gap or more.",
            "There are k of them, so the largest is at least 1/k of the gap. And [marked|greedy's pick] gains no less.",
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
    slider = progress.slider("k", [f"{k:,}" for k in _COUNTS], _COUNTS.index(2))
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
            f"As k grows, that creeps up to {share(1 / math.e)}, or 1/e, with e\u00a0≈\u00a0{math.e:.2f}. "
            f"Greedy always has the rest: **1\u00a0−\u00a01/e\u00a0=\u00a0{share(GREEDY_FLOOR)}**.",
        ],
        f"Raise k. The last bar never falls below {share(GREEDY_FLOOR)}.",
        f"(1 − 1/{k:,})[up|{k:,}] = {product}[short|{share(left)}]",
        Note(f"With k = {k:,}, greedy is sure of {share(1 - left)} of the best plan.{aside}"),
        bars=bars,
        controls=[slider],
    )
