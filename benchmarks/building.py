"""What walls cost, and what suggested sites are worth."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.measure import Row, seconds
from chargerplace import solve
from chargerplace.analysis.buying.placing.suggest import suggest_sites
from chargerplace.physics.reach import reach_of
from chargerplace.physics.walls import wall_index
from chargerplace.scenario.editing import Selection, add_points, move
from chargerplace.scenario.generate import SIZES, generate
from chargerplace.scenario.ground import Wall


def _walls() -> Iterator[Row]:
    open_field, generator = generate(SIZES["campus"]), np.random.default_rng(0)
    starts = generator.random((500, 2)) * 1000
    ends = starts + generator.uniform(-80, 80, (500, 2))
    walled = open_field.replace(walls=tuple(Wall((tuple(a), tuple(b))) for a, b in zip(starts, ends, strict=True)))

    def from_scratch() -> None:
        wall_index.cache_clear()
        solve(walled, "tca")

    without, with_walls = seconds(lambda: solve(open_field, "tca")), seconds(from_scratch)
    yield Row("500 walls, campus, TCA", f"{with_walls:.2f} s, {with_walls / without:.0f} × the time without them")
    before, whole = reach_of(walled), seconds(lambda: reach_of(walled))
    drags = {"device": Selection(devices=("s1",)), "site": Selection(sites=("c1",)), "wall": Selection(walls=(0,))}
    for name, selection in drags.items():
        dragged = move(walled, selection, 12, 7)
        losses, took = reach_of(dragged, before).losses, seconds(partial(reach_of, dragged, before))
        assert losses is not None
        measured = f"{losses.traced:,} of {len(losses.lines):,} lines traced again, {took / whole:.2f} × the time"
        yield Row(f"Dragging a {name} among them", measured, "under a tenth", losses.traced < len(losses.lines) / 10)


def _suggestions(size: str, count: int, budget: float) -> Row:
    shares: dict[str, list[float]] = {"devices": [], "grid": []}
    for seed in range(20):
        scenario = generate(replace(SIZES[size], sites=0, budget=budget), "clustered", seed)
        for method, results in shares.items():
            xy = suggest_sites(scenario, method, count)
            if len(xy) != count:
                raise AssertionError("The two suggestions must have equally many sites.")
            results.append(solve(add_points(scenario, "sites", xy)).demand_met)
    near, grid = map(np.array, shares.values())
    measured = f"{near.mean():.1%} of demand against {grid.mean():.1%}; better in {(near > grid).sum()} of {len(near)}"
    what = f"{count} sites from the devices against a grid, clustered {size}, budget {budget:,}"
    return Row(what, measured, "better", bool(near.mean() > grid.mean()))


def run() -> Iterator[Row]:
    yield from _walls()
    yield _suggestions("paper-small", 9, 800)
    yield _suggestions("paper-large", 25, 3000)
    yield _suggestions("campus", 100, 3000)
