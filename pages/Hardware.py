"""Take the model's constants from a data sheet, or from measurements."""

import streamlit as st

from chargerplace.ui import hardware
from chargerplace.ui.shell import PLANNER, heading, page

with page("Hardware") as workspace:
    heading(
        "Use real hardware",
        "The model leaves out reflections, interference, antenna direction, height and exposure limits.",
    )
    sheet, readings, paper = st.container(key="stacked").tabs(
        ["From a data sheet", "From measurements", "The paper's constants"]
    )
    with sheet:
        hardware.show_data_sheet(workspace)
    with readings:
        hardware.show_fit(workspace)
    with paper:
        hardware.show_paper(workspace)
    st.page_link(PLANNER, label="Back to the Planner", icon=":material/arrow_back:")
