"""Step 6: where 1 - 1/e comes from, when all sites cost the same."""

import math

from chargerplace.lessons import fields
from chargerplace.lessons.board import BEST, DEVICES, SITES, Board, board_of
from chargerplace.lessons.course import scores
from chargerplace.lessons.course.numbers import for_shares, power, share
from chargerplace.lessons.course.progress import Progress
from chargerplace.lessons.course.slide import Bar, Note, Piece, Slide
from chargerplace.lessons.instance import GREEDY_FLOOR, Instance, picks_of
from chargerplace.planning.plan import Plan

_COUNTS = (1, 2, 3, 4, 5, 6, 8, 10, 20, 50, 100, 1000)
_ROWS = 6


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


def _picks_bought(instance: Instance) -> int:
    return int(instance.scenario.budget // instance.costs[0])


def gap(progress: Progress) -> Slide:
    state = progress.state_of(fields.DECOYS, "gap")
    instance, ids = Instance(state.scenario), state.scenario.sites.ids
    k, (order, gains) = _picks_bought(instance), picks_of(instance.by("gain"))
    choice = progress.choice("Picks", "gap picks", list(map(str, range(k + 1))))
    done, best = choice.chosen, instance.best.quality
    plan = instance.plan_of(order[:done])
    missing = max(0.0, best - plan.quality)
    picks = [Piece(gain, "charger", ids[site]) for site, gain in zip(order[:done], gains, strict=False)]
    write = for_shares(best, plan.quality, missing)
    note = Note(f"After {done} of {k} picks it has Q = {write(plan.quality)}.") if done else Note()
    if not done and not state.is_changed:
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
            Bar("Greedy", f"gap {write(missing)}", best, [*picks, Piece(missing, "short", "gap")]),
        ],
        controls=[choice, state.reset_button],
        move=state.move,
        document=state.document("gpa", 2),
    )


def one_pick(progress: Progress) -> Slide:
    state = progress.state_of(fields.DECOYS, "gap")
    instance, ids = Instance(state.scenario), state.scenario.sites.ids
    k, (order, gains) = _picks_bought(instance), picks_of(instance.by("gain"))
    choice = progress.choice("Pick", "one pick", [str(n + 1) for n in range(k)], first=1)
    done, best = choice.chosen, instance.best
    plan, offers = instance.plan_of(order[:done]), instance.gains(order[:done])
    site, gain = (int(order[done]), gains[done]) if done < len(order) else (None, 0.0)
    missing, offered = max(0.0, best.quality - plan.quality), offers[best.chargers].sum()
    write, scale = for_shares(missing, gain), max(best.quality, offered)
    starred = [Piece(offers[star], "useful", f"★{ids[star]}") for star in best.chargers]
    note, pick = Note("No gap is left to close.", "good"), []
    if site is not None and missing > 1e-12:
        pick = [Piece(gain, "marked", ids[site])]
        note = Note(
            f"The gap is {write(missing)}, and 1/{k} of it is {write(missing / k)}. Greedy takes "
            f"[marked|{ids[site]}] and gains {write(gain)}: {share(gain / missing)} of the gap.",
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
        board=_board(instance, plan, site, gains=True),
        bars=[
            Bar("The gap now", write(missing), scale, [Piece(missing, "short", "gap")]),
            Bar("Gains of the ★ sites", write(offered), scale, starred),
            Bar("Greedy's pick", write(gain), scale, pick, (missing / k, f"1/{k} of the gap")),
        ],
        controls=[choice, state.reset_button],
        move=state.move,
        document=state.document("gpa", 2),
    )


def limit(progress: Progress) -> Slide:
    slider = progress.slider("k", [f"{k:,}" for k in _COUNTS], _COUNTS.index(2))
    k = _COUNTS[slider.chosen]
    left, bars = (1 - 1 / k) ** k, []
    for picks in sorted({round(k * row / min(k, _ROWS - 1)) for row in range(min(k, _ROWS - 1) + 1)}):
        rest, mark = (1 - 1 / k) ** picks, (GREEDY_FLOOR, share(GREEDY_FLOOR) if picks == k else "")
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
        f"Raise k. After all k picks, the blue part never ends below {share(GREEDY_FLOOR)}.",
        f"(1 − 1/{k:,})[up|{k:,}] = {product}[short|{share(left)}]",
        Note(f"With k = {k:,}, greedy is sure of {share(1 - left)} of the best plan."),
        bars=bars,
        controls=[slider],
    )
