"""The server's memory: what visitors leave behind is given back, and collecting it does not hold up an answer.

Streamlit keeps the session of a tab that has gone for a while, in case it reconnects. But it drops an expired one only
when another tab goes, so the sessions of a class that leaves together would stay.
"""

import asyncio
import ctypes
import gc
import sys
import time
from contextlib import suppress

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from chargerplace.ui.core import turns

_ROUND_SECONDS = 1.0
_LONGEST_DELAY_SECONDS = 600
"""A collection waits for a quiet moment, but not for ever."""


class _Housekeeper:
    """It works in the server's event loop, the only place where a session may be closed."""

    def __init__(self) -> None:
        self._last_seen: dict[str, float] = {}
        self._untidy_since: float | None = None
        self._is_on_duty = False

    def admit(self, session: str) -> None:
        self._last_seen[session] = time.monotonic()
        if not self._is_on_duty:
            self._is_on_duty = True
            self._go_round()

    def _go_round(self) -> None:
        asyncio.get_running_loop().call_later(_ROUND_SECONDS, self._go_round)
        server, now = runtime.get_instance(), time.monotonic()
        if self._untidy_since and (not turns.is_busy() or now - self._untidy_since > _LONGEST_DELAY_SECONDS):
            self._untidy_since = None
            tidy_up()
        # Just before the session expires: afterwards Streamlit no longer finds it, though it still holds it.
        kept = st.get_option("server.disconnectedSessionTTL") - 2 * _ROUND_SECONDS
        for session, seen in list(self._last_seen.items()):
            if server.is_active_session(session):
                self._last_seen[session] = now
            elif now - seen > kept:
                del self._last_seen[session]
                server.close_session(session)
                self._untidy_since = self._untidy_since or now


_housekeeper = _Housekeeper()


def clear_up_after_visitor() -> None:
    """Call this once in each session."""
    if (context := get_script_run_ctx(suppress_warning=True)) and runtime.exists():
        stopped = runtime.get_instance().stopped
        if isinstance(stopped, asyncio.Future):  # Under AppTest there is no server.
            stopped.get_loop().call_soon_threadsafe(_housekeeper.admit, context.session_id)


def tidy_up() -> None:
    """Collect all garbage now, and exempt what is left from Python's own collections.

    Those stop every thread, and would spend most of their time on the objects of the loaded libraries.
    """
    gc.unfreeze()
    gc.collect()
    gc.freeze()
    if sys.platform == "linux":
        with suppress(AttributeError):  # Only glibc has it. It keeps freed memory until it is asked.
            ctypes.CDLL(None).malloc_trim(0)
