"""The folded panel for a floor plan, walls and keep-out zones."""

import streamlit as st

from chargerplace.basics import checks, limits
from chargerplace.basics.wording import amount
from chargerplace.files import images
from chargerplace.scenario import editing
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.workspace import Workspace


def show_building(workspace: Workspace) -> None:
    panel = st.expander("Floor plan and walls", key="building", on_change="rerun")
    if not panel.open:
        return
    with panel:
        st.caption("Draw with the Wall and Zone tools beside the field.")
        name = workspace.material
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            titles = {one: one for one in workspace.materials}
            widgets.choice("Material", "new-material", name, titles, lambda one: setattr(workspace, "material", one))
            widgets.number(
                "Loss, dB",
                f"material-{name}",
                workspace.materials[name],
                lambda db: _set_loss(workspace, name, db),
                1,
                width=75,
            )
        if workspace.scenario.floor_plan is None:

            def place(_: str, data: bytes) -> None:
                workspace.edit(lambda scenario: editing.with_floor_plan(scenario, *images.prepared(data)), refit=True)

            widgets.upload("Floor plan picture", "floor-plan", ["png", "jpg", "jpeg"], place, limits.IMAGE_BYTES)
        else:
            st.caption("To scale the floor plan, mark a known distance with the Scale tool.")
            widgets.button(
                "Remove the floor plan",
                lambda: workspace.edit(lambda scenario: scenario.replace(floor_plan=None)),
            )


def _set_loss(workspace: Workspace, material: str, loss_db: float) -> None:
    """Change a material, and with it every wall that is made of it."""
    walls = tuple(k for k, wall in enumerate(workspace.scenario.walls) if wall.material == material)
    if workspace.edit(
        lambda s: editing.set_shapes(s, "walls", walls, loss_db=checks.number(loss_db, "The loss", 0, 1000))
    ):
        workspace.materials[material] = loss_db


def show_scale_question(workspace: Workspace) -> None:
    """After a distance has been marked on the floor plan, ask how long it really is."""
    marked, scenario = workspace.marked_distance, workspace.scenario
    if marked is None:
        return
    with st.container(border=True, gap="xsmall"):
        text.show(
            text.html("<b>Scale the floor plan</b>"),
            text.quiet(f"The line you marked is now {amount(marked, scenario.units.length)} long."),
        )
        st.number_input(
            text.with_unit("Its real length", scenario.units.length), value=None, format="%g", key=f"true-{marked}"
        )
        st.checkbox("Stretch points and walls with it", key="stretch", help="Only if you drew them on this picture.")

        def finish(apply: bool) -> None:
            real = st.session_state[f"true-{marked}"] or 0.0
            if not apply or workspace.edit(
                lambda s: editing.rescale(s, marked, real, everything=st.session_state["stretch"]), refit=True
            ):
                workspace.marked_line = None

        with st.container(horizontal=True, gap="xsmall"):
            st.button("Set the scale", type="primary", on_click=finish, args=(True,))
            st.button("Cancel", on_click=finish, args=(False,))
