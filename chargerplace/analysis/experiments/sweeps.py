"""The paper's evaluation, run again: sweep one measure over seeded random scenarios."""

import threading
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from joblib import Parallel, delayed, effective_n_jobs
from scipy.special import stdtrit

from chargerplace.analysis.experiments.shared_stop import shared
from chargerplace.analysis.experiments.studies import STUDIES
from chargerplace.basics import checks
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.physics.reach import reach_of
from chargerplace.planning.solving import Watch, solve_with
from chargerplace.scenario.generate import Size
from chargerplace.scenario.model import Model

MEASURES = {
    "changes": "Changes allowed (F)",
    "devices": "Devices (M)",
    "sites": "Sites (N)",
    "budget": "Power budget (B)",
    "levels": "Levels (L)",
}


@dataclass(frozen=True)
class Sweep:
    base: Size
    measure: str
    values: tuple[float, ...]
    repeats: int = 20
    seed: int = 0
    study: str = "still"

    def __post_init__(self) -> None:
        checks.whole(len(self.values), "The number of values", 1, 50)
        repeats = checks.whole(self.repeats, "The number of scenarios for each value", 1, 1000)
        vars(self).update(repeats=repeats, seed=checks.seed(self.seed))
        if checks.text(self.study, "The study") not in STUDIES:
            raise ScenarioError(f"There is no study {quoted(self.study)}. Choose from: {', '.join(STUDIES)}.")
        if self.measure not in (measures := measures_of(self.study)):
            raise ScenarioError(f"A sweep in this study varies one of: {', '.join(measures)}.")
        for value in self.values:
            self.size_at(value)
            self.changes_at(value)

    def size_at(self, value: float) -> Size:
        if self.measure == "changes":
            return self.base
        if self.measure == "budget":
            return replace(self.base, budget=checks.number(value, "The budget", 0))
        change: dict[str, Any] = {self.measure: checks.whole(value, f"The number of {self.measure}", 1, 10**6)}
        return replace(self.base, **change)

    def changes_at(self, value: float) -> int:
        if self.measure == "changes":
            return checks.whole(value, "The number of changes", 0, 10**6)
        return usual_changes(self.base)


def measures_of(study: str) -> list[str]:
    return [measure for measure in MEASURES if measure != "changes" or STUDIES[study].limits_changes]


def usual_changes(base: Size) -> int:
    """A quarter of the levels that the budget buys."""
    return round(base.budget / Model().p_min / 4)


def usual_values(base: Size, measure: str) -> tuple[float, ...]:
    """Five values around the base's own."""
    middle = usual_changes(base) if measure == "changes" else getattr(base, measure)
    factors = np.array([0.5, 1, 1.5, 2, 2.5] if measure == "changes" else [0.5, 0.75, 1, 1.25, 1.5])
    values = middle + np.arange(-2, 3) if measure == "levels" else np.round(middle * factors)
    return tuple(float(value) for value in values if value > 0)


def run_sweep(sweep: Sweep, workers: int | None = None, watch: Watch | None = None) -> pd.DataFrame:
    """One row for each value, scenario and algorithm.

    Every run has its own seed and a fixed amount of work, so the result is the same for any number of workers and for
    any joblib back end. Choose a back end with `joblib.parallel_config`. If stopped, the result holds the scenarios
    that had finished, which may be none.
    """
    watch, rows = watch or Watch(), []
    runs = [(sweep, v, sweep.seed + repeat) for repeat in range(sweep.repeats) for v in dict.fromkeys(sweep.values)]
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


def _one_run(sweep: Sweep, value: float, seed: int, stop: threading.Event) -> list[dict[str, Any]]:
    """A run that is cut short gives no rows, since its plans would count against their algorithms."""
    if stop.is_set():
        return []
    study = STUDIES[sweep.study]
    scenario, settings = study.draw(sweep.size_at(value), seed, sweep.changes_at(value))
    reach, plans = reach_of(scenario), {}
    for name in study.contenders:
        plans[name] = solve_with(scenario, replace(settings, algorithm=name), reach, Watch(stop))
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


def half_width(values: "pd.Series[float]") -> float:
    """Of the 95% confidence interval of their mean (Student's t). One value alone gives 0."""
    return float(stdtrit(len(values) - 1, 0.975) * values.sem()) if len(values) > 1 else 0.0


@dataclass(frozen=True)
class GapSummary:
    """How far the authors' algorithm falls below the proven bound, which is the optimum in `proven` of the runs."""

    mean: float
    interval: float
    worst: float
    runs: int
    proven: int
    worst_mean: float
    """The largest of the means at each swept value."""


def authors_gap(results: pd.DataFrame, sweep: Sweep) -> GapSummary:
    runs = results[results["algorithm"] == STUDIES[sweep.study].authors]
    gaps = 1 - runs["share_of_bound"]
    by_seed = gaps.groupby(runs["seed"]).mean()  # Runs that share a seed are alike, so the interval is over seeds.
    worst_mean, proven = gaps.groupby(runs[sweep.measure]).mean().max(), int(runs["bound_is_optimum"].sum())
    return GapSummary(by_seed.mean(), half_width(by_seed), gaps.max(), len(runs), proven, worst_mean)
