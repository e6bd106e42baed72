"""Three classes in a row, whose visitors edit the first sample beside a sweep. It reads /proc, so it needs Linux."""

import asyncio
import statistics
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AsyncExitStack
from pathlib import Path

import numpy as np

from benchmarks.measure import Row, Skipped
from tools.browser import free_port, server, streamlit_run
from tools.light_client import light_visit
from tools.processes import children, megabytes, seconds_used, threads
from tools.pupil import Pupil, start_long_sweep

_EVERY_SECONDS = 2.0
_TIMES_LONE = 10
_MEMORY_NOISE = 0.05
_SESSION_SECONDS = 10
"""How long Streamlit keeps the session of a tab that has gone. Its own two minutes would only lengthen the breaks."""


def run(visitors: int = 30, edits: int = 60, classes: int = 3) -> Iterator[Row]:
    if sys.platform != "linux":
        raise Skipped("it needs Linux")
    port, others = free_port(), set(children("self"))
    command = streamlit_run("app.py", f"--server.disconnectedSessionTTL={_SESSION_SECONDS}")
    with tempfile.TemporaryDirectory() as folder, server(Path(folder), command, port):
        (process,) = set(children("self")) - others
        alone, memory = asyncio.run(_lone_median(port, min(edits, 20))), [megabytes(process)]
        for number in range(classes):
            seeds = range(number * visitors, (number + 1) * visitors)
            what = f"Class {number + 1}, {visitors} visitors and a sweep"
            yield from asyncio.run(_lesson(port, process, Path(folder), seeds, edits, alone, what))
            memory.append(megabytes(process))
    yield Row(
        "Memory, with the workers",
        f"{memory[0]:.0f} MB before; after each class {', '.join(f'{one:.0f}' for one in memory[1:])} MB",
        f"no more than after the first, within {_MEMORY_NOISE:.0%}",
        max(memory[2:]) <= (1 + _MEMORY_NOISE) * memory[1],
    )


async def _lone_median(port: int, edits: int) -> float:
    """Of the second visitor. The first waits for what is loaded only once."""
    for count in (5, edits):
        async with light_visit(port) as client:
            lone = Pupil(client, 0)
            await lone.edit(count, _EVERY_SECONDS)
    return statistics.median(lone.waits)


async def _lesson(port: int, process: str, state: Path, seeds: range, edits: int, alone: float, what: str) -> list[Row]:
    async with AsyncExitStack() as room:
        teacher = await room.enter_async_context(light_visit(port, "Experiments"))
        await teacher.until(lambda: not teacher.progress)
        pupils = [Pupil(await room.enter_async_context(light_visit(port)), seed) for seed in seeds]
        await start_long_sweep(teacher)
        used, editing = seconds_used(process), asyncio.gather(*(one.edit(edits, _EVERY_SECONDS) for one in pupils))
        most_memory, most_threads = 0.0, 0
        while not (await asyncio.wait([editing], timeout=1))[0]:
            most_memory, most_threads = max(most_memory, megabytes(process)), max(most_threads, threads(process))
        editing.result()
        used, sweep = seconds_used(process) - used, teacher.progress
    await asyncio.sleep(_SESSION_SECONDS + 10)  # The sweep stops, and its workers exit.

    waits = [wait for one in pupils for wait in one.waits]
    pages = [wait for one in pupils for wait in one.page_waits]
    median, slow = np.percentile(waits, [50, 95])
    saved, total = sum(one.is_saved(state) for one in pupils), len(pupils) * edits
    wrong = sum(one.wrong_answers + len(one.client.failures) for one in pupils)
    return [
        Row(
            f"{what}: edits",
            f"{len(waits):,} of {total:,} answered; {saved} of {len(pupils)} files hold exactly their visitor's edits",
            "none lost",
            (len(waits), saved) == (total, len(pupils)),
        ),
        Row(f"{what}: answers with an error or another's work", str(wrong), "none", wrong == 0),
        Row(
            f"{what}: from an edit to its field",
            f"median {median * 1000:.0f} ms, 95% within {slow * 1000:.0f} ms: "
            f"{slow / alone:.1f} times a lone visitor's median of {alone * 1000:.0f} ms",
            f"at most {_TIMES_LONE} times, with the sweep still running",
            slow <= _TIMES_LONE * alone and bool(sweep),
        ),
        Row(
            f"{what}: load",
            f"{used / total * 1000:.0f} ms of the server's processor time an edit; at most {most_threads} threads and "
            f"{most_memory:.0f} MB; the whole page follows after a median of {statistics.median(pages):.1f} s; "
            f"{sum(one.unproven_answers for one in pupils):,} answers had a plan that was not proven yet; "
            f"the sweep was at: {sweep}",
        ),
    ]
