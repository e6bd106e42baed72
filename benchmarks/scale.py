"""The greedy algorithms against a dense implementation, and up to the city size."""

import math
import statistics
from collections.abc import Iterator

from benchmarks.baselines import dense_tca
from benchmarks.measure import Row, in_fresh_process, seconds
from chargerplace import solve
from chargerplace.scenario.generate import SIZES, generate

_PEAK = """
import json
from benchmarks.measure import gap_of, peak_megabytes
from chargerplace import solve
from chargerplace.scenario.generate import SIZES, generate
plan = solve(generate(SIZES["city"]), "{}")
print(json.dumps([peak_megabytes(), plan.seconds, gap_of(plan), plan.quality]))
"""


def run() -> Iterator[Row]:
    campus, district, city = (generate(SIZES[size]) for size in ("campus", "district", "city"))
    if not math.isclose(dense_tca(campus), solve(campus, "tca").quality, rel_tol=1e-9):
        raise AssertionError("The dense TCA and ours disagree, so their times cannot be compared.")
    dense, ours = seconds(lambda: dense_tca(campus)), seconds(lambda: solve(campus, "tca"), 21)
    measured = f"{1000 * ours:.1f} ms, {dense / ours:.0f} × as fast as dense NumPy"
    yield Row("TCA, campus, table included", measured, "20 ×", dense >= 20 * ours)

    # The two sizes take turns, so that a change in the machine's speed reaches both.
    rounds = [(seconds(lambda: solve(district, "tca")), seconds(lambda: solve(city, "tca"), 1)) for _ in range(11)]
    smaller, larger = map(statistics.median, zip(*rounds, strict=True))
    yield Row(
        "TCA, city", f"{larger:.2f} s, {larger / smaller:.1f} × the district's time", "20 ×", larger <= 20 * smaller
    )
    megabytes, _, _, greedy = in_fresh_process(_PEAK.format("tca"))
    yield Row("TCA, city, peak memory of the process", f"{megabytes:.0f} MB", "1 GB", megabytes < 1000)
    megabytes, took, gap, quality = in_fresh_process(_PEAK.format("best"))
    measured = f"{quality / greedy - 1:.1%} above TCA, proven gap {gap:.1%}, {took:.0f} s, {megabytes:.0f} MB"
    yield Row("`best`, city", measured, "above TCA, with a bound", quality > greedy and gap < 1)
