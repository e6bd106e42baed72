"""Replay a greedy algorithm pick by pick."""

import streamlit as st

from chargerplace.ui.core.shell import heading, page
from chargerplace.ui.lessons import choices, player

choices.follow_link()
with page("Step-through") as workspace:
    choices.bare_if_embedded()
    with st.container(key="step-choices", horizontal=True, vertical_alignment="bottom", wrap=False):
        heading("Step-through", "Watch an algorithm choose. Every step is the solver's own.")
        playing = choices.ask(workspace)
    player.show_player(workspace, playing)
