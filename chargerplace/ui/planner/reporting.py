"""The report, one click from the headline."""

import re

import streamlit as st

from chargerplace.planning.plan import Plan
from chargerplace.report.page import report_bytes


def report_button(plans: list[Plan] | None, name: str) -> None:
    """It is written when it is asked for, since most plans that are shown never go into one."""
    st.download_button(
        "Report",
        lambda: report_bytes(*plans or ()),
        f"{file_name(name) or 'scenario'}-report.html",
        "text/html",
        key="report-button",
        on_click="ignore",
        icon=":material/description:",
        disabled=plans is None,
    )


def file_name(name: str) -> str:
    return re.sub(r"\W+", "-", name).strip("-")[:60].lower()
