"""The Planner. Start the app with `streamlit run app.py`."""

import streamlit as st

from chargerplace.ui.core import text
from chargerplace.ui.core.shell import page
from chargerplace.ui.planner.building import show_building, show_scale_question
from chargerplace.ui.planner.certainty import take_certainty
from chargerplace.ui.planner.changing import take_choice
from chargerplace.ui.planner.constants import show_constants
from chargerplace.ui.planner.controls import show_controls, show_goal, show_options
from chargerplace.ui.planner.inspector import show_inspector
from chargerplace.ui.planner.opening import show_open_menu
from chargerplace.ui.planner.placing import show_placing_status, take_placed
from chargerplace.ui.planner.results import show_explanations, show_progress
from chargerplace.ui.planner.saving import show_save_menu
from chargerplace.ui.planner.stage import show_stage
from chargerplace.ui.planner.storeys import show_building_result, show_storeys
from chargerplace.ui.planner.suggestions import show_proposal, show_suggestions
from chargerplace.ui.planner.tables import show_tables

with page("Planner") as workspace:
    take_placed(workspace)
    take_choice(workspace)
    take_certainty(workspace)
    text.unseen_heading("Planner", 1)
    with st.container(key="planner"):
        canvas, results, controls = (st.container(key=key, gap="xsmall") for key in ("canvas", "results", "controls"))
    with results.container(key="outcome", gap="xsmall"):
        text.unseen_heading("Result")
        headline, remarks = st.container(key="headline"), st.container(gap="xsmall")
    with canvas:
        outcome = show_stage(workspace, headline)

    with remarks:
        with st.container():
            show_progress(workspace, outcome)
            show_placing_status()
            show_building_result(workspace, outcome)
        with st.container():
            show_proposal(workspace)
            show_scale_question(workspace)
        with st.container(key="explanations", gap="xsmall"):
            show_explanations(workspace, outcome)
    with results:
        show_inspector(workspace, outcome.shown)

    with controls:
        text.unseen_heading("Settings")
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            show_open_menu(workspace)
            show_save_menu(workspace, outcome)
        show_storeys(workspace)
        show_goal(workspace)
        show_controls(workspace)
        show_building(workspace)
        show_suggestions(workspace)
        show_constants(workspace)
        show_options(workspace, outcome)

    with st.container(key="tables"):
        text.unseen_heading("Tables")
        show_tables(workspace, outcome)
