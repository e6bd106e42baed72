"""Every algorithm on the current scenario, and what another budget would buy."""

import streamlit as st

from chargerplace.ui.compare import algorithms, budget
from chargerplace.ui.core.shell import heading, page

with page("Compare") as workspace:
    heading("Is this the best we can do?", f"For the scenario in the Planner: {workspace.scenario.name}.")
    algorithms.require_something(workspace)
    table_tab, pair_tab, budget_tab = st.container(key="stacked").tabs(
        ["All algorithms", "Two plans side by side", "Budget"], key="compare", on_change="rerun"
    )
    if budget_tab.open:
        curve, target = budget_tab.columns([5, 2], gap="medium")
        with curve:
            budget.show_curve(workspace)
        with target:
            budget.show_least_budget(workspace)
    else:
        with table_tab if table_tab.open else pair_tab:
            if entries := algorithms.entries_of(workspace):
                (algorithms.show_table if table_tab.open else algorithms.show_pair)(entries)
