"""The Open menu: a sample, a random scenario, an empty field or a file."""

from dataclasses import replace
from functools import partial

import streamlit as st

from chargerplace.files.documents import Opened, open_bytes, open_file
from chargerplace.files.samples import SAMPLES, sample_in_app
from chargerplace.planning.building import Building
from chargerplace.planning.document import Document
from chargerplace.scenario import editing
from chargerplace.scenario.generate import LAYOUTS, SIZES, generate
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.session import mark_example
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.floor.steps import POSITIONS
from chargerplace.ui.planner.menus import closing, take_focus

_MENU = "open-menu"


def show_open_menu(workspace: Workspace) -> None:
    menu = st.popover("Open", icon=":material/folder_open:", key=_MENU, on_change="rerun", width="stretch")
    if not menu.open:
        return
    show = closing(_MENU, workspace.open)

    def empty() -> Opened:
        return _example(Document(editing.cleared(workspace.scenario)))

    with menu.container(width=370):
        take_focus(_MENU)
        samples, random, file, recent = st.tabs(["Samples", "Random", "File", "Recent"])
        with samples.container(gap="xxsmall"):
            for name in SAMPLES:
                read = partial(sample_in_app, name)
                st.button(read().document.scenario.name, on_click=show, args=(read,), width="stretch")
            st.caption("All samples are synthetic. Undo brings back what you had.")
            st.button("Empty field", icon=":material/add:", on_click=show, args=(empty,), width="stretch")
        with random:
            _generator(workspace)
        with file:
            label = "Scenario or building file"
            widgets.upload(label, "scenario-file", ["json"], lambda name, data: show(lambda: open_bytes(data, name)))
            add_storey = closing(_MENU, lambda: workspace.edit_building(Building.with_storey))
            st.button("Add an empty storey to what is open", on_click=add_storey, width="stretch")
            st.page_link(POSITIONS, label="Plan my floor, from a list of positions", icon=":material/table:")
        with recent.container(gap="xxsmall"):
            earlier = st.session_state["autosave"].recent()
            for saved in earlier:
                label, read = text.markdown_safe(saved.label), partial(open_file, saved.path)
                st.button(label, key=saved.path.stem, on_click=show, args=(read,), width="stretch")
            rule = "Your own work is kept here, and a sample once you edit it."
            st.caption(rule if earlier else f"Nothing yet. {rule}")


def _example(document: Document) -> Opened:
    mark_example(document)
    return Opened(document)


def _generator(workspace: Workspace) -> None:
    titles = {name: f"{name.capitalize()}: {words.lower()}" for name, words in LAYOUTS.items()}
    layout = widgets.kept(st.selectbox, "Layout", "layout", "uniform", options=list(titles), format_func=titles.get)
    name = widgets.kept(st.selectbox, "Size", "size", "paper-small", options=list(SIZES))
    with st.container(horizontal=True, wrap=False):
        sites = widgets.kept(st.number_input, "Sites", f"sites-{name}", SIZES[name].sites)
        devices = widgets.kept(st.number_input, "Devices", f"devices-{name}", SIZES[name].devices)
        seed = widgets.kept(st.number_input, "Seed", "layout-seed", 0)

    def generated() -> Opened:
        scenario = generate(replace(SIZES[name], sites=sites, devices=devices), layout, seed)
        settings = replace(workspace.settings, previous=None, max_changes=None)
        return _example(Document(workspace.scenario, settings).with_scenario(scenario))

    st.button("Generate", type="primary", on_click=closing(_MENU, workspace.open), args=(generated,))
