"""TCA's shortfall from the proven optimum, beside what the paper reports."""

from collections.abc import Iterator

from benchmarks.measure import Row
from chargerplace.analysis.experiments import PAPER_MEAN_GAP, PAPER_WORST_GAP, Sweep, run_sweep, tca_gap
from chargerplace.scenario.generate import SIZES


def run() -> Iterator[Row]:
    size = SIZES["paper-small"]
    gap = tca_gap(run_sweep(Sweep(size, "devices", (size.devices,), repeats=500)), "devices")
    measured = (
        f"mean {gap.mean:.2%} ± {gap.interval:.2%}, worst {gap.worst:.1%}; {gap.proven} of {gap.runs} optima proven. "
        f"The paper: {PAPER_MEAN_GAP:.1%} and {PAPER_WORST_GAP:.1%}"
    )
    yield Row("TCA below the optimum, paper-small", measured)
