"""Devices that move, and changing a plan."""

import statistics
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.measure import Row, gap_of, seconds
from chargerplace import Plan, Scenario, solve
from chargerplace.scenario.generate import SIZES, generate


def _with_stays(scenario: Scenario, seed: int) -> Scenario:
    """Eight for each device, anywhere on the field and with random shares."""
    side = scenario.field.side
    stays = np.random.default_rng(seed).random((len(scenario.devices), 8, 3)) * (side, side, 1)
    return scenario.replace(devices=replace(scenario.devices, stays=stays.tolist()))


def _changed(size: str, seed: int, changes: int, algorithm: str = "best") -> Plan:
    """From the best plan for one set of devices to another set, at the same sites."""
    old = generate(SIZES[size], seed=seed)
    new = old.replace(devices=generate(SIZES[size], seed=seed + 1000).devices)
    return solve(new, algorithm, previous=solve(old).levels, max_changes=changes)


def _proofs(what: str, plans: list[Plan]) -> Row:
    proven, times = sum(plan.proven_optimal for plan in plans), [plan.seconds for plan in plans]
    typical = statistics.median(times)
    measured = f"{proven} of {len(plans)} proven; median {typical:.3f} s, slowest {max(times):.2f} s"
    return Row(what, measured, "all proven, typically 0.5 s", proven == len(plans) and typical < 0.5)


def run() -> Iterator[Row]:
    for size in ("paper-small", "paper-large"):
        seeds = range(100, 130)
        yield _proofs(
            f"8 stays a device, {size}", [solve(_with_stays(generate(SIZES[size], seed=k), k)) for k in seeds]
        )
        yield _proofs(f"Changing by 2 to 16 levels, {size}", [_changed(size, k, 2 ** (1 + k % 4)) for k in seeds])
    still = generate(SIZES["campus"], seed=100)
    moving = _with_stays(still, 100)
    ratio = seconds(lambda: solve(moving), 3) / seconds(lambda: solve(still), 3)
    yield Row(
        "8 stays a device, campus", f"{ratio:.1f} × the time, proven gap {solve(moving).gap:.1%}", "10 ×", ratio <= 10
    )
    pairs = [(_changed("campus", seed, 40), _changed("campus", seed, 40, "iaa")) for seed in range(100, 105)]
    leads = [ours.quality / theirs.quality - 1 for ours, theirs in pairs]
    typical, gap = statistics.median(ours.seconds for ours, _ in pairs), max(gap_of(ours) for ours, _ in pairs)
    measured = f"{min(leads):.1%} to {max(leads):.1%} above `iaa`, proven gap at most {gap:.1%}, {typical:.2f} s"
    yield Row("40 changes, campus, 5 scenarios", measured, "never below `iaa`, 2 s", min(leads) >= 0 and typical <= 2)
