"""The Save menu: the scenario file, a share link, the report and the tables."""

import re
from collections.abc import Callable

import streamlit as st

from chargerplace.basics import limits
from chargerplace.drawings.export import plan_dxf
from chargerplace.files import exports, links
from chargerplace.files.documents import document_bytes
from chargerplace.report.page import report_bytes
from chargerplace.ui.core import jobs, text, widgets
from chargerplace.ui.core.memo import memo
from chargerplace.ui.core.session import LINK_PARAMETER
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.menus import take_focus
from chargerplace.ui.planner.outcome import Outcome

_MENU = "save-menu"


def show_save_menu(workspace: Workspace, outcome: Outcome) -> None:
    menu = st.popover("Save", icon=":material/download:", key=_MENU, on_change="rerun", width="stretch")
    if not menu.open:
        return
    document, plan = outcome.document, outcome.shown
    stem = re.sub(r"\W+", "-", document.scenario.name).strip("-")[:60].lower() or "scenario"

    def download(label: str, ending: str, content: Callable[[], bytes], *, ready: bool = True) -> None:
        st.download_button(label, content, stem + ending, on_click="ignore", disabled=not ready)

    with menu.container(width=400, gap="xsmall"):
        take_focus(_MENU)
        widgets.bound(
            st.text_input,
            "Name",
            "name",
            document.scenario.name,
            lambda name: workspace.edit(lambda scenario: scenario.replace(name=name)),
        )
        download(
            "Save the scenario file",
            ".json",
            lambda: document_bytes(document, workspace.finished_plan(document)),
        )

        st.markdown("**Share a link**")
        if packed := memo("link", document, lambda: links.pack(document)):
            st.code(f"{(st.context.url or '').rstrip('/')}/?{LINK_PARAMETER}={packed}", None)
            st.caption("It holds the scenario and settings, and opens for anyone who can reach this address.")
        else:
            text.note(
                f"This scenario is too large for a link of {limits.LINK_CHARACTERS:,} characters. "
                "Send the scenario file above instead."
            )

        st.markdown("**Export the plan**")
        if not outcome.final:
            st.caption("Exports are ready when the search has finished, or you stop it.")
        key = (document, plan.site_levels.tobytes(), plan.bound)
        if (
            outcome.final
            and (
                report := jobs.follow(
                    "report", job := jobs.background("report", key, lambda job: report_bytes(plan, job.watch))
                )
            )
            and not job.stopped
        ):
            st.download_button(
                "Report (HTML)", lambda: report, f"{stem}-report.html", type="primary", on_click="ignore"
            )
        with st.container(horizontal=True, gap="xsmall"):
            for label, ending, content in (
                ("Chargers (CSV)", "-chargers.csv", lambda: exports.csv_bytes(exports.tables_of(plan)["chargers"])),
                ("Devices (CSV)", "-devices.csv", lambda: exports.csv_bytes(exports.tables_of(plan)["devices"])),
                ("Both (xlsx)", "-plan.xlsx", lambda: exports.xlsx_bytes(exports.tables_of(plan))),
                ("Map (GeoJSON)", "-plan.geojson", lambda: exports.geojson_bytes(plan)),
                ("Drawing (DXF)", "-plan.dxf", lambda: plan_dxf(plan)),
            ):
                download(label, ending, content, ready=outcome.final)
        st.caption("For a picture, use the PNG and SVG buttons in the corner of any figure.")
