"""The links at the top of every page."""

from pathlib import PurePosixPath

import streamlit as st

FLOOR = "pages/Import.py"
PLANNER, COURSE, STEP_THROUGH = "app.py", "pages/Course.py", "pages/Step_through.py"
MENU = {
    PLANNER: "Planner",
    FLOOR: "Plan my floor",
    "pages/Compare.py": "Compare",
    "pages/Experiments.py": "Experiments",
    COURSE: "Course",
}
_PART_OF = {"Hardware": FLOOR, "Drawing": FLOOR, "Course": COURSE, "Step-through": COURSE}
"""The entry that a page without one of its own belongs to, by the page's title."""


def show_links() -> None:
    for path, label in MENU.items():
        st.page_link(path, label=label)
    if entry := _PART_OF.get(st.session_state.get("page", "")):
        _mark(entry)


def _mark(path: str) -> None:
    """Give this link the look that Streamlit gives only to the link of the open page."""
    link = f'.st-key-menu a[href$="{PurePosixPath(path).stem}"]'
    st.html(f"<style>{link} {{ background: rgba(151, 166, 195, 0.17); }} {link} p {{ font-weight: 600; }}</style>")
