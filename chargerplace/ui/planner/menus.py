"""What the Open and Save menus share."""

import json

import streamlit as st

from chargerplace.ui.core import components


def take_focus(menu: str) -> None:
    """Call this inside the open menu of this key. Its content arrives too late for Streamlit to focus it."""
    script = f"{{ const menu = {json.dumps(menu)};\n{components.static_text('focus.js')} }}"
    st.html(f'<span class="cp-focus"></span><script>{script}</script>', unsafe_allow_javascript=True)
