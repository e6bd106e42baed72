"""Replay a greedy algorithm pick by pick."""

import streamlit as st

from chargerplace.ui.core.shell import heading, page
from chargerplace.ui.lessons import choices, player

with page("Step-through") as workspace:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        heading("Watch it choose", "Every step is the solver's own.")
        document = choices.ask_for_scenario(workspace, "step")
        settings = choices.ask_for_algorithm("step", document)
    player.show_player(workspace, document.scenario, settings)
