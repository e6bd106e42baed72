"""Who is on the server: a cap on the visitors, how many of them are editing, and how many are answered at once."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import streamlit as st

from chargerplace.basics import limits
from chargerplace.basics.locations import MAX_VISITORS_VARIABLE
from chargerplace.ui.core.presence import presence

_RETRY_SECONDS, _HELD_SECONDS = 2.0, 5.0
"""How often a waiting page asks again, and how long a place is held for a tab that may only be reloading."""
_FORGOTTEN_SECONDS = 3600
"""Until then, a tab that reconnects counts again. It is never turned away."""
_QUICK_REST_SECONDS, _REST_SECONDS_EACH = 0.08, 0.15
_FEW_EDITORS, _EDITING_SECONDS = 4, 30.0
"""An editor counts for longer than any answer takes, or a server that falls behind would think the crowd gone."""
_BEHIND_SECONDS, _MOST_WAIT_SECONDS = 0.05, 3.0

_lock, _answering = threading.Lock(), threading.BoundedSemaphore(2)
_last_seen: dict[tuple[str, Callable[[], bool]], float] = {}
"""For each tab that was let in: its visitor, and the check whether it is connected."""
_last_edits: dict[str, float] = {}


def admit(visitor: str) -> None:
    """Let a new tab in, or end its run with a page that waits for a place. All tabs of one browser count as one."""
    if not _take_place(visitor, presence()):
        st.title("chargerplace is full at the moment")
        st.write(
            "Sorry, this server already has as many visitors as it is set to take. Leave this page open: it will let "
            "you in when a place comes free. Your saved work is safe."
        )
        st.caption("Whoever runs the server can allow more, with `chargerplace app --max-visitors N`.")
        _wait_for_place(visitor)
        st.stop()


@st.fragment(run_every=_RETRY_SECONDS)
def _wait_for_place(visitor: str) -> None:
    with _lock:
        has_place = _has_place(visitor)
    if has_place:
        st.rerun()


def _take_place(visitor: str, is_present: Callable[[], bool]) -> bool:
    with _lock:
        if has_place := _has_place(visitor):
            _last_seen[visitor, is_present] = time.monotonic()
        return has_place


def _has_place(visitor: str) -> bool:
    now = time.monotonic()
    for (one, is_present), seen in list(_last_seen.items()):
        if is_present():
            _last_seen[one, is_present] = now
        elif now - seen > _FORGOTTEN_SECONDS:
            del _last_seen[one, is_present]
    present = {one for (one, _), seen in _last_seen.items() if now - seen <= _HELD_SECONDS}
    return visitor in present or len(present) < int(os.environ.get(MAX_VISITORS_VARIABLE, limits.VISITORS))


@contextmanager
def answering() -> Iterator[bool]:
    """Gestures are answered two at a time. All at once, each solve would outlast its wait and cost a whole page more.

    It tells whether the server is behind. One slow answer locks nobody out, since the others go ahead after a while.
    """
    asked = time.monotonic()
    acquired = _answering.acquire(timeout=_MOST_WAIT_SECONDS)
    try:
        yield time.monotonic() - asked > _BEHIND_SECONDS
    finally:
        if acquired:
            _answering.release()


def note_edit(session: str) -> None:
    with _lock:
        _last_edits[session] = time.monotonic()


def rest_seconds() -> float:
    """How long a hand must be still before the rest of its page catches up.

    A whole page costs more than the answer to a gesture. In a crowd each visitor waits in proportion to the number who
    are editing, which holds all their pages together to a fixed share of the processor.
    """
    with _lock:
        now = time.monotonic()
        for session in [session for session, at in _last_edits.items() if now - at > _EDITING_SECONDS]:
            del _last_edits[session]
        return max(_QUICK_REST_SECONDS, _REST_SECONDS_EACH * (len(_last_edits) - _FEW_EDITORS))
