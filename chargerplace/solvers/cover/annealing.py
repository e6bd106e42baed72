"""More working devices within a spending limit, by simulated annealing.

A move adds a site, and drops chargers until the plan is within the limit again. A device that is partly filled earns a
little, or no move would ever start on one that needs two chargers.
"""

from collections.abc import Callable

import numpy as np

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.solvers.compiled import Kernel, helper
from chargerplace.solvers.cover.problem import ReducedProblem, csr_parts

_HOT, _COLD = 0.15, 0.02
"""Temperatures, as shares of the devices that one charger makes work."""
_PART_CREDIT = 0.5
_MOST_DROPPED = 8
_LOOKUPS_PER_BATCH = 2_000_000
Matrix = tuple[Ints, Ints, Floats]
Devices = tuple[Ints, Ints, Floats, Ints]
"""Each row's device, each device's worth, what each row earns if partly filled, and each device's short rows."""


def lookups_per_move(reduced: ReducedProblem) -> int:
    return 30 + 4 * reduced.shares.nnz // len(reduced.cost)


def anneal(reduced: ReducedProblem, start: Bools, cap: float, seed: int, progress: Callable[[int], float]) -> Bools:
    """The best plan seen. `progress` is told the moves so far, and returns how far the cooling is, from 0 to 1."""
    by_site, by_row = csr_parts(reduced.shares), csr_parts(reduced.by_row)
    generator, chosen, best = np.random.default_rng(seed), start.copy(), start.copy()
    credit = (_PART_CREDIT * reduced.worth / np.bincount(reduced.owner))[reduced.owner]
    scale = reduced.worth.min() * max(3.0, reduced.working(start).sum() / max(1, start.sum()))
    moves, batch = 0, max(20, min(_LOOKUPS_PER_BATCH // lookups_per_move(reduced), 10 * len(reduced.cost)))
    while (done := progress(moves)) < 1:
        filled = reduced.by_row @ chosen.astype(float)
        short = np.bincount(reduced.owner, filled < 1 - 1e-12).astype(np.int64)
        slack = scale * _HOT * (_COLD / _HOT) ** done * generator.standard_exponential(batch)
        _moves.compiled()(
            by_site, by_row, (reduced.owner, reduced.worth, credit, short), reduced.cost, cap,
            filled, chosen, best, reduced.score(best), generator.random((batch, 4)), slack,
        )  # fmt: skip
        moves += batch
    return best


@helper
def _flip(by_site: Matrix, devices: Devices, filled: Floats, site: int, sign: float) -> tuple[int, float]:
    """Switch a site on or off. Gives the change in the score, and in the credit for partly filled rows."""
    first, row_of, share = by_site
    owner, worth, credit, short = devices
    score, earned = 0, 0.0
    for e in range(first[site], first[site + 1]):
        row = row_of[e]
        before = filled[row]
        after = filled[row] = before + sign * share[e]
        earned += credit[row] * (min(after, 1.0) - min(before, 1.0))
        if (before < 1 - 1e-12) != (after < 1 - 1e-12):
            device = owner[row]
            score -= worth[device] * (short[device] == 0)
            short[device] -= int(sign)
            score += worth[device] * (short[device] == 0)
    return score, earned


@Kernel
def _moves(
    by_site: Matrix,
    by_row: Matrix,
    devices: Devices,
    cost: Floats,
    cap: float,
    filled: Floats,
    chosen: Bools,
    best: Bools,
    record: int,
    uniform: Floats,
    slack: Floats,
) -> None:
    first, row_of, start, site_of = by_site[0], by_site[1], by_row[0], by_row[1]
    on, count = np.zeros(len(cost), dtype=np.int64), int(chosen.sum())
    on[:count] = np.flatnonzero(chosen)
    score, spent, record_cost = devices[1][devices[3] == 0].sum(), cost[chosen].sum(), cost[best].sum()
    for move in range(len(uniform)):
        slot, added = int(uniform[move, 0] * count), int(uniform[move, 2] * len(cost))
        near = on[slot]
        if count and uniform[move, 1] < 0.7 and first[near + 1] > first[near]:
            row = row_of[first[near] + int(uniform[move, 1] / 0.7 * (first[near + 1] - first[near]))]
            added = site_of[start[row] + int(uniform[move, 2] * (start[row + 1] - start[row]))]
        if chosen[added]:
            continue
        # The chargers to drop gather at the end of the list.
        kept, price, draw = count, spent + cost[added], uniform[move, 3]
        while kept and count - kept < _MOST_DROPPED and (price > cap or (kept == count and draw < 0.05)):
            kept -= 1
            on[slot], on[kept] = on[kept], on[slot]
            price -= cost[on[kept]]
            draw = draw * 97 % 1
            slot = int(draw * kept)
        if price > cap:
            continue
        won, earned = _flip(by_site, devices, filled, added, 1.0)
        for site in on[kept:count]:
            change = _flip(by_site, devices, filled, site, -1.0)
            won, earned = won + change[0], earned + change[1]
        if won + earned <= -slack[move]:
            _flip(by_site, devices, filled, added, -1.0)
            for site in on[kept:count]:
                _flip(by_site, devices, filled, site, 1.0)
            continue
        for site in on[kept:count]:
            chosen[site] = False
        on[kept], chosen[added], count, spent, score = added, True, kept + 1, price, score + won
        if score > record or (score == record and spent < record_cost * (1 - 1e-9)):
            best[:] = chosen
            record, record_cost = score, spent
