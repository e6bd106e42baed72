"""Many visitors on one server: who gives way to whom, and that each keeps their own work."""

import asyncio
import math
import os
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack, contextmanager

import pytest
from joblib import Parallel, delayed

from chargerplace.planning.solving import Watch
from chargerplace.ui.core import jobs, turns
from chargerplace.ui.experiments import sweeps
from tools.browser import free_port, server, streamlit_run
from tools.light_client import light_visit
from tools.pupil import Pupil, start_long_sweep

TELLS_WHAT_IT_FREES = """
from chargerplace.ui.core.workspace import Workspace
from streamlit.web.cli import main
Workspace.__del__ = lambda self: print("workspace freed", flush=True)
main()
"""


@pytest.fixture(autouse=True)
def slots(monkeypatch):
    running = {}
    monkeypatch.setattr(jobs, "jobs", lambda: running)
    monkeypatch.setattr(turns, "_MOST_WAIT_SECONDS", math.inf)
    for name in ("_answers", "_pages"):
        monkeypatch.setattr(turns, name, turns._Runs())
    yield
    for job in running.values():
        job.watch.stop.set()
    assert all(job.done.wait(30) for job in running.values())


@contextmanager
def someone_editing():
    began, over = threading.Event(), threading.Event()
    thread = threading.Thread(target=lambda: (turns.note_answer("someone"), began.set(), over.wait()))
    thread.start()
    began.wait()
    try:
        yield
    finally:
        over.set()
        thread.join()


class Counting:
    """Endless work that reports nothing, as the inner parts of a curve or a sweep do."""

    def __init__(self, slot):
        self.steps, self.niceness = 0, None
        self.job = jobs.background(slot, "key", self.work, 0)

    def work(self, job):
        while not job.watch.quiet().stop.is_set():
            self.niceness = sys.platform == "linux" and os.getpriority(os.PRIO_PROCESS, threading.get_native_id())
            self.steps += 1
            time.sleep(0.001)

    def comes_to(self, moving):
        for _ in range(100):
            before = self.steps
            time.sleep(0.3)
            if (self.steps > before) == moving:
                return True
        return False


def test_pages_wait_longer_to_catch_up_only_while_a_crowd_is_editing(monkeypatch):
    monkeypatch.setattr(turns, "_last_edits", dict.fromkeys("abcd", math.inf))
    assert turns.rest_seconds() == 0.08
    turns._last_edits.update(dict.fromkeys(range(26), math.inf))
    assert turns.rest_seconds() == pytest.approx(3.9)
    turns._last_edits.update(dict.fromkeys(range(26), -math.inf))
    assert turns.rest_seconds() == 0.08


def test_a_young_job_runs_beside_edits():
    with someone_editing():
        assert Counting("plan").comes_to(moving=True)


def test_a_long_job_gives_way_to_edits_but_can_still_be_stopped(monkeypatch):
    monkeypatch.setattr(turns, "_YOUNG_SECONDS", 0)
    long = Counting("experiment")
    assert long.comes_to(moving=True)
    assert sys.platform != "linux" or long.niceness >= 5
    with someone_editing():
        assert long.comes_to(moving=False)
    assert long.comes_to(moving=True)
    with someone_editing():
        assert long.comes_to(moving=False) and not long.job.stopped
        long.job.watch.stop.set()
        assert long.job.done.wait(30)


def test_long_jobs_take_turns_and_endless_edits_do_not_starve_them(monkeypatch):
    monkeypatch.setattr(turns, "_YOUNG_SECONDS", 0)
    monkeypatch.setattr(turns, "_MOST_WAIT_SECONDS", 0.05)
    monkeypatch.setattr(turns, "_is_drawing", lambda: True)
    silent = jobs.background("silent", "key", lambda job: (job.watch.on_progress(0, ""), job.watch.stop.wait()), 0)
    crowd = [Counting(f"slot {k}") for k in range(3)]
    assert all(one.comes_to(moving=True) for one in crowd) and not silent.done.is_set()


def test_a_proof_runs_only_while_nothing_else_does():
    with someone_editing():
        proof = Counting("proof")
        assert proof.comes_to(moving=False) and proof.steps == 0
    assert proof.comes_to(moving=True)
    plan = Counting("plan")
    assert plan.comes_to(moving=True) and proof.comes_to(moving=False)
    jobs.cancel("plan")
    assert proof.comes_to(moving=True)


def test_only_so_many_jobs_start_at_once_and_a_stale_one_never_does(monkeypatch):
    monkeypatch.setattr(turns, "_starting", turns._Queue(1))
    monkeypatch.setattr(turns, "_START_SECONDS", math.inf)
    assert Counting("first").comes_to(moving=True)
    stale, waiting = Counting("stale"), Counting("waiting")
    jobs.cancel("stale")
    assert stale.job.done.wait(30) and waiting.comes_to(moving=False)
    assert (stale.steps, waiting.steps) == (0, 0)
    jobs.cancel("first")
    assert waiting.comes_to(moving=True)


@pytest.mark.skipif(not hasattr(os, "nice"), reason="this system has no niceness")
def test_the_workers_of_a_sweep_have_a_low_priority(monkeypatch):
    monkeypatch.setattr(sweeps, "run_sweep", lambda *_: Parallel(2)(delayed(os.nice)(0) for _ in range(4)))
    assert min(sweeps._run(sweeps._FIRST, 2, Watch())) >= turns.SPARE_NICENESS


@pytest.mark.slow
def test_a_small_class_keeps_its_own_edits_beside_a_sweep_and_is_cleared_up_after(tmp_path):
    port = free_port()

    def freed():
        return (tmp_path / "server.log").read_text().count("workspace freed")

    async def lesson():
        async with AsyncExitStack() as room:
            pupils = [Pupil(await room.enter_async_context(light_visit(port)), seed) for seed in range(4)]
            teacher = await room.enter_async_context(light_visit(port, "Experiments"))
            await start_long_sweep(teacher)
            await asyncio.gather(*(one.edit(5, 0.2) for one in pupils))
            assert "of 5,000" in teacher.progress
        for _ in range(300):
            if freed() >= 4:
                break
            await asyncio.sleep(0.2)
        return pupils

    arguments = streamlit_run("app.py", "--server.disconnectedSessionTTL=4")[3:]
    with server(tmp_path, [sys.executable, "-c", TELLS_WHAT_IT_FREES, *arguments], port):
        with ThreadPoolExecutor(1) as own:  # After a browser test, Playwright's event loop runs in this thread.
            pupils = own.submit(asyncio.run, lesson()).result()
        assert freed() >= 4  # Of five: a variable in Streamlit's main loop keeps the last one that it served.
    for one in pupils:
        assert (len(one.waits), one.wrong_answers, one.client.failures, one.is_saved(tmp_path)) == (5, 0, [], True)
    assert "Traceback" not in (tmp_path / "server.log").read_text()
