"""Run the paper's evaluation again."""

import streamlit as st

from chargerplace.ui.core.shell import heading, page
from chargerplace.ui.experiments import sweeps

with page("Experiments"):
    heading(
        "Run the paper's evaluation again",
        "Vary one measure over seeded random scenarios, and hold each algorithm against the computed optimum.",
    )
    left, right = st.columns([1, 3], gap="medium")
    with left:
        sweeps.ask_for_sweep()
    with right:
        sweeps.show_results()
