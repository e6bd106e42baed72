"""Sweeps, their studies, and where they run."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from joblib import parallel_config
from scipy import stats

import chargerplace
from chargerplace import ScenarioError, solve
from chargerplace.analysis.experiments.studies import STUDIES
from chargerplace.analysis.experiments.sweeps import Sweep, authors_gap, half_width, run_sweep
from chargerplace.planning.solving import evaluate
from chargerplace.scenario.generate import SIZES, Size, generate, set_moving

SMALL = SIZES["paper-small"]


def test_a_sweep_is_the_same_for_any_workers_and_its_gap_is_right():
    """The example in docs/experiments.md holds worker processes to the same table."""
    sweep = Sweep(SIZES["paper-small"], "budget", (300, 800), repeats=4)
    results = run_sweep(sweep, 1)
    with parallel_config("threading"):
        assert results.equals(run_sweep(sweep, 3))
    tca = results.query("algorithm == 'tca'")
    scenarios = [generate(sweep.size_at(row.budget), seed=row.seed) for row in tca.itertuples()]
    gaps = [1 - solve(one, "tca").quality / solve(one, "exact").quality for one in scenarios]
    gap = authors_gap(results, sweep)
    assert (gap.mean, gap.worst, gap.proven) == pytest.approx((np.mean(gaps), max(gaps), 8))
    low, high = stats.ttest_1samp(tca["quality"], 0).confidence_interval()
    assert half_width(tca["quality"]) == pytest.approx((high - low) / 2)


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_tables():
    distributed = pytest.importorskip("distributed", reason="Dask is not installed: it is the extra 'cluster'")

    def tables():
        return [chargerplace.sweep("devices", [10, 25], study=study, repeats=1) for study in STUDIES]

    options = {"host": "127.0.0.1", "dashboard_address": None, "n_workers": 1, "threads_per_worker": 2}
    with distributed.LocalCluster(**options) as cluster, cluster.get_client() as client:
        with parallel_config(backend="dask"):
            there = tables()
        assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 0
    assert all(a.equals(b) for a, b in zip(tables(), there, strict=True))


@pytest.mark.parametrize("hops", [False, True])
def test_moving_devices_are_drawn_as_the_authors_describe(hops):
    still = generate(replace(SMALL, devices=300), seed=2)
    moving = set_moving(still, 2, hops=hops)
    routes = [np.array(route) for route in moving.devices.stays]
    assert {len(route) for route in routes} == set(range(5, 11))
    assert np.array_equal(moving.devices.places, still.devices.xy)
    assert all(route.min() >= 0 and route[:, :2].max() <= SMALL.side and np.ptp(route[:, 2]) for route in routes)
    longest = max(np.hypot(*np.diff(route[:, :2], axis=0).T).max() for route in routes) / SMALL.side
    assert 0.19 < longest < 0.2001 if hops else longest > 1
    assert moving == set_moving(still, 2, hops=hops) != set_moving(still, 3, hops=hops)


def test_the_optimum_of_a_changed_plan_keeps_to_the_limit():
    size, held_back = Size(200, 4, 20, 300, 3), 0
    results = run_sweep(Sweep(size, "changes", (0, 2, 3), repeats=2, study="changing"))
    for row in results.itertuples():
        scenario, settings = STUDIES["changing"].draw(size, row.seed, row.changes)
        ids, before = scenario.sites.ids, generate(size, seed=row.seed)
        assert scenario.sites == before.sites and scenario.devices != before.devices
        assert dict(settings.previous) == solve(before, "tca").levels
        previous = np.array([dict(settings.previous).get(name, 0) for name in ids])
        allowed = (
            dict(zip(ids, levels, strict=True))
            for levels in itertools.product(range(4), repeat=4)
            if sum(levels) <= 6 and abs(levels - previous).sum() <= row.changes
        )
        optimum = max(evaluate(scenario, levels).quality for levels in allowed)
        assert row.bound_is_optimum and row.upper_bound == pytest.approx(optimum)
        assert row.quality <= optimum + 1e-9
        held_back += optimum < solve(scenario).quality - 1e-9
    assert held_back


def test_the_public_table_keeps_its_columns():
    table = chargerplace.sweep("changes", np.array([2, 4]), study="changing", repeats=2, seed=7)
    assert " ".join(table) == "changes seed algorithm quality upper_bound bound_is_optimum share_of_bound"
    assert set(map(tuple, table.iloc[:, :3].to_numpy())) == set(itertools.product((2, 4), (7, 8), ("best", "iaa")))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"vary": "changes"}, "varies one of: devices"),
        ({"study": "flying"}, "no study 'flying'"),
        ({"size": "huge"}, "no size 'huge'"),
        ({"values": 50}, "must be a list"),
        ({"values": []}, "number of values"),
        ({"values": [50, "x"]}, "must be a number"),
        ({"values": [2.5]}, "whole number"),
        ({"repeats": 0}, "scenarios for each value"),
        ({"seed": -1}, "seed"),
    ],
)
def test_a_bad_sweep_is_refused_by_name(change, message):
    with pytest.raises(ScenarioError, match=message):
        chargerplace.sweep(**{"vary": "devices", "values": [50]} | change)
