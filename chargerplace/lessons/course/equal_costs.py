"""Step 6: where 1 - 1/e comes from, when all sites cost the same."""

import math

from chargerplace.lessons import fields
from chargerplace.lessons.board import BEST, DEVICES, SITES, Board, board_of
from chargerplace.lessons.course import scores
from chargerplace.lessons.course.numbers import Writer, for_shares, power, share
from chargerplace.lessons.course.progress import Progress
from chargerplace.lessons.course.slide import Bar, Choice, Note, Piece, Slide
from chargerplace.lessons.diminishing import gap_left, stages
from chargerplace.lessons.instance import GREEDY_FLOOR, Instance, picks_of
from chargerplace.planning.document import Document
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings

_COUNTS = (1, 2, 3, 4, 5, 6, 8, 10, 20, 50, 100, 1000)
_ROWS = 6
_GPA = Settings("gpa", 2)


def _board(instance: Instance, plan: Plan, pick: int | None = None, *, gains: bool = False) -> Board:
    ids, offers = instance.scenario.sites.ids, instance.gains(plan.chargers)
    marked = [("marked", "next pick")] if gains else []
    return board_of(
        plan,
        (*SITES, *marked, *BEST, *DEVICES),
        site_labels=[
            f"{name} +{power(offers[k])}" if gains and not plan.site_levels[k] else name for k, name in enumerate(ids)
        ],
        tones={} if pick is None else {pick: "marked"},
        starred=instance.best.chargers,
        idle_reach=not gains,
    )


def _with_gap(label: str, instance: Instance, picks: int, write: Writer) -> Bar:
    (order, gains), best = picks_of(instance.by("gain")), instance.best.quality
    pieces = [
        Piece(gain, "charger", instance.scenario.sites.ids[site]) for site, gain in zip(order, gains, strict=True)
    ]
    gap = max(0.0, best - float(gains[:picks].sum()))
    return Bar(label, f"gap {write(gap)}", best, [*pieces[:picks], Piece(gap, "short", "gap")])


def gap(progress: Progress) -> Slide:
    state = progress.state_of(fields.DECOYS, "gap")
    instance = Instance(state.scenario)
    k, (order, _) = len(stages(instance)), picks_of(instance.by("gain"))
    done = progress.value("gap picks", k)
    plan = instance.plan_of(order[:done])
    best = instance.best.quality
    write = for_shares(best, plan.quality, best - plan.quality)
    note = Note(f"After {done} of {k} picks it has Q = {write(plan.quality)}.") if done else Note()
    if not done and state.scenario == state.start:
        note = Note("The four ★ sites would fill every device. But A, B and C, each in its turn, gain a bit more.")
    if done == k:
        note = Note(
            f"It ends with {share(instance.share(plan))} of the best plan. How much worse could it be?", "warning"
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
        board=_board(instance, plan),
        bars=[
            scores.quality("Best plan", instance.best, best, write=write),
            _with_gap("Greedy", instance, done, write),
        ],
        controls=[
            Choice("Picks", list(map(str, range(k + 1))), done, progress.setter("gap picks")),
            state.reset_button,
        ],
        move=state.move,
        document=Document(state.scenario, _GPA),
    )


def one_pick(progress: Progress) -> Slide:
    state = progress.state_of(fields.DECOYS, "gap")
    instance, ids = Instance(state.scenario), state.scenario.sites.ids
    every = stages(instance)
    done = progress.value("one pick", len(every) - 1, first=1)
    stage, k = every[done], len(every)
    write = for_shares(stage.gap, stage.gain)
    scale = max(instance.best.quality, stage.offers.sum())
    offers = [
        Piece(gain, "useful", f"★{ids[site]}") for site, gain in zip(instance.best.chargers, stage.offers, strict=True)
    ]
    note, pick = Note("No gap is left to close.", "good"), []
    if stage.pick is not None and stage.gap > 1e-12:
        pick = [Piece(stage.gain, "marked", ids[stage.pick])]
        note = Note(
            f"The gap is {write(stage.gap)}, and 1/{k} of it is {write(stage.gap / k)}. Greedy takes "
            f"[marked|{ids[stage.pick]}] and gains {write(stage.gain)}: {share(stage.gain / stage.gap)} of the gap.",
            "good",
        )
    return Slide(
        "Each pick closes at least 1/k of the gap",
        [
            "Together, the ★ sites would close the whole [short|gap]. So by step 5, [useful|their separate gains] "
            "add up to the gap or more.",
            "There are at most k, so the largest is at least 1/k of the gap. And [marked|greedy's pick] gains no less.",
        ],
        "Check it for every pick. Drag devices to try to break it.",
        note=note,
        board=_board(instance, stage.plan, stage.pick, gains=True),
        bars=[
            Bar("The gap now", write(stage.gap), scale, [Piece(stage.gap, "short", "gap")]),
            Bar("Gains of the ★ sites", write(stage.offers.sum()), scale, offers),
            Bar("Greedy's pick", write(stage.gain), scale, pick, (stage.gap / k, f"1/{k} of the gap")),
        ],
        controls=[
            Choice("Pick", [str(n + 1) for n in range(k)], done, progress.setter("one pick")),
            state.reset_button,
        ],
        move=state.move,
        document=Document(state.scenario, _GPA),
    )


def limit(progress: Progress) -> Slide:
    slider = progress.slider("k", [f"{k:,}" for k in _COUNTS], _COUNTS.index(2))
    k = _COUNTS[slider.chosen]
    left, bars = gap_left(k, k), []
    for picks in sorted({round(k * row / min(k, _ROWS - 1)) for row in range(min(k, _ROWS - 1) + 1)}):
        rest, mark = gap_left(k, picks), (GREEDY_FLOOR, share(GREEDY_FLOOR) if picks == k else "")
        pieces = [Piece(1 - rest, "charger", "sure to have"), Piece(rest, "short", "gap")]
        bars.append(Bar(f"After {picks:,} of {k:,} picks", f"worst gap {share(rest)}", 1.0, pieces, mark))
    product = f"{' × '.join([f'{k - 1}/{k}'] * k)} = " if 1 < k < _ROWS else ""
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
        Note(f"With k = {k:,}, greedy is sure of {share(1 - left)} of the best plan."),
        bars=bars,
        controls=[slider],
    )
