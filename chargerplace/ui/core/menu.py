"""The links at the top of every page."""

import streamlit as st

PLANNER = "app.py"
MENU = {
    PLANNER: "Planner",
    "pages/Import.py": "Import",
    "pages/Compare.py": "Compare",
    "pages/Experiments.py": "Experiments",
}
LESSONS = {
    "pages/Counterexamples.py": "Counterexamples",
    "pages/Step_through.py": "Step-through",
    "pages/Why_greedy_works.py": "Why greedy works",
    "pages/Find_a_trap.py": "Find a trap",
}


def show_links() -> None:
    for path, label in (MENU | LESSONS).items():
        if path == next(iter(LESSONS)):
            st.html('<span class="cp-group">Lessons</span>', width="content")
        st.page_link(path, label=label)
