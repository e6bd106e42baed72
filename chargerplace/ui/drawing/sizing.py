"""How large the drawing really is: a DXF's unit, or a sheet's scale."""

import math
from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from chargerplace.basics.errors import ScenarioError
from chargerplace.drawings.drawing import Drawing
from chargerplace.drawings.scales import metres_in, scale_in, scale_question, scale_text, stated_scales
from chargerplace.drawings.size import UNITS, Size, size_of
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.memo import memo
from chargerplace.ui.drawing.upload import Upload, refuse


def scale_of(upload: Upload, drawing: Drawing) -> float | None:
    """As it is typed so far. A sheet's scale may be unknown."""
    try:
        return scale_in(widgets.kept_value(_scale_name(upload), _usual_scale(upload, drawing)))
    except ScenarioError:
        return None


def unit_of(upload: Upload) -> str | None:
    """A DXF's unit, if the user has chosen one."""
    return widgets.kept_value(f"{upload.tag}-unit", None)


def ask_for_size(upload: Upload, drawing: Drawing, layers: Sequence[str], told_in: str) -> tuple[str, float] | None:
    """The unit and the scale, once they are settled."""
    scale = scale_of(upload, drawing)
    size = memo("drawing-size", (drawing, layers, scale), lambda: size_of(drawing.enlarged(scale or 1), layers or None))
    size = replace(size, told_in=told_in)
    if drawing.on_paper:
        _ask_for_scale(upload, drawing, size)
    unit = drawing.unit if drawing.page else _ask_for_unit(upload, drawing, size)
    return (unit, scale) if unit and scale else None


def _scale_name(upload: Upload) -> str:
    return f"{upload.tag}-scale-{upload.page}"


def _stated(drawing: Drawing) -> list[float]:
    return memo("drawing-scales", drawing, lambda: stated_scales(drawing))


def _usual_scale(upload: Upload, drawing: Drawing) -> str:
    """The one that the sheet states, or without any, that of the page before."""
    if not drawing.page:
        return scale_text(1)
    earlier = [laid.choice.scale for laid in upload.laid if laid.choice]
    scales = _stated(drawing) or earlier[-1:]
    return scale_text(scales[0]) if len(scales) == 1 else ""


def _ask_for_scale(upload: Upload, drawing: Drawing, size: Size) -> None:
    name, usual = _scale_name(upload), _usual_scale(upload, drawing)
    with st.container(horizontal=True, wrap=False, gap="xsmall", vertical_alignment="bottom"):
        typed = widgets.kept(st.text_input, "Scale", name, usual, placeholder="1:100 or 1/4\" = 1'")
        if drawing.page and upload.corners is None:
            widgets.button("Measure", lambda: setattr(upload, "corners", []))
        elif drawing.page:
            widgets.button("Stop measuring", lambda: setattr(upload, "corners", None))
    if upload.corners is not None:
        _ask_for_distance(upload, upload.corners, size.told_in)
    elif not typed.strip():
        text.note(f"{scale_question(_stated(drawing))} Type the scale, or measure a distance that you know.", "warning")
    else:
        _show_size(drawing, typed, size)


def _show_size(drawing: Drawing, typed: str, size: Size) -> None:
    try:
        is_stated = [scale_text(scale_in(typed))] == list(map(scale_text, _stated(drawing)))
    except ScenarioError as error:
        text.note(str(error), "error")
        return
    if drawing.page and (doubt := size.scale_doubt()):
        text.note(doubt, "warning")
    elif drawing.page:
        template = '<p class="cp-quiet">{}Check it: the walls measure <b style="white-space:nowrap">{}</b>.</p>'
        text.show(text.html(template, "Read from the sheet. " if is_stated else "", size.text("m")))


def _ask_for_distance(upload: Upload, corners: Sequence[Sequence[float]], unit: str) -> None:
    def take(typed: str) -> None:
        try:
            scale = metres_in(typed, unit) / math.dist(*corners)
        except ScenarioError as error:
            refuse(str(error))
            return
        refuse(None)
        widgets.keep({_scale_name(upload): scale_text(float(f"{scale:.4g}"))})
        upload.corners = None

    if len(corners) < 2:
        text.note(f"Click the {'other' if corners else 'first'} end of a distance that you know.")
    else:
        widgets.bound(st.text_input, "Its real length", "known-distance", "", take, placeholder="3.5 m or 11' 6\"")


def _ask_for_unit(upload: Upload, drawing: Drawing, size: Size) -> str | None:
    """A stated unit that makes no building is not taken: it is a question."""
    units = filter(None, (*size.plausible, *UNITS, "dm", drawing.unit))
    titles = {unit: f"{unit}, which makes it {size.text(unit)}" for unit in units}
    doubt = size.doubt(drawing.unit)
    unit: str | None = widgets.kept(
        st.selectbox,
        "The drawing is in",
        f"{upload.tag}-unit",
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
