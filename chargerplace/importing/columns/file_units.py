"""The units of one file: from its headings, its cells and the user's word, which must agree."""

from chargerplace.basics import checks
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.importing.columns.mapping import ColumnMapping
from chargerplace.importing.columns.values import Cells
from chargerplace.importing.names import role_of, strange_unit
from chargerplace.importing.questions import unit_question
from chargerplace.importing.table import Table, cell_text
from chargerplace.scenario.units import QUANTITIES, SIZES, Quantity, Units


def file_units(table: Table, mapping: ColumnMapping, cells: dict[str, Cells]) -> tuple[Units, dict[str, str]]:
    """The units of the file as a whole, and the known unit of each measured column, or "" for it."""
    headings = {role: table.header[mapping.columns[role]] for role in cells}
    shared: dict[str, str] = {}
    own: dict[str, str] = {}
    for quantity in QUANTITIES:
        said = getattr(mapping.units, quantity)
        roles = [role for role, one in cells.items() if one.declared.measure == quantity]
        named = {role: _unit(table, headings[role], cells[role], quantity, said, role != "z") for role in roles}
        if quantity == "length" and mapping.lonlat:
            if said not in ("", "m") and not roles:
                raise ScenarioError(f"The positions are longitude and latitude, which become metres, not {said}.")
            shared[quantity], own = "m", own | {role: unit or said or "m" for role, unit in named.items()}
            continue
        unit = said or next((unit for role, unit in named.items() if unit and role != "z"), "")
        strange = next(filter(None, (strange_unit(headings[role]) for role in roles if not named[role])), "")
        if not said and not unit and named.get("z"):
            raise unit_question(f"The heights are in {named['z']}. Which unit are x and y in?", quantity)
        if not said and unit and strange:
            raise unit_question(f"{quoted(strange)} is not a known unit. Which is meant?", quantity)
        shared[quantity] = (unit or checks.printable(strange)) if roles else ""
        own |= {role: named[role] or unit for role in roles}
    return Units(**shared), own


def _unit(table: Table, heading: str, cells: Cells, quantity: Quantity, said: str, must_agree: bool) -> str:
    """What the bare numbers of a column are in, as far as the column itself tells."""
    unit = role_of(heading)[2]
    if unit == "dBm" and quantity == "power":
        raise ScenarioError("The demands are in dBm. Convert them to mW, since powers are added up.")
    if unit in SIZES[quantity]:
        if must_agree and said not in ("", unit):
            raise ScenarioError(f"The heading {quoted(heading)} says {unit}, but the unit was given as {said}.")
        return unit
    if said or not cells.units:
        return ""
    for k, (text, own) in enumerate(zip(cells.texts, cells.units, strict=True)):
        if not own and cell_text(text).strip("0.,") and cell_text(text)[-1].isdigit():
            place = f"{table.place(k).capitalize()}: {quoted(cell_text(text))} has no unit"
            raise unit_question(f"{place}, but other cells of {quoted(heading)} have one. Which is it in?", quantity)
    return next(filter(None, cells.units))
