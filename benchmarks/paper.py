"""The shortfall of the authors' algorithms from the proven optimum, beside what they report."""

from collections.abc import Iterator

from benchmarks.measure import Row
from chargerplace.analysis.experiments.studies import STUDIES
from chargerplace.analysis.experiments.sweeps import Sweep, authors_gap, measures_of, run_sweep, usual_values
from chargerplace.scenario.generate import SIZES

_SCENARIOS = 500


def run() -> Iterator[Row]:
    size = SIZES["paper-small"]
    for name, study in STUDIES.items():
        measure = measures_of(name)[0]
        values = usual_values(size, measure) if study.limits_changes else (size.devices,)
        sweep = Sweep(size, measure, values, _SCENARIOS // len(values), study=name)
        gap = authors_gap(run_sweep(sweep), sweep)
        curve = f", {gap.worst_mean:.2%} at the worst of {len(values)} limits" if len(values) > 1 else ""
        mean = "" if study.reported_mean is None else f"{study.reported_mean:.1%} on average, "
        measured = (
            f"mean {gap.mean:.2%} ± {gap.interval:.2%}{curve}, worst scenario {gap.worst:.1%}; "
            f"{gap.proven} of {gap.runs} optima proven. The authors: {mean}at most {study.reported_worst:.1%}"
        )
        yield Row(f"{study.authors.upper()} below the optimum, paper-small: {study.title.lower()}", measured)
