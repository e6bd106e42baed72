"""Whether the visitor's tab is still connected. Streamlit has no public call for it, and no event when a tab goes."""

from collections.abc import Callable
from functools import partial

from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx


def presence() -> Callable[[], bool]:
    """A check for the tab whose page is being drawn, which any thread may call later. A reload counts as leaving."""
    context = get_script_run_ctx(suppress_warning=True)
    if context is None or not runtime.exists():
        return lambda: True
    return partial(runtime.get_instance().is_active_session, context.session_id)
