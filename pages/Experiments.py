"""Run the paper's evaluation again."""

import streamlit as st

from chargerplace.ui import experiments
from chargerplace.ui.shell import heading, page

with page("Experiments"):
    heading(
        "Run the paper's evaluation again",
        "Vary one measure over seeded random scenarios, and hold each algorithm against the computed optimum.",
    )
    left, right = st.columns([1, 3], gap="medium")
    with left:
        experiments.ask_for_sweep()
    with right:
        experiments.show_results()
