"""The end of step 6: the same 1 - 1/e when the sites' costs differ."""

from chargerplace.basics.wording import counted
from chargerplace.lessons import fields
from chargerplace.lessons.board import BEST, DEVICES, Board, Tone, board_of
from chargerplace.lessons.course.progress import Progress, Table
from chargerplace.lessons.course.slide import PER, Bar, Choice, Note, Piece, Slide, power, share
from chargerplace.lessons.rescue import Rescue, rescue
from chargerplace.lessons.rules import GREEDY_FLOOR, TWO_CHOICE_GUARANTEE, Contest

_NO_GAP = 1e-12


def _posed(progress: Progress) -> tuple[Table, Contest, Rescue]:
    table = progress.table(fields.ONE_TOO_BIG, "coins")
    contest = Contest(table.scenario)
    return table, contest, rescue(contest)


def _board(contest: Contest, found: Rescue, sites: list[int], labels: list[str]) -> Board:
    return board_of(
        contest.plan_of(sites),
        [("on", "picks so far"), ("marked", "blocked"), *BEST, *DEVICES],
        site_labels=labels,
        tones={site: "marked" for site in sites if site == found.blocked},
        starred=contest.best.chargers,
    )


def _tone(found: Rescue, site: int) -> Tone:
    return "marked" if site == found.blocked else "charger"


def dearer(progress: Progress) -> Slide:
    table, contest, found = _posed(progress)
    ids, budget, order = table.scenario.sites.ids, table.scenario.budget, found.order
    done = max(0, min(progress.values.get("dearer pick", 0), len(order) - 1))
    gains = contest.gains(order[:done])
    gap, ratios = contest.best.quality - sum(found.gains[:done]), PER * gains / contest.costs
    note, bars, formula = Note("No gap is left to close.", "good"), [], ""
    if order and gap > _NO_GAP:
        site = order[done]
        name, tone, cost, closed = ids[site], _tone(found, site), contest.costs[site], min(gains[site], gap)
        part = cost / budget
        note = Note(f"{name} costs {share(part)} of the budget, and closes {share(closed / gap)} of the gap.", "good")
        formula = (
            f"[{tone}|{name}]'s ratio {power(ratios[site])} ≥ [short|gap] {power(gap)} ÷ {budget:g} × {PER} = "
            f"{power(PER * gap / budget)}"
        )
        bars = [
            Bar("Budget", f"{cost:g} of {budget:g}", budget, [Piece(cost, tone, f"{name} costs")]),
            Bar(
                "Gap",
                f"{power(closed)} of {power(gap)}",
                gap,
                [Piece(closed, tone, f"{name} closes"), Piece(gap - closed, "short", "gap")],
                (part * gap, f"at least {share(part)}"),
            ),
        ]
    labels = [
        f"{ids[site]} · cost {cost:g}" + ("" if site in order[:done] else f"\nratio {power(ratios[site])}")
        for site, cost in enumerate(contest.costs)
    ]
    return Slide(
        "Unequal costs: pay more, close more",
        [
            "The ★ sites close the whole [short|gap] for one budget. So one of them gains at least as much for its "
            "cost as gap ÷ budget, and the ratio rule wants the largest.",
            "So **a quarter of the budget closes at least a quarter of the gap**, and likewise for any fraction.",
        ],
        "Go through the picks, and compare the two bars.",
        formula,
        note,
        _board(contest, found, order[: done + 1], labels),
        bars=bars,
        controls=[
            Choice("", [f"Pick {ids[site]}" for site in order], done, progress.setter("dearer pick")),
            table.reset_button,
        ],
        move=table.move,
    )


def _coin_bars(contest: Contest, found: Rescue, k: int) -> list[Bar]:
    """The gap after each of the first k coins. A coin is the cost of one level, and buys its part of a site's gain."""
    sites, best = contest.scenario.sites, contest.best.quality
    gains = dict(zip(found.order, [*found.gains, found.blocked_gain], strict=False))
    coins = [site for site in found.order for _ in range(sites.level[site])][:k]
    gap, pieces, bars = best, list[Piece](), []
    for number, site in enumerate(coins, 1):
        name, level = sites.ids[site], sites.level[site]
        closed = min(gains[site] / level, gap)
        value = f"closes {share(closed / gap)} of the gap" if gap > _NO_GAP else "no gap is left"
        gap, pieces = gap - closed, [*pieces, Piece(closed, _tone(found, site), name)]
        label = f"Coin {number} buys {name if level == 1 else f'1/{level} of {name}'}"
        mark = (GREEDY_FLOOR * best, f"{share(GREEDY_FLOOR)} of the best plan") if number == len(coins) else None
        bars.append(Bar(label, value, best, [*pieces, Piece(gap, "short", "gap")], mark))
    return bars


def whole_budget(progress: Progress) -> Slide:
    table, contest, found = _posed(progress)
    sites, coin = table.scenario.sites, table.scenario.model.p_min
    k, spent = round(table.scenario.budget / coin), sites.level[found.order].sum()
    floor, promise = share(GREEDY_FLOOR), share(TWO_CHOICE_GUARANTEE)
    note = Note(
        f"Here k = {k} coins of {coin:g}, so each closes {share(1 / k)} or more. The overspent plan spends {spent}."
    )
    labels = [f"{name} · {counted(level, 'coin')}" for name, level in zip(sites.ids, sites.level.tolist(), strict=True)]
    return Slide(
        f"A whole budget reaches {floor}",
        [
            f"Cut the budget into k coins. Each closes at least 1/k of the gap, so k coins reach {floor}, as k picks "
            "did.",
            "Step 4's **overspent plan** spends all k, and more. The better rule has at least half of its Q.",
        ],
        "Drag devices. The last bar always passes the mark.",
        f"better rule ≥ ½ × overspent ≥ ½ × {floor} × best = **{promise}**\u00a0×\u00a0best",
        Note("Nothing is blocked, so the ratio rule has the best plan.") if found.blocked is None else note,
        _board(contest, found, found.order, labels),
        bars=_coin_bars(contest, found, k),
        controls=[table.reset_button],
        move=table.move,
    )
