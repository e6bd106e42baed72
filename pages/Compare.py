"""Every algorithm on the current scenario, and what another budget would buy."""

import streamlit as st

from chargerplace.ui.compare import algorithms, budget, spending
from chargerplace.ui.core.shell import heading, page

with page("Compare") as workspace:
    covers = workspace.settings.covers
    title = "What does each charger buy?" if covers else "Is this the best we can do?"
    heading(title, f"For the scenario in the Planner: {workspace.scenario.name}.")
    algorithms.require_something(workspace)
    if covers:
        spending.show_spending(workspace)
    else:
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
