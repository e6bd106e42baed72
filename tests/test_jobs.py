"""Background work ends with its visitor, and a sweep stops in the middle of a scenario."""

import threading

import pytest
from joblib import parallel_config

from chargerplace.analysis.experiments import sweeps
from chargerplace.analysis.experiments.sweeps import Sweep, run_sweep
from chargerplace.planning.solving import Watch
from chargerplace.scenario.generate import SIZES
from chargerplace.ui.core import jobs, presence


@pytest.fixture
def connected(monkeypatch):
    line, slots = threading.Event(), {}
    line.set()
    monkeypatch.setattr(jobs, "presence", lambda: line.is_set)
    monkeypatch.setattr(jobs, "jobs", lambda: slots)
    yield line
    for slot in list(slots):
        jobs.cancel(slot)


def endless():
    return jobs.background("slot", "key", lambda job: job.watch.stop.wait(), wait=0)


def test_what_follows_a_leaving_waits_for_the_session_to_expire_and_spares_a_tab_that_is_back(connected, monkeypatch):
    monkeypatch.setattr(presence, "presence", lambda: connected.is_set)
    done = []
    timer = presence.after_leaving.__wrapped__(lambda: done.append(True))
    assert (timer.interval, timer.is_alive(), timer.function(), done) == (120, False, True, [])
    connected.clear()
    timer.function()
    assert done == [True]


def test_work_ends_with_its_visitor_and_starts_afresh_on_their_return(connected, monkeypatch):
    monkeypatch.setattr(jobs, "_GRACE_SECONDS", 0)
    first = endless()
    assert not first.done.wait(0.7)
    connected.clear()
    assert first.done.wait(30)
    connected.set()
    assert not endless().stopped


def test_work_carries_on_through_a_short_drop(connected, monkeypatch):
    monkeypatch.setattr(jobs, "_GRACE_SECONDS", 60)
    first = endless()
    connected.clear()
    assert not first.done.wait(0.7)
    assert endless() is first


def test_a_stop_by_the_user_is_remembered_through_a_drop(connected, monkeypatch):
    monkeypatch.setattr(jobs, "_GRACE_SECONDS", 0)
    winding_down = threading.Event()
    first = jobs.background("slot", "key", lambda job: winding_down.wait(), wait=0)
    first.watch.stop.set()
    connected.clear()
    assert not first.done.wait(0.7)
    winding_down.set()
    assert endless() is first


@pytest.mark.parametrize(("backend", "workers"), [("loky", 1), ("loky", 2), ("threading", 2)])
def test_a_stop_reaches_the_workers_and_no_run_that_it_cut_short_counts(backend, workers):
    stop = threading.Event()
    with parallel_config(backend):
        results = run_sweep(Sweep(SIZES["campus"], "devices", (4_000,)), workers, Watch(stop, lambda *_: stop.set()))
    assert results.empty


def test_a_stopped_sweep_keeps_the_scenarios_that_had_finished(monkeypatch):
    sweep, real = Sweep(SIZES["paper-small"], "devices", (50,), 4), sweeps.solve_with
    whole = run_sweep(sweep, 1)

    def stopping(scenario, settings, reach, watch):
        if (settings.seed, settings.algorithm) == (2, "random"):
            watch.stop.set()
        return real(scenario, settings, reach, watch)

    monkeypatch.setattr(sweeps, "solve_with", stopping)
    assert run_sweep(sweep, 1).equals(whole[whole["seed"] < 2])
