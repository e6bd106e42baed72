"""The Planner. Start the app with `streamlit run app.py`."""

import streamlit as st

from chargerplace.ui.planner.building import show_building, show_scale_question
from chargerplace.ui.planner.constants import show_constants
from chargerplace.ui.planner.controls import show_controls
from chargerplace.ui.planner.field import show_field, take_gestures
from chargerplace.ui.planner.inspector import show_inspector
from chargerplace.ui.planner.opening import show_open_menu
from chargerplace.ui.planner.outcome import outcome_of
from chargerplace.ui.planner.results import show_explanations, show_headline
from chargerplace.ui.planner.saving import show_save_menu
from chargerplace.ui.planner.suggestions import show_suggestions
from chargerplace.ui.planner.tables import show_tables
from chargerplace.ui.shell import page

with page("Planner") as workspace:
    take_gestures(workspace)
    outcome = outcome_of(workspace)

    with st.container(key="planner"):
        controls = st.container(key="controls", gap="xsmall")
        with st.container(key="canvas"):
            show_field(workspace, outcome)
        with st.container(key="results", gap="xsmall"):
            show_headline(outcome)
            with st.container():
                show_scale_question(workspace)
                show_inspector(workspace, outcome.shown)
            show_explanations(workspace, outcome)

    with controls:
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            show_open_menu(workspace)
            show_save_menu(workspace, outcome)
        show_controls(workspace, outcome)
        show_building(workspace)
        show_suggestions(workspace)
        show_constants(workspace)

    show_tables(workspace, outcome.shown)
