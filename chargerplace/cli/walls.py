"""The drawing of the `import` command."""

import argparse
from argparse import Namespace

import numpy as np

from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import counted, listed
from chargerplace.drawings.drawing import Drawing
from chargerplace.drawings.dxf import read_dxf
from chargerplace.drawings.guess import guess_walls
from chargerplace.drawings.kinds import require_kind
from chargerplace.drawings.laying import Choice, NoPlan, devices_in_metres, renamed_storey, storey_name, traced
from chargerplace.drawings.pdf import count_pages, read_pdf, why_traced
from chargerplace.drawings.scales import metres_in, scale_in, scale_question, scale_text, stated_scales
from chargerplace.drawings.size import UNITS, likely_metres, size_of
from chargerplace.drawings.walls import WallLayer
from chargerplace.files.disk import read_bytes
from chargerplace.importing.questions import with_flags
from chargerplace.scenario.drawing_units import DRAWING_METRES
from chargerplace.scenario.lining_up import apart, sheets_of
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import known_unit

_FLAGS = ("wall_layer", "wall_unit", "wall_loss", "wall_thickness", "wall_height", "page", "scale")


def add_wall_flags(command: argparse.ArgumentParser) -> None:
    def unit(text: str) -> str:
        if (symbol := known_unit(text) or text.lower()) not in DRAWING_METRES:
            raise argparse.ArgumentTypeError(f"{quoted(text)} is not one of {', '.join(DRAWING_METRES)}")
        return symbol

    add = command.add_argument
    add("--walls", metavar="FILE", help="a DXF or a vector PDF to take walls and rooms from")
    add("--page", type=int, metavar="N", help="of the PDF (default: 1)")
    add("--scale", metavar="1:N", help="of a PDF or of paper space (default: the one that the sheet states)")
    add("--wall-layer", action="append", metavar="NAME", help="a layer, or a PDF's style. May be repeated")
    add("--wall-unit", type=unit, metavar="UNIT", help="the DXF's unit (default: the one that it states)")
    add("--wall-loss", type=float, metavar="DB", help=f"of one crossing (default: {WallLayer.loss_db:g})")
    add("--wall-thickness", type=float, metavar="M", help="of the thickest wall, in metres (default: as drawn)")
    text = "of the shelves or counters on a layer, or on all, in metres. May be repeated"
    add("--wall-height", action="append", metavar="[LAYER=]M", help=text)


def require_wall_flags(arguments: Namespace) -> None:
    if not arguments.walls and any(getattr(arguments, name) is not None for name in _FLAGS):
        raise ScenarioError(
            "The flags that start with --wall- describe a drawing, as do --page and --scale. Name it with --walls."
        )


def page_count(arguments: Namespace) -> int:
    content = read_bytes(arguments.walls)
    try:
        return count_pages(content) if require_kind(content, "dxf", "pdf") == "pdf" else 1
    except ScenarioError as error:
        raise ScenarioError(f"{arguments.walls}: {error}") from None


def with_walls(scenario: Scenario, arguments: Namespace, notes: list[str], page: int | None = None) -> Scenario:
    """With the drawing that the flags name, or this page of it, in place of an earlier one."""
    content, where = read_bytes(arguments.walls), f"{arguments.walls}, page {page}" if page else arguments.walls
    try:
        drawing = _read(content, arguments, page)
        if drawing.page and drawing.page.count > 1 and not (page or arguments.page):
            notes.append(f"Took page 1 of {drawing.page.count}. Choose another with --page, or all with --floor each.")
        choice = _choice(drawing, scenario, arguments, notes)
        found = traced(drawing, choice)
    except ScenarioError as error:
        raise (NoPlan if isinstance(error, NoPlan) else ScenarioError)(f"{where}: {error}") from None
    if earlier := sum(wall.from_drawing for wall in scenario.walls):
        notes.append(f"The {counted(earlier, 'wall')} of the earlier drawing gave way to the new one.")
    scenario = found.laid(renamed_storey(scenario, storey_name(drawing)))
    layers = drawing.chosen(layer.name for layer in choice.layers)
    size = size_of(drawing.enlarged(choice.scale), [layer.name for layer in layers])
    taken = f"Took {counted(len(found.walls), 'wall')} of {choice.layers[0].loss_db:g} dB"
    taken += f" from {listed([layer.short_name for layer in layers])}"
    read_as = f"At {scale_text(choice.scale)}" if drawing.page else f"With {choice.unit!r} as the unit"
    notes += [
        *drawing.notes,
        f"{taken}. {read_as}, they measure {size.text(choice.unit)}.",
        *found.notes,
        *filter(None, [size.scale_doubt() if drawing.page else size.doubt(choice.unit)]),
    ]
    if found.rooms:
        notes.append(f"They enclose {counted(len(found.rooms), 'room')}: {listed([one.name for one in found.rooms])}.")
    if warning := apart(scenario):
        notes.append(f"{warning} Line it up in the app, under Plan my floor.")
    return scenario


def _read(content: bytes, arguments: Namespace, page: int | None) -> Drawing:
    if require_kind(content, "dxf", "pdf") == "dxf":
        if arguments.page not in (None, 1):
            raise ScenarioError("A DXF has no pages. Leave out --page.")
        return read_dxf(content, arguments.encoding)
    if arguments.wall_unit:
        raise ScenarioError(with_flags("A PDF has a scale, and no unit.", "--scale 1:N in place of --wall-unit"))
    drawing = read_pdf(content, page or (1 if arguments.page is None else arguments.page))
    if (reason := why_traced(drawing)) and not (drawing.layers and arguments.wall_layer):
        is_blank = drawing.page and not (drawing.page.scanned or drawing.notes)
        raise (NoPlan if is_blank else ScenarioError)(f"{reason} Trace its walls in the app, under Plan my floor.")
    return drawing


def _choice(drawing: Drawing, scenario: Scenario, arguments: Namespace, notes: list[str]) -> Choice:
    """What the flags say. The rest is taken from the drawing where that is clear, and is otherwise asked for."""
    stated = stated_scales(drawing) if drawing.on_paper else []
    scale = scale_in(arguments.scale) if arguments.scale is not None else stated[0] if len(stated) == 1 else None
    unit, names, questions = arguments.wall_unit or drawing.unit, arguments.wall_layer, []
    if not names:
        guess = guess_walls(drawing, likely_metres(drawing, scale, arguments.wall_unit), devices_in_metres(scenario))
        names = guess.layers
        if guess.doubt:
            layers = sorted(drawing.layers, key=lambda layer: layer.name not in guess.layers)
            text = f"{guess.doubt} The {drawing.layer_noun}s, the likeliest first: {drawing.listed(layers)}."
            questions.append(with_flags(text, "--wall-layer NAME"))
        if not guess.encloses:
            raise NoPlan(questions[0])
        notes += guess.notes

    size = size_of(drawing.enlarged(scale or 1), names)
    if drawing.page and scale is None:
        text = f"{scale_question(stated)} On paper, the walls measure {size.text('m')}."
        questions.append(with_flags(text, "--scale 1:N"))
    elif drawing.page and arguments.scale is None and size.scale_doubt():
        questions.append(with_flags(f"The sheet says {scale_text(stated[0])}. {size.scale_doubt()}", "--scale 1:N"))
    elif not drawing.page and not arguments.wall_unit and (doubt := size.doubt(unit)):
        flags = f"--wall-unit {'|'.join(size.plausible or UNITS)}"
        if drawing.on_paper:
            doubt, flags = f"The plan is in paper space. {doubt}", f"{flags}, or --scale 1:N"
        questions.append(with_flags(doubt, flags))
    if questions:
        raise ScenarioError("\n".join(questions))
    if scale and arguments.scale is None:
        notes.append(f"The scale {scale_text(scale)} was read from the sheet. If it is wrong, give --scale.")
    elif scale and len(stated) == 1 and not np.isclose(scale, stated[0], 0.01):
        notes.append(f"The sheet says {scale_text(stated[0])}, but --scale counts.")
    with_backdrop = bool(drawing.page) and "picture" not in sheets_of(scenario)
    return Choice(_wall_layers(drawing, names, arguments), unit, scale or 1, arguments.wall_thickness, with_backdrop)


def _wall_layers(drawing: Drawing, names: list[str], arguments: Namespace) -> tuple[WallLayer, ...]:
    """A layer that is given a height is taken too."""
    heights: dict[str, float] = {}
    for one in arguments.wall_height or ():
        name, _, height = one.rpartition("=")
        heights[name and drawing.layer(name).name] = metres_in(height)
    loss = WallLayer.loss_db if arguments.wall_loss is None else arguments.wall_loss
    layers = drawing.chosen([*names, *filter(None, heights)])
    return tuple(WallLayer(one.name, loss, height_m=heights.get(one.name, heights.get(""))) for one in layers)
