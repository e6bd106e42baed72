"""Whether stated chances come true on real readings that the fit never saw."""

from collections.abc import Iterator

import numpy as np

from benchmarks.measure import Row, cases_folder
from chargerplace import Model, Scenario
from chargerplace.analysis.buying.fitting import fit_model
from chargerplace.basics.arrays import Floats
from chargerplace.importing.measurements import Readings, read_readings
from chargerplace.planning.solving import evaluate
from chargerplace.scenario.units import FRIIS_UNITS

BANDS = (0.2, 0.4, 0.6, 0.8, 0.95)


def stated_and_true(readings: Readings) -> tuple[Floats, Floats]:
    """The mean stated chance and the share that worked, in each band. Each fifth is judged by a fit to the rest."""
    fold, stated, worked = np.random.default_rng(0).permutation(len(readings.distance)) % 5, [], []
    for k in range(5):
        fit = fit_model(readings.distance[fold != k], readings.received[fold != k], 1)
        distance, received = readings.distance[fold == k], readings.received[fold == k]
        for need in np.quantile(fit.measured, [0.1, 0.3, 0.5, 0.7, 0.9]):
            devices, model = np.c_[distance, 0 * distance], Model(1, 1, 1, need, 1)
            floor = Scenario.from_arrays(sites=[(0, 0)], devices=devices, demand=need, budget=1, model=model)
            stated += evaluate(fit.applied(floor, FRIIS_UNITS), {"c1": 1}).chances.tolist()
            worked += (received >= need).tolist()
    band = np.digitize(stated, BANDS)
    return np.bincount(band, stated) / np.bincount(band), np.bincount(band, worked) / np.bincount(band)


def run() -> Iterator[Row]:
    readings = read_readings((cases_folder().parent / "data" / "office-readings.csv").read_text())
    fit = fit_model(readings.distance, readings.received, 1)
    yield Row("The fit to the office's readings", f"beta {fit.beta:.2f} m, scatter {fit.scatter_db:.1f} dB")
    pairs = zip(*stated_and_true(readings), strict=True)
    yield Row("Stated chance: share that worked", "; ".join(f"{stated:.0%}: {true:.0%}" for stated, true in pairs))
