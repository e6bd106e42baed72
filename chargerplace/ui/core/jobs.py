"""Long work in a thread, so that the page stays live. Work that an edit has made stale is stopped, never awaited.

Work also ends with its visitor. It then leaves its slot, so a page that does come back starts it afresh, and never
takes what was cut short for a result.
"""

import threading
import time
from collections.abc import Callable
from typing import Any, Generic, TypeVar

import streamlit as st

from chargerplace.basics.errors import ScenarioError
from chargerplace.planning.solving import Watch
from chargerplace.ui.core import text
from chargerplace.ui.core.presence import presence

T = TypeVar("T")
_POLL_SECONDS, _FEW_JOBS = 0.3, 4
_GRACE_SECONDS = 3.0
"""Work carries on through a drop of the connection that is shorter than this."""
_lock = threading.Lock()
_unfinished: set["Job[Any]"] = set()
"""Of all visitors."""


class Job(Generic[T]):
    def __init__(self, key: object, work: Callable[["Job[T]"], T]) -> None:
        self.key = key
        self.result: T | None = None
        """The latest result. The work may set it early, with `offer`."""
        self.error: Exception | None = None
        self.share, self.stage = 0.0, "Starting"
        self.watch = Watch(on_progress=self._report)
        self.done, self.started = threading.Event(), threading.Event()
        threading.Thread(target=self._run, args=(work,), daemon=True).start()

    @property
    def stopped(self) -> bool:
        return self.watch.stop.is_set()

    @property
    def ended(self) -> bool:
        """Whether there is no more to wait for. HiGHS can be slow to notice a stop, but its plan is already here."""
        return self.done.is_set() or (self.stopped and self.result is not None)

    def offer(self, result: T) -> None:
        self.result = result
        self.started.set()

    def _report(self, share: float, stage: str) -> None:
        self.share, self.stage = min(1.0, max(0.0, float(share))), stage

    def _run(self, work: Callable[["Job[T]"], T]) -> None:
        _unfinished.add(self)
        try:
            self.result = work(self)
        except Exception as error:  # It is shown, or raised again, by the page that waits for the job.
            self.error = error
        _unfinished.discard(self)
        self.done.set()
        self.started.set()


def jobs() -> dict[str, Job[Any]]:
    return st.session_state.setdefault("jobs", {})


def is_started(slot: str, key: object) -> bool:
    return slot in jobs() and jobs()[slot].key == key


def background(slot: str, key: object, work: Callable[[Job[T]], T], wait: float = 0.3) -> Job[T]:
    """The slot's job for this key, started now if need be. A new job gets `wait` seconds to finish unnoticed."""
    running, is_present = jobs(), presence()
    with _lock:
        job = running.get(slot)
        if job is not None and job.key == key:
            return job
        # Nothing here may ask Streamlit, which can end a run at any such call and would leave the job unwatched.
        if job is not None:
            del running[slot]
            job.watch.stop.set()
        job = running[slot] = Job(key, work)
    if not job.done.wait(wait):
        threading.Thread(target=_end_with_visitor, args=(running, slot, job, is_present), daemon=True).start()
    return job


def _end_with_visitor(running: dict[str, Job[Any]], slot: str, job: Job[Any], is_present: Callable[[], bool]) -> None:
    last_seen = time.monotonic()
    while not job.done.wait(_POLL_SECONDS) and not job.stopped:
        if is_present():
            last_seen = time.monotonic()
        elif time.monotonic() - last_seen > _GRACE_SECONDS:
            with _lock:
                if running.get(slot) is job:
                    del running[slot]
            job.watch.stop.set()


def cancel(slot: str) -> None:
    running = jobs()
    with _lock:
        if job := running.pop(slot, None):
            job.watch.stop.set()


def follow(slot: str, job: Job[T]) -> T | None:
    """The finished job's result. Until then this shows progress and a Stop button, and gives None."""
    done, result = job.done.is_set(), job.result
    show_status(slot, job, done, result)
    return result if done else None


def show_status(slot: str, job: Job[Any], done: bool, shown: object) -> None:
    """Progress, a refusal, or an offer to run again. `done` and `shown` are what the page has drawn of the job."""
    if not done:
        # Each look is a run of a script, so a crowd looks less often.
        st.fragment(_progress, run_every=_POLL_SECONDS * max(1, len(_unfinished) / _FEW_JOBS))(slot, job, shown)
    elif isinstance(job.error, ScenarioError):
        text.note(str(job.error), "error")
    elif job.error:
        raise job.error
    elif job.stopped:
        show_stopped(slot)


def show_stopped(slot: str, forget: Callable[[], None] = lambda: None) -> None:
    """Offer to run again. `forget` drops whatever was kept of the result."""

    def start_again() -> None:
        forget()
        cancel(slot)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Stopped early.", width="content")
        st.button("Run again", key=f"again-{slot}", on_click=start_again)


def _progress(slot: str, job: Job[Any], shown: object) -> None:
    if job.ended or jobs().get(slot) is not job or (shown is None and job.result is not None):
        st.rerun()
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.progress(job.share, "Stopping" if job.stopped else job.stage)
        st.button("Stop", key=f"stop-{slot}", on_click=job.watch.stop.set, disabled=job.stopped)
