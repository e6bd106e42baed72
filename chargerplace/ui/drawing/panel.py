"""The drawing step: the file on the left, and on the right its layers or the field on which it is lined up."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from chargerplace.drawings.pdf import why_traced
from chargerplace.scenario import lining_up
from chargerplace.scenario.editing import Selection
from chargerplace.ui.core import components, text, widgets
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.drawing.layers import show_layers
from chargerplace.ui.drawing.laying import lay_picture
from chargerplace.ui.drawing.rooms import show_rooms
from chargerplace.ui.drawing.storeys import ask_for_page, offer_storey
from chargerplace.ui.drawing.upload import Upload, ask_for_file, current_upload, read, show_refusal
from chargerplace.ui.floor.devices import show_device_tools
from chargerplace.ui.floor.previews import unplanned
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
    upload = current_upload(workspace)
    with left:
        with st.container():
            show_scale_question(workspace)
            show_refusal()
        if upload and upload.choosing:
            _show_choosing(step, upload, right)
            return
        step.done = bool(workspace.sheet or workspace.scenario.walls)
        if step.done:
            _show_laid(workspace, upload)
        else:
            ask_for_file(workspace)
            text.note(
                "A DXF, or a PDF from a CAD program, gives walls and rooms.\n\n"
                "A scan or a picture lies under the plan. Its walls count once you have traced them."
            )
            show_device_tools(workspace)
    with right:
        plan, look = unplanned(workspace.scenario, editable=True)
        mount_field(workspace, plan, replace(look, rooms=True), _tools(workspace))


def _show_choosing(step: Step, upload: Upload, right: DeltaGenerator) -> None:
    """A page without lines leaves nothing to choose, and is laid at once."""
    step.pending = True
    with st.container():
        drawing = read(upload)
    if not drawing:
        step.action = "Use these walls", None
    elif drawing.page and why_traced(drawing):
        if not lay_picture(step.workspace, upload, drawing, drawing.page):
            upload.cancel()
        st.rerun()
    else:
        show_layers(step, upload, drawing, right)


def _tools(workspace: Workspace) -> list[str]:
    """The one that is needed next comes first."""
    if not workspace.sheet:
        return ["move", "device", "fill", "wall"]
    placed = len(workspace.scenario.devices) > 1
    first = "match" if placed else "scale" if workspace.sheet == "picture" else "move"
    return sorted(["move", "device", "fill", "wall", *LINING_UP], key=lambda tool: tool != first)


def _show_laid(workspace: Workspace, upload: Upload | None) -> None:
    laid = upload.laid_in(workspace.scenario) if upload else None
    if laid and laid.notes:
        text.note(" ".join(laid.notes))
    _show_advice(workspace)
    show_device_tools(workspace)
    if upload:
        offer_storey(workspace, upload)
    show_rooms(workspace)
    if upload:
        ask_for_page(workspace, upload)
    if upload and laid and laid.choice:
        label = "Change the walls or the scale" if laid.page else "Change the layers or the unit"
        widgets.button(label, lambda: upload.bring(laid.page.number if laid.page else 1), width="stretch")
    if not workspace.sheet:
        ask_for_file(workspace)
        return
    with st.expander(f"Adjust or replace the {workspace.sheet}", key="adjust-sheet"):
        show_sheet(workspace)
        ask_for_file(workspace)


def _show_advice(workspace: Workspace) -> None:
    if workspace.sheet == "picture":
        text.note("A picture has no scale or walls. Line it up with Match or Scale, then trace its walls with Wall.")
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
