"""Diminishing returns, and the guarantee that follows from them."""

import streamlit as st

from chargerplace.ui.core.shell import heading, page
from chargerplace.ui.lessons import choices, returns

with page("Why greedy works") as workspace:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        heading(
            "Why greedy works",
            "GPA takes the largest gain with one level for all. At equal costs, that is safe.",
        )
        scenario = choices.ask_for_scenario(workspace, "why").scenario
        level = choices.ask_for_level("why", scenario, (scenario.model.max_level + 1) // 2)
    if course := returns.course_of(scenario, level):
        first, second = st.container(key="stacked").tabs(["1 · Returns diminish", "2 · So greedy gets close"])
        with first:
            returns.show_returns(course, level)
        with second:
            returns.show_guarantee(course)
