"""Who may use the processor now. All visitors share one interpreter, and it runs one thread at a time.

In order: answers to gestures and young jobs, then the rest of a page, then jobs that have run long, then spare work.
Work that never looks up cannot lock the others out: a turn ends by the clock, and an answer with its thread.
"""

import math
import os
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from joblib import cpu_count

CORES: int = cpu_count()
_YOUNG_SECONDS = 0.5
_STARTING_AT_ONCE, _START_SECONDS = 2 * CORES, 0.2
_LONG_AT_ONCE = max(1, CORES - 1)
_TURN_SECONDS = 0.1
_MOST_WAIT_SECONDS = 1.0
"""After this long, a page or a long job goes ahead of the answers, so that a busy class starves neither."""
_QUICK_REST_SECONDS, _REST_SECONDS_EACH = 0.08, 0.15
_FEW_EDITORS, _EDITING_SECONDS = 4, 5.0
_QUIET_SECONDS = 0.25
_POLL_SECONDS = 0.01
_LONG_NICENESS, SPARE_NICENESS = 5, 10
"""Mild, since a thread that the system holds back may be holding the interpreter lock."""

_lock = threading.Lock()


class _Runs:
    """Runs of a page or a part of one. Streamlit gives each a thread, which ends with it."""

    def __init__(self) -> None:
        self._began: dict[threading.Thread, float] = {}
        self.last_seen = 0.0

    def join(self) -> None:
        with _lock:
            self._began[threading.current_thread()] = self.last_seen = time.monotonic()
        self.any()

    def leave(self) -> None:
        with _lock:
            self._began.pop(threading.current_thread(), None)

    def any(self) -> bool:
        with _lock:
            now = time.monotonic()
            self._began = {t: at for t, at in self._began.items() if t.is_alive() and now - at < _MOST_WAIT_SECONDS}
            if self._began:
                self.last_seen = now
            return bool(self._began)


class _Queue:
    """Seats that are given out in the order of asking, each for a fixed time at most."""

    def __init__(self, seats: int) -> None:
        self._seats = seats
        self._waiting: deque[object] = deque()
        self._ends: dict[object, float] = {}
        self.last_given = 0.0

    def take(self, who: object, seconds: float, may: Callable[[], bool], gives_up: Callable[[], bool]) -> bool:
        """Wait for a seat, and for `may`. The threads of one job share its seat."""
        ticket, poll = object(), _POLL_SECONDS
        with _lock:
            self._waiting.append(ticket)
        try:
            while not (may() and self._seat(who, ticket, seconds)):
                if gives_up():
                    return False
                time.sleep(poll)
                with _lock:  # Those far back look less often, since each look takes time from an answer.
                    poll = _POLL_SECONDS * min(10, 1 + self._waiting.index(ticket))
            return True
        finally:
            with _lock:
                self._waiting.remove(ticket)

    def release(self, who: object) -> None:
        with _lock:
            self._ends.pop(who, None)

    def _seat(self, who: object, ticket: object, seconds: float) -> bool:
        with _lock:
            now = time.monotonic()
            self._ends = {one: end for one, end in self._ends.items() if end > now}
            if who not in self._ends and self._waiting.index(ticket) < self._seats - len(self._ends):
                self._ends[who], self.last_given = now + seconds, now
            return who in self._ends


_answers, _pages = _Runs(), _Runs()
_starting, _long, _spare, _catching_up = _Queue(_STARTING_AT_ONCE), _Queue(_LONG_AT_ONCE), _Queue(1), _Queue(1)
_spare_begun = _Queue(2)
"""The spare jobs that hold memory and threads. The others have not begun."""
_last_edits: dict[str, float] = {}
_at_work: set["Claim"] = set()


def note_answer(visitor: str) -> None:
    """This thread answers a gesture."""
    _answers.join()
    with _lock:
        _last_edits[visitor] = time.monotonic()


def rest_seconds() -> float:
    """How long a hand must be still before the rest of its page catches up.

    A whole page costs more than an answer. In a crowd each visitor waits in proportion to the number who are editing,
    which holds all their pages together to a fixed share of the processor.
    """
    with _lock:
        now = time.monotonic()
        for visitor in [visitor for visitor, at in _last_edits.items() if now - at > _EDITING_SECONDS]:
            del _last_edits[visitor]
        return max(_QUICK_REST_SECONDS, _REST_SECONDS_EACH * (len(_last_edits) - _FEW_EDITORS))


def note_page() -> None:
    """This thread draws a whole page."""
    _answers.leave()
    _pages.join()


def wait_to_catch_up() -> None:
    """Before a page is drawn again whose field is already right. Such pages go one by one, between the answers."""
    _answers.leave()
    _pages.leave()
    deadline = time.monotonic() + _MOST_WAIT_SECONDS
    _catching_up.take(object(), _POLL_SECONDS, lambda: not _is_drawing(), lambda: time.monotonic() > deadline)
    _pages.join()


def is_busy() -> bool:
    """Whether someone waits for a page or a job, or did a moment ago."""
    recently = time.monotonic() - max(_answers.last_seen, _pages.last_seen) < _QUIET_SECONDS
    return _is_drawing() or recently or bool(_at_work)


def _is_drawing() -> bool:
    return _answers.any() or _pages.any()


def crowding() -> float:
    """1 while few jobs are under way, and in proportion to their number beyond that."""
    return max(1.0, len(_at_work) / _STARTING_AT_ONCE)


class Claim:
    """One job's claim on the processor. A `spare` job gets only what nobody else wants.

    Any other is young until it has used some processor time. The clock would not do: on a crowded server it would
    age the very jobs that the answers are waiting for.
    """

    def __init__(self, stopped: Callable[[], bool], *, spare: bool) -> None:
        self._stopped, self._is_spare = stopped, spare
        self._free_until = self._used = 0.0
        self._thread = threading.local()

    @contextmanager
    def admitted(self) -> Iterator[bool]:
        """In the job's own new thread, wait until it may begin. It gives False if it is stopped while it waits."""
        try:
            if self._is_spare:
                admitted = _spare_begun.take(self, math.inf, _is_quiet, self._stopped)
                lower_priority(SPARE_NICENESS)
            else:
                _at_work.add(self)
                admitted = _starting.take(self, _START_SECONDS, lambda: True, self._stopped)
            self._thread.used, self._free_until = 0.0, time.monotonic() + _TURN_SECONDS
            yield admitted
        finally:
            _at_work.discard(self)
            for queue in (_starting, _long, _spare, _spare_begun):
                queue.release(self)

    @property
    def is_due(self) -> bool:
        """Whether its turn is over. Unlike reading the processor time, this needs no call to the system."""
        return time.monotonic() >= self._free_until

    def give_way(self) -> None:
        """Wait for the job's next turn, if it has to. Any of its threads may call this. A stop ends the wait."""
        if self._is_spare:
            lower_priority(SPARE_NICENESS)
            _spare.take(self, _TURN_SECONDS, _is_quiet, self._stopped)
        elif not self._is_young():
            lower_priority(_LONG_NICENESS)
            _long.take(self, _TURN_SECONDS, _long_work_may_go, self._stopped)
        self._free_until = time.monotonic() + _TURN_SECONDS

    def _is_young(self) -> bool:
        now = time.thread_time()
        self._used += now - getattr(self._thread, "used", now)
        self._thread.used = now
        return self._used < _YOUNG_SECONDS


def _is_quiet() -> bool:
    return not is_busy()


def _long_work_may_go() -> bool:
    return not _is_drawing() or time.monotonic() - _long.last_given > _MOST_WAIT_SECONDS


def lower_priority(niceness: int) -> None:
    """For this thread, and those that it starts. Only Linux has a priority for each thread."""
    if sys.platform == "linux":
        with suppress(OSError):  # It is lower already, or the system does not allow it.
            thread = threading.get_native_id()
            os.setpriority(os.PRIO_PROCESS, thread, max(niceness, os.getpriority(os.PRIO_PROCESS, thread)))


def lower_worker_priority() -> None:
    """For a process that does nothing but long work."""
    if sys.platform == "linux":
        lower_priority(SPARE_NICENESS)
    elif hasattr(os, "nice"):
        os.nice(SPARE_NICENESS)
