"""A plan in the coordinates of the drawing that it was made on."""

from chargerplace.drawings.drawing import UNIT_CODES
from chargerplace.drawings.export import dxf_bytes
from chargerplace.planning.plan import Plan
from chargerplace.scenario.units import known_unit


def plan_dxf(plan: Plan) -> bytes:
    """Without a drawing, it is in the field's own coordinates and unit."""
    if drawing := plan.scenario.drawing:
        return dxf_bytes(plan, drawing.to_field.inverse(), drawing.unit_code)
    return dxf_bytes(plan, None, UNIT_CODES.get(known_unit(plan.scenario.units.length), 0))
