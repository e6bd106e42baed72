"""The Save menu: the scenario file, a share link, the report and the tables."""

from collections.abc import Callable

import streamlit as st

from chargerplace.analysis.explaining.tables import Columns
from chargerplace.basics import limits
from chargerplace.drawings.export import plan_dxf
from chargerplace.files import exports, links
from chargerplace.files.documents import building_bytes, document_bytes
from chargerplace.planning.building import Building
from chargerplace.planning.plan import Plan
from chargerplace.report.page import report_bytes
from chargerplace.ui.core import jobs, text, widgets
from chargerplace.ui.core.memo import memo
from chargerplace.ui.core.session import LINK_PARAMETER
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.menus import take_focus
from chargerplace.ui.planner.outcome import Outcome
from chargerplace.ui.planner.reporting import file_name

_MENU = "save-menu"


def show_save_menu(workspace: Workspace, outcome: Outcome) -> None:
    menu = st.popover("Save", icon=":material/download:", key=_MENU, on_change="rerun", width="stretch")
    if not menu.open:
        return
    building, document = workspace.building, outcome.document
    several, stem = len(building.storeys) > 1, file_name(document.scenario.name) or "scenario"
    storey = f"-{file_name(document.scenario.storey)}" if several else ""

    def download(label: str, ending: str, content: Callable[[], bytes], *, ready: bool = True) -> None:
        st.download_button(label, content, stem + ending, on_click="ignore", disabled=not ready)

    with menu.container(width=400, gap="xsmall"):
        take_focus(_MENU)
        name = document.scenario.name
        widgets.bound(st.text_input, "Name", "name", name, lambda new: workspace.edit(lambda s: s.replace(name=new)))
        with st.container(horizontal=True, gap="xsmall"):
            if several:
                download("Save the building", ".json", lambda: building_bytes(building, workspace.finished_plans()))
            download(
                "Save this storey alone" if several else "Save the scenario file",
                f"{storey}.json",
                lambda: document_bytes(document, workspace.finished_plan(document)),
            )

        st.markdown("**Share a link**")
        if packed := memo("link", building, lambda: links.pack(building)):
            st.code(f"{(st.context.url or '').rstrip('/')}/?{LINK_PARAMETER}={packed}", None)
            st.caption("It holds the scenario and settings, and opens for anyone who can reach this address.")
        else:
            text.note(
                f"This scenario is too large for a link of {limits.LINK_CHARACTERS:,} characters. "
                "Send the file above instead."
            )

        st.markdown("**Export the plan**")
        if plans := outcome.storeys or []:
            _report_button(building, plans, f"{stem}-report.html")
        else:
            st.caption("Exports are ready when the search has finished, or you stop it.")
        keys = "Without this, the headings are fixed keys for programs, and the units stand in the last columns."
        titled = widgets.kept(st.toggle, "Headings in words, with units", "titled", True, help=keys)

        def tables() -> dict[str, Columns]:
            plain = exports.building_tables(plans)
            return exports.with_headings(plain, document.scenario) if titled else plain

        drawing = "This storey" if several else "Drawing"
        with st.container(horizontal=True, gap="xsmall"):
            for label, ending, content in (
                ("Chargers (CSV)", "-chargers.csv", lambda: exports.csv_bytes(tables()["chargers"])),
                ("Devices (CSV)", "-devices.csv", lambda: exports.csv_bytes(tables()["devices"])),
                ("Both (xlsx)", "-plan.xlsx", lambda: exports.xlsx_bytes(tables())),
                ("Map (GeoJSON)", "-plan.geojson", lambda: exports.geojson_bytes(*plans)),
                (f"{drawing} (DXF)", f"{storey}-plan.dxf", lambda: plan_dxf(outcome.shown)),
            ):
                download(label, ending, content, ready=bool(plans))
        st.caption("For a picture, use the PNG and SVG buttons in the corner of any figure.")


def _report_button(building: Building, plans: list[Plan], name: str) -> None:
    """A large report takes long, so it is written in the background while the menu is open."""
    key = (building, [(plan.site_levels.tobytes(), plan.bound) for plan in plans])
    job = jobs.background("report", key, lambda job: report_bytes(*plans, watch=job.watch))
    if (report := jobs.follow("report", job)) and not job.stopped:
        st.download_button("Report (HTML)", lambda: report, name, type="primary", on_click="ignore")
