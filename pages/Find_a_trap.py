"""Search for a counterexample of your own."""

import streamlit as st

from chargerplace.ui.core.shell import heading, page
from chargerplace.ui.lessons import trap

with page("Find a trap") as workspace:
    heading(
        "Find your own counterexample",
        "From random fields of 5 sites and 10 devices, the search keeps moving points to make the algorithm look bad.",
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        trap.ask_for_search()
    trap.show_finding(workspace)
