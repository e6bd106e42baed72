"""Whether the visitor's tab is still connected. Streamlit has no public call for it."""

import threading
from collections.abc import Callable
from functools import partial

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx


def presence() -> Callable[[], bool]:
    """A check for the tab whose page is being drawn, which any thread may call later. A reload counts as leaving."""
    context = get_script_run_ctx(suppress_warning=True)
    if context is None or not runtime.exists():
        return lambda: True
    return partial(runtime.get_instance().is_active_session, context.session_id)


@st.cache_resource(scope="session", show_spinner=False, on_release=threading.Timer.start)
def after_leaving(_action: Callable[[], object]) -> threading.Timer:
    """Act once this tab has been gone for too long to come back. Call it in each run, always with the same action.

    Streamlit releases a session's resources as its tab goes, but keeps its state until some later tab goes.
    """
    is_present = presence()
    timer = threading.Timer(st.get_option("server.disconnectedSessionTTL"), lambda: is_present() or _action())
    timer.daemon = True
    return timer
