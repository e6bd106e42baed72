"""What the menus share."""

import json
from collections.abc import Callable

import streamlit as st

from chargerplace.ui.core import components


def take_focus(menu: str) -> None:
    """Call this inside the open menu of this key. Its content arrives too late for Streamlit to focus it."""
    script = f"{{ const menu = {json.dumps(menu)};\n{components.static_text('focus.js')} }}"
    st.html(f'<span class="cp-focus"></span><script>{script}</script>', unsafe_allow_javascript=True)


def closing(menu: str, action: Callable[..., object]) -> Callable[..., None]:
    """A callback that also closes the menu of this key."""

    def callback(*args: object) -> None:
        action(*args)
        st.session_state[menu] = False

    return callback
