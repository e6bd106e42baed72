"""Thirty visitors edit the first sample at once, while another runs a sweep. It reads /proc, so it needs Linux."""

import asyncio
import statistics
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AsyncExitStack
from pathlib import Path

import numpy as np
import streamlit as st

from benchmarks.measure import Row, Skipped
from tools.browser import free_port, server
from tools.light_client import light_visit
from tools.processes import children, megabytes, seconds_used, threads
from tools.pupil import Pupil, start_long_sweep

_EVERY_SECONDS = 2.0
_TIMES_LONE = 5
_MEMORY_KEPT = 1.15


def run(visitors: int = 30, edits: int = 60) -> Iterator[Row]:
    if sys.platform != "linux":
        raise Skipped("it needs Linux")
    port, others = free_port(), set(children("self"))
    with tempfile.TemporaryDirectory() as folder, server(Path(folder), port=port):
        (process,) = set(children("self")) - others
        rows = asyncio.run(_lesson(port, process, Path(folder), visitors, edits))
    yield from rows


async def _lesson(port: int, process: str, state: Path, visitors: int, edits: int) -> list[Row]:
    async with AsyncExitStack() as room:
        # What is loaded once, for the first visitor of each page, is neither the class's time nor its memory.
        await Pupil(await room.enter_async_context(light_visit(port)), visitors).edit(5, _EVERY_SECONDS)
        teacher = await room.enter_async_context(light_visit(port, "Experiments"))
        await teacher.until(lambda: not teacher.progress)
        lone = Pupil(await room.enter_async_context(light_visit(port)), visitors + 1)
        await lone.edit(min(edits, 20), _EVERY_SECONDS)
        before = megabytes(process)

        pupils = [Pupil(await room.enter_async_context(light_visit(port)), seed) for seed in range(visitors)]
        await start_long_sweep(teacher)
        used, editing = seconds_used(process), asyncio.gather(*(one.edit(edits, _EVERY_SECONDS) for one in pupils))
        most_memory, most_threads = before, 0
        while not (await asyncio.wait([editing], timeout=1))[0]:
            most_memory, most_threads = max(most_memory, megabytes(process)), max(most_threads, threads(process))
        editing.result()
        used, sweep = seconds_used(process) - used, teacher.progress

    await asyncio.sleep(st.get_option("server.disconnectedSessionTTL") + 15)
    after, own = megabytes(process), megabytes(process, workers=False)

    waits, pages = ([wait for one in pupils for wait in getattr(one, name)] for name in ("waits", "page_waits"))
    alone, (median, slow) = statistics.median(lone.waits), np.percentile(waits, [50, 95])
    saved, total = sum(one.is_saved(state) for one in pupils), visitors * edits
    wrong = sum(one.wrong_answers + len(one.client.failures) for one in pupils)
    what = f"{visitors} visitors and a sweep"
    return [
        Row(
            f"{what}: edits",
            f"{len(waits):,} of {total:,} answered; {saved} of {visitors} files hold exactly their visitor's edits",
            "none lost",
            (len(waits), saved) == (total, visitors),
        ),
        Row(f"{what}: answers with an error or another's work", str(wrong), "none", wrong == 0),
        Row(
            f"{what}: from an edit to its field",
            f"median {median * 1000:.0f} ms, 95% within {slow * 1000:.0f} ms: "
            f"{slow / alone:.1f} times a lone visitor's median of {alone * 1000:.0f} ms",
            f"at most {_TIMES_LONE} times",
            bool(slow <= _TIMES_LONE * alone),
        ),
        Row(
            f"{what}: until the whole page has caught up",
            f"median {statistics.median(pages):.2f} s, 95% within {np.percentile(pages, 95):.2f} s; "
            f"alone {statistics.median(lone.page_waits):.2f} s",
        ),
        Row(
            f"{what}: load",
            f"{used / total * 1000:.0f} ms of the server's processor time an edit; at most {most_threads} threads; "
            f"the sweep was at: {sweep}",
        ),
        Row(
            f"{what}: memory, with the workers",
            f"{before:.0f} MB before, {most_memory:.0f} MB at most, {after:.0f} MB once the sessions have expired, "
            f"of which {after - own:.0f} MB are joblib's helper processes",
            f"at most {_MEMORY_KEPT} times that before",
            after <= _MEMORY_KEPT * before,
        ),
    ]
