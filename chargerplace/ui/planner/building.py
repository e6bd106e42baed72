"""The folded panel for a floor plan, walls and keep-out zones."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from chargerplace.basics import checks
from chargerplace.basics.wording import amount
from chargerplace.drawings.scales import distance_in
from chargerplace.scenario import lining_up, shapes
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.floor.devices import show_device_tools
from chargerplace.ui.floor.steps import DRAWING
from chargerplace.ui.planner.floor_level import show_floor_level


def show_building(workspace: Workspace) -> None:
    panel = st.expander("Floor plan and walls", key="building", on_change="rerun")
    if not panel.open:
        return
    with panel:
        st.caption("Draw with the Wall and Zone tools. Give shelves and counters a height.")
        _show_material(workspace)
        show_floor_level(workspace)
        label = "Change the drawing" if workspace.sheet else "Add a drawing or picture"
        st.page_link(DRAWING, label=label, icon=":material/map:")
        show_sheet(workspace)
        show_device_tools(workspace)


def show_sheet(workspace: Workspace) -> None:
    """What can be typed about the picture or the drawing."""
    scenario, sheet, picture = workspace.scenario, workspace.sheet, workspace.scenario.floor_plan
    if sheet is None:
        return
    if len(sheets := lining_up.sheets_of(scenario)) > 1:
        titles = {one: f"The {one}" for one in sheets}
        widgets.choice("Line up", "sheet", sheet, titles, lambda one: setattr(workspace, "chosen_sheet", one))
    st.caption("The Picture, Match and Scale tools line it up. Your points stay put.")
    corners = lining_up.outline_of(scenario, sheet)
    has_width = (corners[0] != corners[1]).any()
    turn = round(Placement.matching([(0, 0), (1, 0)], corners[:2]).turn_deg, 6) if has_width else 0

    def turn_to(degrees: float) -> None:
        middle = corners.mean(axis=0)
        workspace.edit(lambda s: lining_up.move_sheet(s, sheet, lining_up.about(middle, 1, degrees - turn)))

    def fade(percent: int) -> None:
        workspace.edit(lambda s: s.replace(floor_plan=s.floor_plan and replace(s.floor_plan, opacity=percent / 100)))

    widgets.number("Turned by, degrees", "turn", turn, turn_to, 15)
    if picture:
        widgets.bound(st.slider, "Opacity", "opacity", round(100 * picture.opacity), fade, max_value=100, format="%d%%")
    removed = lining_up.without_drawing if sheet == "drawing" else lambda s: s.replace(floor_plan=None)
    widgets.button(f"Remove the {sheet}", lambda: workspace.edit(removed))


def _show_material(workspace: Workspace) -> None:
    """What new walls are made of. A change to a material changes every wall that is made of it."""
    name, titles = workspace.material, {one: one for one in workspace.materials}

    def change(**values: float | None) -> None:
        chosen = tuple(k for k, wall in enumerate(workspace.scenario.walls) if wall.material == name)
        changed = shapes.set_shapes(workspace.scenario, "walls", chosen, **values)
        workspace.commit(workspace.document.with_scenario(changed))

    def set_loss(loss_db: float) -> None:
        change(loss_db=checks.number(loss_db, "The loss", 0, 1000))
        workspace.materials[name] = loss_db

    def set_height(height: float | None) -> None:
        change(height=height if height is None else checks.number(height, "A wall's height", 0))
        workspace.material_heights[name] = height

    widgets.choice("Material", "new-material", name, titles, lambda one: setattr(workspace, "material", one))
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        loss = workspace.materials[name]
        widgets.number("Loss, dB", f"material-{name}", loss, lambda db: workspace.attempt(lambda: set_loss(db)), 1)
        wall_height_input(workspace, f"material-height-{name}", [workspace.height_of(name)], set_height)


def wall_height_input(
    workspace: Workspace, name: str, heights: list[float | None], apply: Callable[[float | None], object]
) -> None:
    """For walls that have these heights. A blank is full height."""
    alike = len(set(heights)) == 1
    widgets.optional_number(
        text.with_unit("Height", workspace.scenario.units.length),
        name,
        heights[0] if alike else None,
        lambda read: workspace.attempt(lambda: apply(read())),
        placeholder="Full" if alike else "Various",
    )


def show_scale_question(workspace: Workspace) -> None:
    """After a distance has been marked on the floor plan, ask how long it really is."""
    marked, unit, sheet = workspace.marked_distance, workspace.scenario.units.length, workspace.sheet
    if marked is None or sheet is None:
        return

    def forget() -> None:
        workspace.marked_line = None

    def rescaled(current: Scenario) -> Scenario:
        real = distance_in(st.session_state[f"true-{marked}"], current.units.length)
        return lining_up.rescale(current, sheet, marked, real, everything=st.session_state["stretch"])

    def set_scale() -> None:
        if workspace.edit(rescaled, refit=True):
            forget()

    with st.container(border=True, gap="xsmall"):
        now = f"The line you marked is now {amount(marked, unit)} long."
        text.show(text.html("<b>Scale the floor plan</b>"), text.quiet(now))
        example = "3.5 m or 11' 6\"" if workspace.scenario.units.knows("length") else None
        st.text_input(text.with_unit("Its real length", unit), key=f"true-{marked}", placeholder=example)
        st.checkbox("Stretch points and walls with it", key="stretch", help="Only if you drew them on this picture.")
        with st.container(horizontal=True, gap="xsmall"):
            st.button("Set the scale", type="primary", on_click=set_scale)
            st.button("Cancel", on_click=forget)
