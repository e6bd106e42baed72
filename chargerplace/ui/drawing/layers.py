"""Choosing the layers of a DXF or the styles of a PDF that are walls, and what they are made of."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError
from chargerplace.drawings.drawing import Drawing, Layer, PdfPage
from chargerplace.drawings.dxf_text import CODE_PAGES
from chargerplace.drawings.guess import Guess, guess_walls
from chargerplace.drawings.laying import Choice, devices_in_metres
from chargerplace.drawings.scales import metres_in
from chargerplace.drawings.size import familiar_unit, likely_metres, metres_of
from chargerplace.drawings.walls import WallLayer
from chargerplace.scenario.lining_up import sheets_of
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import components, text, widgets
from chargerplace.ui.core.memo import memo
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.drawing.laying import lay_picture, lay_walls
from chargerplace.ui.drawing.preview import corners_of, layers_figure, measuring
from chargerplace.ui.drawing.sizing import ask_for_size, scale_of, unit_of
from chargerplace.ui.drawing.storeys import ask_for_page
from chargerplace.ui.drawing.upload import Upload, finished, refuse
from chargerplace.ui.floor.steps import Step
from chargerplace.ui.hardware.units import ask_for_units

_CHART = "layers"


def show_layers(step: Step, upload: Upload, drawing: Drawing, right: DeltaGenerator) -> None:
    workspace, status = step.workspace, st.container()
    scale, unit = scale_of(upload, drawing), unit_of(upload)
    metres = memo("drawing-metres", (drawing, scale, unit), lambda: likely_metres(drawing, scale, unit))
    with status:
        guess = _guess(workspace, upload, drawing, metres)
    components.receive(_CHART, workspace, lambda message: _clicked(upload, drawing, guess, message["picked"]))
    chosen, told_in = _chosen(upload, drawing, guess), familiar_unit(workspace.scenario.units.length)
    ask_for_page(workspace, upload)
    size = ask_for_size(upload, drawing, chosen, told_in)
    _ask_for_layers(upload, drawing, guess, chosen)
    layers = [_ask_for_material(workspace, upload, drawing.layer(name), told_in) for name in chosen]
    if any(one and one.material == workspace.material for one in layers):
        text.show(text.quiet(f"{workspace.material} is assumed until you change it. Heavier walls need more chargers."))
    scenario: Scenario | None = workspace.scenario
    if workspace.scenario.is_occupied and not workspace.scenario.units.knows("length"):
        scenario = ask_for_units(workspace.scenario, ["length"], "drawing")
    text.show(text.notes(drawing.notes))
    thickest, faint = _ask_for_more(workspace, upload, drawing)
    widgets.button("Cancel", upload.cancel)
    with right:
        _show_preview(upload, drawing, chosen, told_in if scale else "", metres / metres_of(told_in))

    label = "Use it without walls" if guess and faint and not layers else "Use these walls"
    if guess and (page := drawing.page) and not layers and not size:
        step.action = "Use it as a picture", lambda: _take_picture(workspace, upload, drawing, page)
    elif not (guess and scenario and size and all(layers) and (layers or faint)):
        step.action = label, None
    elif upload.asked == (choice := Choice(tuple(filter(None, layers)), *size, thickest, faint)):
        with status:
            lay_walls(workspace, upload, drawing, choice, scenario)
    else:
        upload.withdraw()
        step.action = label, lambda: _ask(upload, choice)


def _take_picture(workspace: Workspace, upload: Upload, drawing: Drawing, page: PdfPage) -> bool:
    lay_picture(workspace, upload, drawing, page)
    st.rerun()


def _ask(upload: Upload, choice: Choice) -> bool:
    refuse(None)
    upload.asked = choice
    st.rerun()


def _guess(workspace: Workspace, upload: Upload, drawing: Drawing, metres: float) -> Guess | None:
    """None while it is being made. What the user has chosen needs none."""
    if (own := _own_choice(upload, drawing)) is not None:
        return Guess(tuple(own))
    if (key := (drawing, metres)) not in upload.guesses:
        devices = devices_in_metres(workspace.scenario)[: 0 if upload.as_new_storey else None]

        def stop() -> None:
            upload.guesses[key] = Guess(drawing.likely_walls())

        if guess := finished(key, "Looking for the walls", lambda: guess_walls(drawing, metres, devices), stop):
            upload.guesses[key] = guess
    return upload.guesses.get(key)


def _own_choice(upload: Upload, drawing: Drawing) -> list[str] | None:
    """It holds for the file's other pages too, if they have those styles."""
    names, there = widgets.kept_value(f"{upload.tag}-layers", None), {layer.name for layer in drawing.layers}
    return names if names is not None and there.issuperset(names) else None


def _chosen(upload: Upload, drawing: Drawing, guess: Guess | None) -> list[str]:
    own = _own_choice(upload, drawing)
    return own if own is not None else list(guess.layers if guess else ())


def _clicked(upload: Upload, drawing: Drawing, guess: Guess | None, picked: int) -> None:
    if upload.corners is not None:
        corners = _corners(drawing)
        if picked in range(len(corners)) and (corner := tuple(corners[picked].tolist())) not in upload.corners:
            upload.corners = [*upload.corners, corner] if len(upload.corners) == 1 else [corner]
    elif picked in range(len(drawing.layers)):
        chosen, name = _chosen(upload, drawing, guess), drawing.layers[picked].name
        toggled = [one for one in chosen if one != name] if name in chosen else [*chosen, name]
        widgets.keep({f"{upload.tag}-layers": toggled})


def _corners(drawing: Drawing) -> Floats:
    return memo("drawing-corners", drawing, lambda: corners_of(drawing))


def _ask_for_layers(upload: Upload, drawing: Drawing, guess: Guess | None, chosen: list[str]) -> None:
    short = [layer.short_name for layer in drawing.layers]
    titles = {one.name: one.short_name if short.count(one.short_name) == 1 else one.name for one in drawing.layers}
    widgets.bound(
        st.multiselect,
        f"{drawing.layer_noun.capitalize()}s that are walls",
        f"{upload.tag}-layers-{upload.page}",
        chosen,
        lambda new: widgets.keep({f"{upload.tag}-layers": new}),
        options=list(titles),
        format_func=titles.get,
        placeholder="Choose, or click the preview",
    )
    if guess and _own_choice(upload, drawing) is None:
        if guess.doubt:
            text.note(f"{guess.doubt} Are the coloured lines the walls? Click a line to change that.", "warning")
        text.show(*map(text.quiet, guess.notes))


def _ask_for_material(workspace: Workspace, upload: Upload, layer: Layer, unit: str) -> WallLayer | None:
    """None while its height cannot be read."""
    materials, name = workspace.materials, f"{upload.tag}-{hash(layer.name):x}"
    title = layer.name if upload.kind == "pdf" else text.markdown_safe(layer.short_name)
    with st.container(horizontal=True, wrap=False, gap="xsmall", vertical_alignment="bottom"):
        material = widgets.kept(
            st.selectbox,
            f"{title} is made of",
            f"{name}-material",
            workspace.material,
            options=list(materials),
            format_func=lambda one: f"{one}, {materials[one]:g} dB",
        )
        height = widgets.kept(st.text_input, f"Height, {unit}", f"{name}-height", "", placeholder="Full", width=80)
    try:
        return WallLayer(layer.name, materials[material], material, metres_in(height, unit) if height.strip() else None)
    except ScenarioError as error:
        text.note(str(error), "error")
        return None


def _ask_for_more(workspace: Workspace, upload: Upload, drawing: Drawing) -> tuple[float | None, bool]:
    """The thickest wall, and whether there is a backdrop."""

    def decode(code_page: str) -> None:
        upload.encoding, upload.drawing = code_page or None, None

    covers = "picture" in sheets_of(workspace.scenario) and not drawing.page
    label = "Show the page under the walls" if drawing.page else "Show the other layers faintly"
    with st.expander("More"):
        label += ", in place of the picture" if covers else ""
        faint = widgets.kept(st.checkbox, label, f"{upload.tag}-backdrop-{covers}", not covers)
        typed = widgets.kept(
            st.text_input,
            "Thickest wall, m",
            f"{upload.tag}-thickest",
            "",
            placeholder="As drawn",
            help="Lines up to this far apart are the two faces of one wall. A narrower opening is closed.",
        )
        if not drawing.page:
            widgets.choice("Its text is", "code-page", upload.encoding or "", {"": "As stated"} | CODE_PAGES, decode)
    return metres_in(typed) if typed.strip() else None, faint


def _show_preview(upload: Upload, drawing: Drawing, chosen: list[str], unit: str, by: float) -> None:
    picture = components.floor_plan_url(Scenario(floor_plan=drawing.page.picture)) if drawing.page else None
    noun, key = drawing.layer_noun, (drawing, chosen, unit, by)
    figure = memo("drawing-figure", key, lambda: layers_figure(drawing, chosen, unit, by, picture))
    advice = f"The coloured lines become walls. Click a line to take its {noun}, or to leave it."
    if upload.corners is not None:
        figure = measuring(figure, _corners(drawing) * by, [(x * by, y * by) for x, y in upload.corners])
        advice = "Click the two ends of a distance that you know. A click goes to the nearest end of a line."
    text.show(text.html('<p class="cp-quiet"><b>{}:</b> {}</p>', upload.name, advice))
    components.chart(_CHART, figure, 530, f"The drawing's {noun}s", clickable=True)
