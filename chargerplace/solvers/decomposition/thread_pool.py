"""A thread pool whose work ends with the run."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor

from chargerplace.solvers.run import THREAD_NAME, Run

THREADS = min(4, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)


class OutOfTime(Exception):
    """The run was stopped, or its time is up."""


class ThreadPool(ThreadPoolExecutor):
    def __init__(self, run: Run) -> None:
        super().__init__(THREADS, THREAD_NAME)
        self._run = run

    def __exit__(self, *_: object) -> None:
        """Without waiting, since a task may be compiling for seconds, and Ctrl+C must get through."""
        self.shutdown(wait=False, cancel_futures=True)

    def checkpoint(self) -> None:
        """Report progress, and raise `OutOfTime` if the run is over."""
        self._run.report(0.9, "Proving how good the plan is")
        if not self._run.seconds_left():
            raise OutOfTime

    def each(self, task: Callable[[int], None], numbers: Iterable[int]) -> None:
        """Do the task for each number, starting them in this order."""
        for _ in self.map(task, numbers):
            self.checkpoint()
