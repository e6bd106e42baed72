"""Local search by simulated annealing (Kirkpatrick, Gelatt and Vecchi, Science, 1983).

A move takes one, some or all levels from a charger and gives them to another site, mostly one that shares a device
with it. Either half may also happen alone, so that fixed levels of different sizes can be traded. Unspent levels are
valued at a price, or no move would ever give one up. A move is scored from the devices of its two sites alone.
"""

from collections.abc import Callable

import numpy as np

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.solvers.change_limit import ChangeLimit
from chargerplace.solvers.compiled import Kernel, helper
from chargerplace.solvers.problem import Problem

_HOT, _COLD = 0.4, 0.03
"""Temperatures, in units of what one level is worth."""
_PRICE_SHARE = 0.85
_RECIPIENTS = 4
"""One lowering is tried against this many raises, which spreads its cost."""
_LOOKUPS_PER_BATCH = 1_000_000


def lookups_per_move(problem: Problem) -> int:
    """Roughly what a move costs, in table entries."""
    return 30 + len(problem.table.device) // max(1, problem.site_count)


def anneal(
    problem: Problem,
    start: Ints,
    price: float,
    seed: int,
    progress: Callable[[int], float],
    limit: ChangeLimit | None = None,
    change_price: float = 0.0,
) -> Ints:
    """Search from `start`, and return the best plan seen. Changes that a limit leaves have a price like levels.

    `progress` is told the moves made so far, and returns how far the cooling is, from 0 to 1. The search ends at 1.
    """
    table, demand = problem.table, problem.demand
    generator, limit = np.random.default_rng(seed), limit or ChangeLimit(problem.nothing(), problem.allowance)
    open_sites = np.flatnonzero(problem.allowed.any(axis=1) & (table.end[:, -1] > table.end[:, 0]))
    # allowed_up_to[i, h] is the highest level up to h that site i may take.
    allowed_up_to = np.maximum.accumulate(problem.allowed * np.arange(problem.max_level + 1), axis=1)
    # The sites that reach device j are reached_by[first[j]:first[j + 1]].
    reached_by = np.repeat(np.arange(problem.site_count), table.end[:, -1] - table.end[:, 0])
    reached_by = reached_by[np.argsort(table.device, kind="stable")]
    first = np.r_[0, np.cumsum(np.bincount(table.device, minlength=len(demand)))]

    best, best_quality = start, problem.quality(start)
    levels, residual = start.copy(), demand - table.received(start)
    scale = max(price + change_price, 0.05 * best_quality / max(1, start.sum()))
    batch = max(20, min(_LOOKUPS_PER_BATCH // lookups_per_move(problem), 50 * len(open_sites)))
    moves, quality = 0, best_quality
    while len(open_sites) and (done := progress(moves)) < 1:
        # Over the last twentieth, temperature and price fade to zero, which leaves plain hill climbing.
        fade = min(1.0, 20 * (1 - done))
        temperature = fade * scale * _HOT * (_COLD / _HOT) ** done
        uniforms, threshold = generator.random((batch, 3)), temperature * generator.standard_exponential(batch)
        quality += _moves.compiled()(
            table.end, table.device, table.base, first, reached_by, open_sites, allowed_up_to,
            levels, residual, problem.allowance, fade * _PRICE_SHARE * price, uniforms, threshold,
            limit.previous, limit.most - limit.changes(levels), fade * _PRICE_SHARE * change_price,
        )  # fmt: skip
        moves += batch
        if quality > best_quality:
            best, best_quality = levels.copy(), quality
    return best


@helper
def _shift(end: Ints, device: Ints, base: Floats, residual: Floats, site: int, old: int, new: int, keep: bool) -> float:
    """The change in quality when a site goes from one level to another. `keep` also makes the change."""
    low, high = min(old, new), max(old, new)
    both, change = end[site, low], 0.0
    inner, outer = float(new - old), float(new if new > old else -old)
    for e in range(np.uint64(end[site, 0]), np.uint64(end[site, high])):
        j = np.uint64(device[e])
        before = residual[j]
        after = before - base[e] * (inner if e < both else outer)
        change += max(before, 0.0) - max(after, 0.0)
        if keep:
            residual[j] = after
    return change


@helper
def _lowered(level: int, uniform: float) -> int:
    """A level to drop to: the same, none, one less, or any below."""
    if uniform < 0.2 or level == 0:
        return level
    if uniform < 0.55:
        return 0
    return level - 1 if uniform < 0.8 else int((uniform - 0.8) * 5 * level)


@helper
def _raised(level: int, room: int, uniform: float) -> int:
    """A level to rise to: mostly as far as there is room, else part of the way."""
    return level + (room if uniform < 0.7 else min(room, 1 + int((uniform - 0.7) / 0.3 * room)))


@Kernel
def _moves(
    end: Ints,
    device: Ints,
    base: Floats,
    first: Ints,
    reached_by: Ints,
    open_sites: Ints,
    allowed_up_to: Ints,
    levels: Ints,
    residual: Floats,
    allowance: int,
    price: float,
    uniforms: Floats,
    threshold: Floats,
    previous: Ints,
    changes: int,
    change_price: float,
) -> float:
    top = allowed_up_to.shape[1] - 1
    on, count = np.empty(len(levels), dtype=np.int64), 0
    for site in range(len(levels)):
        if levels[site]:
            on[count] = site
            count += 1
            allowance -= levels[site]

    total = 0.0
    for move in range(0, len(uniforms) - _RECIPIENTS, _RECIPIENTS + 1):
        slot = int(uniforms[move, 0] * count)
        donor = on[slot] if count else open_sites[0]
        had = levels[donor]
        left = allowed_up_to[donor, _lowered(had, uniforms[move, 1])]
        loss = _shift(end, device, base, residual, donor, had, left, True) if left != had else 0.0
        spare = allowance + had - left
        freed = abs(had - previous[donor]) - abs(left - previous[donor])
        accepted = left != had and changes + freed >= 0
        accepted = accepted and loss + price * (had - left) + change_price * freed > -threshold[move]

        for k in range(move + 1, move + 1 + _RECIPIENTS):
            kind, which = uniforms[k, 0], uniforms[k, 1]
            if kind < 0.8 and left != had and end[donor, top] > end[donor, 0]:
                # A site that shares a device with the donor. Squaring favours the donor's nearer devices.
                j = device[end[donor, 0] + int((kind / 0.8) ** 2 * (end[donor, top] - end[donor, 0]))]
                recipient = reached_by[first[j] + int(which * (first[j + 1] - first[j]))]
            elif kind > 0.9 and count:
                recipient = on[int(which * count)]
            else:
                recipient = open_sites[int(which * len(open_sites))]
            was = levels[recipient]
            furthest = min(top, previous[recipient] + abs(was - previous[recipient]) + changes + freed)
            now = allowed_up_to[recipient, _raised(was, max(0, min(spare, furthest - was)), uniforms[k, 2])]
            used = abs(now - previous[recipient]) - abs(was - previous[recipient])
            if now <= was or (recipient == donor and left != had) or used > changes + freed:
                continue
            won = _shift(end, device, base, residual, recipient, was, now, False)
            if loss + won + price * (had - left - now + was) + change_price * (freed - used) > -threshold[k]:
                total += _shift(end, device, base, residual, recipient, was, now, True)
                levels[recipient] = now
                spare, freed = spare - (now - was), freed - used
                if was == 0:
                    on[count] = recipient
                    count += 1
                accepted = True
                break

        if accepted:
            allowance, changes = spare, changes + freed
        if left == had:
            continue
        if not accepted:
            _shift(end, device, base, residual, donor, left, had, True)
            continue
        total += loss
        levels[donor] = left
        if left == 0:
            count -= 1
            on[slot] = on[count]
    return total
