"""Many visitors on one server: the cap, and that each keeps their own work."""

import asyncio
import math
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import AsyncExitStack

import pytest
from joblib import Parallel, delayed

from chargerplace.basics.locations import MAX_VISITORS_VARIABLE
from chargerplace.planning.solving import Watch
from chargerplace.ui.core import visitors
from chargerplace.ui.experiments import sweeps
from tools.browser import free_port, server
from tools.light_client import light_visit
from tools.pupil import Pupil, start_long_sweep


def test_pages_wait_longer_to_catch_up_only_while_a_crowd_is_editing(monkeypatch):
    monkeypatch.setattr(visitors, "_last_edits", dict.fromkeys("abcd", math.inf))
    assert visitors.rest_seconds() == 0.08
    visitors._last_edits.update(dict.fromkeys(range(26), math.inf))
    assert visitors.rest_seconds() == pytest.approx(3.9)
    visitors._last_edits.update(dict.fromkeys(range(26), -math.inf))
    assert visitors.rest_seconds() == 0.08


def test_a_place_is_one_browsers_and_is_held_through_a_reload(monkeypatch):
    monkeypatch.setenv(MAX_VISITORS_VARIABLE, "2")
    monkeypatch.setattr(visitors, "_last_seen", {})
    connected = {"ann", "ann again", "bob", "cy"}

    def enters(tab):
        return visitors._take_place(tab.split()[0], lambda: tab in connected)

    assert [enters(tab) for tab in ("ann", "bob", "cy", "ann again")] == [True, True, False, True]
    connected -= {"ann", "bob"}
    monkeypatch.setattr(visitors, "_HELD_SECONDS", math.inf)
    assert not enters("cy")
    monkeypatch.setattr(visitors, "_HELD_SECONDS", 0)
    assert [enters(tab) for tab in ("cy", "bob")] == [True, False]


@pytest.mark.skipif(not hasattr(os, "nice"), reason="this system has no niceness")
def test_the_workers_of_a_sweep_have_a_low_priority(monkeypatch):
    monkeypatch.setattr(sweeps, "run_sweep", lambda *_: Parallel(2)(delayed(os.nice)(0) for _ in range(4)))
    assert min(sweeps._run(sweeps._FIRST, 2, Watch())) >= 10


@pytest.mark.slow
def test_a_small_class_keeps_its_own_edits_beside_a_sweep_and_a_latecomer_waits_for_a_place(tmp_path):
    port = free_port()

    async def lesson():
        async with AsyncExitStack() as room:
            pupils = [Pupil(await room.enter_async_context(light_visit(port)), seed) for seed in range(3)]
            async with light_visit(port, "Experiments") as teacher:
                await start_long_sweep(teacher)
                late = await room.enter_async_context(light_visit(port))
                await asyncio.gather(*(one.edit(5, 0.2) for one in pupils))
                assert "of 5,000" in teacher.progress and not late.field
            await late.until(lambda: late.field)
        return pupils

    command = [sys.executable, "-m", "chargerplace", "app", "--no-browser", "--max-visitors=4", "--port"]
    # After a browser test, Playwright's event loop runs in this thread.
    with server(tmp_path, command, port), ThreadPoolExecutor(1) as own:
        pupils = own.submit(asyncio.run, lesson()).result()
        assert "Traceback" not in (tmp_path / "server.log").read_text()
    for one in pupils:
        assert (len(one.waits), one.wrong_answers, one.client.failures, one.is_saved(tmp_path)) == (5, 0, [], True)
