"""The drawing step: the file on the left, and on the right its layers or the field on which it is lined up."""

import streamlit as st

from chargerplace.scenario import lining_up
from chargerplace.scenario.editing import Selection
from chargerplace.ui.core import components, text, widgets
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.drawing.layers import show_layers
from chargerplace.ui.drawing.upload import ask_for_file
from chargerplace.ui.floor.previews import show_floor, unplanned
from chargerplace.ui.floor.steps import Step
from chargerplace.ui.planner.building import show_scale_question, show_sheet
from chargerplace.ui.planner.field import KEY, LINING_UP, mount_field
from chargerplace.ui.planner.gestures import apply_gesture


def show_drawing(step: Step) -> None:
    workspace = step.workspace
    workspace.selection = Selection()  # Or Delete would remove what was selected in the Planner.
    components.receive(KEY, workspace, lambda gesture: apply_gesture(workspace, gesture))
    with st.container(key="drawing"):
        left, right = st.container(gap="xsmall"), st.container(gap="xsmall")
    with left:
        with st.container():
            show_scale_question(workspace)
        with st.container(gap="xsmall"):
            upload = ask_for_file(workspace)
        if upload and upload.drawing and upload.choosing:
            show_layers(step, upload, upload.drawing, right)
            return
        _show_advice(workspace)
        if upload and upload.drawing:
            widgets.button("Change the layers or the unit", lambda: setattr(upload, "choosing", True))
        show_sheet(workspace)
    step.done = bool(workspace.sheet or workspace.scenario.walls)
    with right:
        if workspace.sheet:
            alone = "scale" if workspace.sheet == "picture" else "picture"
            first = "match" if len(workspace.scenario.devices) > 1 else alone
            tools = [*sorted(LINING_UP, key=lambda tool: tool != first), "wall"]
            mount_field(workspace, *unplanned(workspace.scenario, editable=True), tools)
        else:
            show_floor(workspace.scenario, 520)


def _show_advice(workspace: Workspace) -> None:
    if workspace.sheet is None:
        text.note(
            "A DXF gives walls, which weaken the links that cross them.\n\n"
            "A PDF or a picture lies under the plan. Its walls count once you have traced them."
        )
    elif workspace.sheet == "picture":
        text.note("A picture comes without a scale or walls. Line it up, then trace its walls with the Wall tool.")
        titles = {name: f"{name}, {loss:g} dB" for name, loss in workspace.materials.items()}
        widgets.choice(
            "The next wall is made of",
            "traced-material",
            workspace.material,
            titles,
            lambda name: setattr(workspace, "material", name),
        )
    elif warning := lining_up.apart(workspace.scenario):
        text.note(f"{warning} Check its unit, and line it up.", "warning")
        widgets.button("Move it onto the devices", lambda: workspace.edit(lining_up.centred, refit=True))
