"""The links at the top of every page."""

import streamlit as st

PLANNER, COURSE, STEP_THROUGH = "app.py", "pages/Course.py", "pages/Step_through.py"
MENU = {
    PLANNER: "Planner",
    "pages/Import.py": "Plan my floor",
    "pages/Compare.py": "Compare",
    "pages/Experiments.py": "Experiments",
}
LESSONS = {COURSE: "Course"}


def show_links() -> None:
    for path, label in (MENU | LESSONS).items():
        st.page_link(path, label=label)
