"""Take the model's constants from a data sheet, or from measurements."""

import streamlit as st

from chargerplace.ui.core.menu import PLANNER
from chargerplace.ui.core.shell import heading, page
from chargerplace.ui.hardware import models

with page("Hardware") as workspace:
    heading(
        "Use real hardware",
        "The model leaves out reflections, interference, antenna direction, height and exposure limits.",
    )
    sheet, readings, paper = st.container(key="stacked").tabs(
        ["From a data sheet", "From measurements", "The paper's constants"]
    )
    with sheet:
        models.show_data_sheet(workspace)
    with readings:
        models.show_fit(workspace)
    with paper:
        models.show_paper(workspace)
    st.page_link(PLANNER, label="Back to the Planner", icon=":material/arrow_back:")
