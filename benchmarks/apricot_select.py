"""GPA beside apricot's MaxCoverageSelection. With equal demands the two maximise the same function."""

import json
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib.util import find_spec

import numpy as np
from numba.core import event
from scipy import sparse

from benchmarks.measure import Row, Skipped, in_fresh_process, seconds
from chargerplace import Scenario, solve
from chargerplace.physics.reach import reach_of
from chargerplace.scenario.generate import SIZES, generate

_LEVEL, _DEMAND = 4, 0.025


def _scenario(size: str) -> Scenario:
    scenario = generate(SIZES[size])
    return scenario.replace(devices=replace(scenario.devices, demand=np.array(_DEMAND)))


def _with_compiling(work: Callable[[], object]) -> tuple[float, float]:
    """The seconds that some work takes, and how many of them numba spends compiling."""
    listener, began = event.TimingListener(), time.perf_counter()
    with event.install_listener("numba:compiler_lock", listener):
        work()
    return time.perf_counter() - began, listener.duration if listener.done else 0.0


def print_first_call() -> None:
    scenario = _scenario("campus")
    print(json.dumps(_with_compiling(lambda: solve(scenario, "gpa", level=_LEVEL))))


def _one_size(size: str) -> Iterator[Row]:
    from apricot import MaxCoverageSelection

    scenario = _scenario(size)
    table, sites = reach_of(scenario).table, np.arange(len(scenario.sites))
    site, device, power = table.links(sites, np.full(len(sites), _LEVEL))
    matrix = sparse.csr_matrix((power / _DEMAND, (site, device)), (len(sites), len(scenario.devices)))
    selector = MaxCoverageSelection(
        scenario.model.levels_in(scenario.budget) // _LEVEL, threshold=1.0, optimizer="lazy"
    )
    theirs, compiling = sorted(_with_compiling(lambda: selector.fit(matrix)) for _ in range(5))[2]
    their_quality = np.minimum(table.received(np.full(len(selector.ranking), _LEVEL), selector.ranking), _DEMAND).sum()
    ours = seconds(lambda: solve(scenario, "gpa", level=_LEVEL), 11)
    ratio = solve(scenario, "gpa", level=_LEVEL).quality / their_quality
    measured = (
        f"{1000 * ours:.1f} ms with the table, {theirs / ours:.0f} × as fast, at {ratio:.4f} × its quality. "
        f"apricot compiles for {compiling / theirs:.0%} of its {theirs:.2f} s; "
        f"without that, {(theirs - compiling) / ours:.1f} ×"
    )
    met = theirs >= 10 * ours and ratio >= 0.999
    yield Row(f"GPA beside apricot, {size}", measured, "10 ×, within 0.1% of its quality", met)


def run() -> Iterator[Row]:
    if not find_spec("apricot"):
        raise Skipped("apricot-select is not installed")
    for size in ("campus", "district"):
        yield from _one_size(size)
    code = "from benchmarks.apricot_select import print_first_call; print_first_call()"
    with tempfile.TemporaryDirectory() as cache:
        cold, warm = (in_fresh_process(code, {"NUMBA_CACHE_DIR": cache})[0] for _ in range(2))
    yield Row(
        "Our first GPA call in a process, campus", f"{cold:.1f} s the first time ever, then {warm:.2f} s from the cache"
    )
