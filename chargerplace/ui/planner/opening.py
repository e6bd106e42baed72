"""The Open menu: a sample, a random scenario, an empty field or a file."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st

from chargerplace.files.documents import Opened, open_bytes, open_file
from chargerplace.files.samples import SAMPLES, sample_in_app
from chargerplace.planning.building import Building
from chargerplace.planning.document import Document
from chargerplace.scenario import editing
from chargerplace.scenario.generate import LAYOUTS, SIZES, generate
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.session import mark_example
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.floor.steps import POSITIONS
from chargerplace.ui.planner.menus import take_focus

_MENU = "open-menu"


def show_open_menu(workspace: Workspace) -> None:
    menu = st.popover("Open", icon=":material/folder_open:", key=_MENU, on_change="rerun", width="stretch")
    if not menu.open:
        return

    def opener(read: Callable[[], Opened]) -> Callable[[], None]:
        def action() -> None:
            workspace.open(read)
            st.session_state[_MENU] = False

        return action

    def add_storey() -> None:
        workspace.edit_building(Building.with_storey)
        st.session_state[_MENU] = False

    def example(document: Document) -> Opened:
        mark_example(document)
        return Opened(document)

    def fresh(make: Callable[[], Scenario]) -> Callable[[], None]:
        return opener(
            lambda: example(
                Document(
                    workspace.scenario, replace(workspace.settings, previous=None, max_changes=None)
                ).with_scenario(make())
            )
        )

    with menu.container(width=370):
        take_focus(_MENU)
        samples, random, file, recent = st.tabs(["Samples", "Random", "File", "Recent"])
        with samples.container(gap="xxsmall"):
            for name in SAMPLES:
                read = partial(sample_in_app, name)
                st.button(read().document.scenario.name, on_click=opener(read), width="stretch")
            st.caption("All samples are synthetic. Undo brings back what you had.")
            st.button(
                "Empty field",
                icon=":material/add:",
                on_click=opener(lambda: example(Document(editing.cleared(workspace.scenario)))),
                width="stretch",
            )
        with random:
            _generator(fresh)
        with file:
            widgets.upload(
                "Scenario or building file",
                "scenario-file",
                ["json"],
                lambda name, data: opener(lambda: open_bytes(data, name))(),
            )
            st.button("Add an empty storey to what is open", on_click=add_storey, width="stretch")
            st.page_link(POSITIONS, label="Plan my floor, from a list of positions", icon=":material/table:")
        with recent.container(gap="xxsmall"):
            earlier = st.session_state["autosave"].recent()
            for saved in earlier:
                label = text.markdown_safe(saved.label)
                st.button(label, key=saved.path.stem, on_click=opener(partial(open_file, saved.path)), width="stretch")
            rule = "Your own work is kept here, and a sample once you edit it."
            st.caption(rule if earlier else f"Nothing yet. {rule}")


def _generator(fresh: Callable[[Callable[[], Scenario]], Callable[[], None]]) -> None:
    layout = widgets.kept(
        st.selectbox,
        "Layout",
        "layout",
        "uniform",
        options=list(LAYOUTS),
        format_func=lambda name: f"{name.capitalize()}: {LAYOUTS[name].lower()}",
    )
    name = widgets.kept(st.selectbox, "Size", "size", "paper-small", options=list(SIZES))
    with st.container(horizontal=True, wrap=False):
        sites = widgets.kept(st.number_input, "Sites", f"sites-{name}", SIZES[name].sites)
        devices = widgets.kept(st.number_input, "Devices", f"devices-{name}", SIZES[name].devices)
        seed = widgets.kept(st.number_input, "Seed", "layout-seed", 0)
    size = replace(SIZES[name], sites=sites, devices=devices)
    st.button("Generate", type="primary", on_click=fresh(lambda: generate(size, layout, seed)))
