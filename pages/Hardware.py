"""Take the model's constants from a data sheet, or from measurements."""

import streamlit as st

from chargerplace.ui.core.menu import PLANNER
from chargerplace.ui.core.shell import heading, page
from chargerplace.ui.hardware.readings import show_fit
from chargerplace.ui.hardware.sheet import show_data_sheet, show_paper

with page("Hardware") as workspace:
    heading(
        "Use real hardware",
        "Your positions, demands and budget stay as they are. The model is converted to their units.",
    )
    sheet, readings, paper = st.container(key="stacked").tabs(
        ["From a data sheet", "From measurements", "The paper's constants"]
    )
    with sheet:
        show_data_sheet(workspace)
    with readings:
        show_fit(workspace)
    with paper:
        show_paper(workspace)
    st.page_link(PLANNER, label="Back to the Planner", icon=":material/arrow_back:")
