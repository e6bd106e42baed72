"""The paper's evaluation, run again: sweep one measure over seeded random scenarios."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed, effective_n_jobs
from scipy.special import stdtrit

from chargerplace.analysis.shared_stop import shared
from chargerplace.basics import checks
from chargerplace.basics.errors import ScenarioError
from chargerplace.physics.reach import reach_of
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, solve_with
from chargerplace.scenario.generate import Size, generate

MEASURES = {"devices": "Devices (M)", "sites": "Sites (N)", "budget": "Power budget (B)", "levels": "Levels (L)"}
CONTENDERS = ("best", "tca", "fla", "random")
PAPER_MEAN_GAP, PAPER_WORST_GAP = 0.020, 0.045
"""TCA's shortfall from the optimum at the paper-small size, as the paper reports it."""


@dataclass(frozen=True)
class Sweep:
    base: Size
    measure: str
    values: tuple[float, ...]
    repeats: int = 20
    seed: int = 0

    def __post_init__(self) -> None:
        checks.whole(len(self.values), "The number of values", 1, 50)
        checks.whole(self.repeats, "The number of scenarios for each value", 1, 1000)
        if self.measure not in MEASURES:
            raise ScenarioError(f"A sweep varies one of: {', '.join(MEASURES)}.")

    def size_at(self, value: float) -> Size:
        if self.measure == "budget":
            return replace(self.base, budget=checks.number(value, "The budget", 0))
        change: dict[str, Any] = {self.measure: checks.whole(value, f"The number of {self.measure}", 1, 10**6)}
        return replace(self.base, **change)


def usual_values(base: Size, measure: str) -> tuple[float, ...]:
    """Five values around the base's own."""
    middle = getattr(base, measure)
    values = (
        middle + np.arange(-2, 3) if measure == "levels" else np.round(middle * np.array([0.5, 0.75, 1, 1.25, 1.5]))
    )
    return tuple(float(value) for value in values if value > 0)


def run_sweep(sweep: Sweep, workers: int | None = None, watch: Watch | None = None) -> pd.DataFrame:
    """One row for each value, scenario and algorithm.

    Every run has its own seed and a fixed amount of work, so the result is the same for any number of workers and for
    any joblib back end. Choose a back end with `joblib.parallel_config`. If stopped, the result holds the scenarios
    that had finished, which may be none.
    """
    watch, rows = watch or Watch(), []
    runs = [
        (sweep.size_at(v), v, sweep.seed + repeat)
        for repeat in range(sweep.repeats)
        for v in dict.fromkeys(sweep.values)
    ]
    with Parallel(n_jobs=workers) as parallel, shared(watch.stop) as stop:
        # Batches give progress on every back end, and a place to stop on those whose workers are on other machines.
        size = 4 * max(1, effective_n_jobs(workers))
        for start in range(0, len(runs), size):
            watch.on_progress(start / len(runs), f"Scenario {start + 1:,} of {len(runs):,}")
            for result in parallel(delayed(_one_run)(*run, stop) for run in runs[start : start + size]):
                rows += result
            if watch.stop.is_set():
                break
    return pd.DataFrame(rows).rename(columns={"value": sweep.measure})


def _one_run(size: Size, value: float, seed: int, stop: threading.Event) -> list[dict[str, Any]]:
    """A run that is cut short gives no rows, since its plans would count against their algorithms."""
    if stop.is_set():
        return []
    scenario = generate(size, seed=seed)
    reach, plans = reach_of(scenario), {}
    for name in CONTENDERS:
        plans[name] = solve_with(scenario, Settings(name, seed=seed), reach, Watch(stop))
        if stop.is_set():
            return []
    bound, proven = plans["best"].upper_bound, plans["best"].proven_optimal
    return [
        {
            "value": value,
            "seed": seed,
            "algorithm": name,
            "quality": plan.quality,
            "upper_bound": bound,
            "bound_is_optimum": proven,
            "share_of_bound": min(1.0, plan.quality / bound) if bound else 1.0,
        }
        for name, plan in plans.items()
    ]


def means(results: pd.DataFrame, column: str, by: Sequence[str]) -> pd.DataFrame:
    """The mean of a column in each group, with the half-width of its 95% confidence interval (Student's t)."""
    table = results.groupby(list(by))[column].agg(["mean", "sem", "count"]).reset_index()
    return table.assign(interval=(stdtrit(table["count"] - 1, 0.975) * table["sem"]).fillna(0.0))


@dataclass(frozen=True)
class GapSummary:
    """How far TCA falls below the proven bound, which is the optimum in `proven` of the runs."""

    mean: float
    interval: float
    worst: float
    runs: int
    proven: int
    worst_mean: float
    """The largest of the means at each swept value."""


def tca_gap(results: pd.DataFrame, measure: str) -> GapSummary:
    runs = results[results["algorithm"] == "tca"].assign(gap=lambda rows: 1 - rows["share_of_bound"])
    # Runs that share a seed are alike, so the interval is over seeds.
    overall = means(runs.groupby("seed")["gap"].mean().to_frame().assign(all=0), "gap", ["all"]).iloc[0]
    worst_mean = float(runs.groupby(measure)["gap"].mean().max())
    proven = int(runs["bound_is_optimum"].sum())
    return GapSummary(overall["mean"], overall["interval"], float(runs["gap"].max()), len(runs), proven, worst_mean)
