"""Independent tasks shared among the cores, in slices of time between which nothing runs."""

import os
import time
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from chargerplace.solvers.run import Run

STAGE = "Proving how good the plan is"
THREADS = min(4, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
"""The most that work on one proof, the caller's included."""

_SLICE_SECONDS = 0.05
_POOL = ThreadPoolExecutor(max(1, THREADS - 1), "chargerplace groups")
"""One for the whole process. A caller that finds it busy does all its tasks itself."""


class OutOfTime(Exception):
    """The run was stopped, or its time is up."""


class Crew:
    def __init__(self, run: Run) -> None:
        self._run, self._due = run, 0.0

    def check_in(self) -> None:
        """Report if a slice has passed, and raise `OutOfTime` if the run is over. No task runs meanwhile."""
        if time.monotonic() >= self._due:
            self._run.report(0.9, STAGE)
            self._due = time.monotonic() + _SLICE_SECONDS
        if not self._run.seconds_left():
            raise OutOfTime

    def each(self, task: Callable[[int], None], numbers: list[int]) -> None:
        """Do the task for each number, starting them in this order."""
        waiting = deque(numbers)

        def work() -> None:
            while True:
                try:
                    number = waiting.popleft()
                except IndexError:
                    return
                task(number)
                if time.monotonic() >= self._due:
                    return

        while waiting:
            self.check_in()
            others = [_POOL.submit(work) for _ in range(min(THREADS, len(waiting)) - 1)]
            try:
                work()
            finally:
                started = [other for other in others if not other.cancel()]
                wait(started)
            for other in started:
                other.result()
