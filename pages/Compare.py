"""Every algorithm on the current scenario, and what another budget would buy."""

import streamlit as st

from chargerplace.ui import budget_panels, comparison
from chargerplace.ui.shell import heading, page

with page("Compare") as workspace:
    heading("Is this the best we can do?", f"For the scenario in the Planner: {workspace.scenario.name}.")
    comparison.require_something(workspace)
    algorithms, plans, budget = st.container(key="stacked").tabs(
        ["All algorithms", "Two plans side by side", "Budget"], key="compare", on_change="rerun"
    )
    if budget.open:
        curve, target = budget.columns([5, 2], gap="medium")
        with curve:
            budget_panels.show_curve(workspace)
        with target:
            budget_panels.show_least_budget(workspace)
    else:
        with algorithms if algorithms.open else plans:
            if entries := comparison.entries_of(workspace):
                (comparison.show_table if algorithms.open else comparison.show_pair)(entries)
