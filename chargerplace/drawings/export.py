"""A plan as a DXF that can be laid over the architect's drawing."""

import io
import re
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from chargerplace.analysis.explaining.coverage import outlines
from chargerplace.planning.plan import Plan
from chargerplace.scenario.drawing_units import UNIT_CODES
from chargerplace.scenario.ground import DrawingFrame
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.units import known_unit

CHARGERS, DEVICES, COVERAGE, WALLS, ZONES, LABELS = (
    f"CHARGERPLACE-{name}" for name in ("CHARGERS", "DEVICES", "COVERAGE", "WALLS", "ZONES", "LABELS")
)
_COLOURS = {CHARGERS: 30, DEVICES: 150, COVERAGE: 41, WALLS: 8, ZONES: 1, LABELS: 7}
_CHARGER, _DEVICE = "CHARGERPLACE_CHARGER", "CHARGERPLACE_DEVICE"
_SYMBOL = 1 / 150
"""The size of symbols and text, as a share of the field's side."""


def plan_dxf(plan: Plan) -> bytes:
    """An R2010 DXF in the coordinates and the unit of the scenario's drawing, or else in those of the field.

    Chargers and devices are blocks with attributes, so a CAD program can list them. Heights are scaled like lengths.
    """
    from ezdxf.filemanagement import new

    scenario = plan.scenario
    frame = scenario.drawing or DrawingFrame(Placement(), UNIT_CODES.get(known_unit(scenario.units.length), 0))
    placement = frame.to_field.inverse()
    size = _SYMBOL * scenario.field.side * placement.scale
    document = new("R2010", units=frame.unit_code)
    for name, colour in _COLOURS.items():
        document.layers.add(name, color=colour)
    _define_symbols(document, beam=scenario.antenna is not None)
    space = document.modelspace()

    def line(points: ArrayLike, layer: str, closed: bool = False) -> None:
        space.add_lwpolyline(placement.apply(points).tolist(), close=closed, dxfattribs={"layer": layer})

    def symbol(block: str, layer: str, xy: ArrayLike, values: dict[str, str], turn: float = 0.0) -> None:
        x, y = placement.apply(xy).tolist()
        insert = space.add_blockref(block, (x, y), {"layer": layer, "rotation": turn}).set_scale(size)
        for row, (tag, text) in enumerate(values.items()):
            style = {"layer": LABELS, "height": size, "flags": int(row > 0)}  # Only the id shows.
            insert.add_attrib(tag, literal(text), (x + 1.3 * size, y - 1.5 * size * row), style)

    for ring in outlines(plan):
        line(ring[:-1], COVERAGE, closed=True)
    for wall in scenario.walls:
        line(wall.points, WALLS)
    for zone in scenario.zones:
        line(zone.points, ZONES, closed=True)
        if zone.name:
            place = placement.apply(np.mean(zone.points, axis=0)).tolist()
            space.add_text(literal(zone.name), height=size, dxfattribs={"layer": LABELS, "insert": place})
    devices, sites = scenario.devices, scenario.sites
    for name, xy, z in zip(devices.ids, devices.places, devices.z * placement.scale, strict=True):
        symbol(_DEVICE, DEVICES, xy, {"ID": name, "HEIGHT": f"{z:.10g}"})
    for k in plan.chargers:
        aim = float(sites.aim_deg[k] + placement.turn_deg) % 360
        numbers = (plan.site_levels[k], sites.z[k] * placement.scale, aim, sites.tilt_deg[k])
        values = {tag: f"{value:.10g}" for tag, value in zip(("LEVEL", "HEIGHT", "AIM", "TILT"), numbers, strict=True)}
        symbol(_CHARGER, CHARGERS, sites.xy[k], {"ID": sites.ids[k], **values}, aim)

    centre = placement.apply(np.reshape(scenario.field.bounds, (2, 2)).mean(axis=0))
    document.set_modelspace_vport(1.2 * scenario.field.side * placement.scale, centre.tolist())
    text = io.StringIO()
    document.write(text)
    return text.getvalue().encode()


def literal(text: str) -> str:
    r"""Text in which a CAD program finds no codes.

    >>> print(literal(r"50% a^b %%d \U+0041"))
    50% a^ b %%%%%%d \U+005CU+0041
    """
    text = re.sub(r"%{2,}|%(?=<)", lambda run: "%%%" * len(run[0]), text.replace("^", "^ "))
    return re.sub(r"\\(?=[UuMm]\+)", lambda _: r"\U+005C", text)


def _define_symbols(document: Any, beam: bool) -> None:
    """A charger is a diamond, with a pointer if it has a beam, and a device is a circle."""
    charger, device = document.blocks.new(_CHARGER), document.blocks.new(_DEVICE)
    charger.add_lwpolyline([(1, 0), (0, 1), (-1, 0), (0, -1)], close=True)
    if beam:
        charger.add_line((0, 0), (2.5, 0))
    device.add_circle((0, 0), 0.5)
    for block, tags in ((charger, ("ID", "LEVEL", "HEIGHT", "AIM", "TILT")), (device, ("ID", "HEIGHT"))):
        for row, tag in enumerate(tags):
            block.add_attdef(tag, (1.3, -1.5 * row), dxfattribs={"layer": LABELS, "height": 1, "flags": int(row > 0)})
