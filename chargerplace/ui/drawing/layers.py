"""Choosing the layers of a DXF that are walls, what they are made of, and the drawing's real unit."""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from chargerplace.drawings.drawing import Drawing
from chargerplace.drawings.laying import traced
from chargerplace.drawings.size import UNITS, Size, familiar_unit, size_of
from chargerplace.drawings.walls import THICKEST, WallLayer
from chargerplace.scenario.lining_up import sheets_of
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import components, text, widgets
from chargerplace.ui.core.memo import memo
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.drawing.upload import Upload, finished, forget, refuse
from chargerplace.ui.floor.previews import layers_figure
from chargerplace.ui.floor.steps import Step
from chargerplace.ui.hardware.offer import ask_for_units

_CHART = "layers"


def show_layers(step: Step, upload: Upload, drawing: Drawing, right: DeltaGenerator) -> None:
    workspace, tag = step.workspace, f"dxf-{hash(upload.data):x}"
    status, step.pending = st.container(), True
    chosen = _ask_for_layers(workspace, drawing, tag)
    layers = tuple(_ask_for_material(workspace, drawing, k, tag) for k in chosen)
    size = memo("dxf-size", (tag, chosen), lambda: size_of(drawing, [one.name for one in layers] or None))
    size = replace(size, told_in=familiar_unit(workspace.scenario.units.length))
    unit = _ask_for_unit(drawing, size, tag)
    covers = "picture" in sheets_of(workspace.scenario)
    label = "Show the other layers faintly" + (", in place of the picture" if covers else "")
    faint = widgets.kept(st.checkbox, label, f"{tag}-backdrop-{covers}", not covers)
    thickest = widgets.kept(
        st.number_input,
        "Thickest wall, m",
        f"{tag}-thickest",
        THICKEST,
        step=0.1,
        format="%g",
        help="Lines up to this far apart are the two faces of one wall. A narrower opening is closed.",
    )
    scenario: Scenario | None = workspace.scenario
    if workspace.scenario.is_occupied and not workspace.scenario.units.knows("length"):
        scenario = ask_for_units(workspace.scenario, ["length"], "drawing")
    text.show(text.notes(drawing.notes))
    widgets.button("Cancel", lambda: setattr(upload, "choosing", False) if upload.laid_in else forget())
    with right:
        text.show(text.html("<b>{}</b>", upload.name), text.quiet("Click a line to take its layer, or to leave it."))
        units = unit or (size.plausible or UNITS)[0], size.told_in
        figure = memo("dxf-figure", (tag, chosen, units), lambda: layers_figure(drawing, chosen, *units))
        components.chart(_CHART, figure, 500, "The drawing's layers", clickable=True)
    label = "Use it without walls" if faint and not layers else "Use these walls"
    if not (scenario and unit and (layers or faint)):
        step.action, step.ready = (label, lambda: False), False
        return

    def ask() -> bool:
        refuse(None)
        upload.asked = layers, unit, faint, thickest
        st.rerun()

    if upload.asked == (layers, unit, faint, thickest):
        with status:
            _lay(workspace, scenario, upload, drawing, upload.asked)
    else:
        upload.asked, step.action = None, (label, ask)


def _ask_for_layers(workspace: Workspace, drawing: Drawing, tag: str) -> list[int]:
    name, likely = f"{tag}-layers", drawing.likely_walls()
    usual = [k for k, layer in enumerate(drawing.layers) if layer.name in likely]

    def toggle(picked: int) -> None:
        if picked in range(len(drawing.layers)):
            widgets.keep({name: sorted({*widgets.kept_value(name, usual)} ^ {picked})})

    components.receive(_CHART, workspace, lambda message: toggle(message["picked"]))
    short = [layer.short_name for layer in drawing.layers]
    titles = [one if short.count(one) == 1 else layer.name for one, layer in zip(short, drawing.layers, strict=True)]
    chosen: list[int] = widgets.kept_value(name, usual)
    widgets.bound(
        st.multiselect,
        "Layers that are walls",
        name,
        chosen,
        lambda new: widgets.keep({name: new}),
        options=range(len(titles)),
        format_func=titles.__getitem__,
        placeholder="Choose, or click the preview",
    )
    return chosen


def _ask_for_material(workspace: Workspace, drawing: Drawing, k: int, tag: str) -> WallLayer:
    layer, materials = drawing.layers[k], workspace.materials
    material = widgets.kept(
        st.selectbox,
        f"{text.markdown_safe(layer.short_name)} is made of",
        f"{tag}-material-{k}",
        workspace.material,
        options=list(materials),
        format_func=lambda name: f"{name}, {materials[name]:g} dB",
    )
    return WallLayer(layer.name, materials[material], material)


def _ask_for_unit(drawing: Drawing, size: Size, tag: str) -> str | None:
    """A stated unit that makes no building is not taken: it is a question."""
    titles = {
        unit: f"{unit}, which makes it {size.text(unit)}" for unit in (*size.plausible, *UNITS, drawing.unit) if unit
    }
    doubt = size.doubt(drawing.unit)
    unit = widgets.kept(
        st.selectbox,
        "The drawing is in",
        f"{tag}-unit",
        None if doubt else drawing.unit,
        options=list(titles),
        format_func=titles.get,
        placeholder="Choose its unit",
    )
    if unit is None:
        text.note(f"The file says {drawing.unit}. {doubt}" if drawing.unit else doubt, "warning")
    elif warning := size.doubt(unit):
        text.note(warning, "warning")
    return unit


def _lay(
    workspace: Workspace,
    scenario: Scenario,
    upload: Upload,
    drawing: Drawing,
    asked: tuple[tuple[WallLayer, ...], str, bool, float],
) -> None:
    """Other layers of a drawing that is already lined up come to lie where it does."""
    layers, unit, faint, thickest = asked
    found = finished(
        (upload.data, asked),
        "Finding the walls",
        lambda: traced(drawing, layers, unit, with_backdrop=faint, thickest=thickest),
        lambda: setattr(upload, "asked", None),
    )
    if found:
        where = scenario.drawing.to_field if scenario.drawing and upload.laid_in == unit else None
        if workspace.edit(lambda _: found.laid(scenario, where), refit=True):
            workspace.chosen_sheet, upload.laid_in, upload.choosing = "drawing", unit, False
        upload.asked = None
        st.rerun()
