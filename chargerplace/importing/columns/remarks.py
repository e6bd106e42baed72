"""What the user should know about how a file was read."""

import numpy as np

from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import quoted
from chargerplace.basics.wording import counted
from chargerplace.files.numbers import is_ambiguous, parse_number
from chargerplace.importing.columns.mapping import ColumnMapping, named_for
from chargerplace.importing.columns.values import Cells
from chargerplace.importing.names import role_of, roles_of, strange_unit
from chargerplace.importing.questions import column_flags, with_flags
from chargerplace.importing.table import Table


def remarks(
    table: Table, mapping: ColumnMapping, kind: str, xy: Floats, cells: dict[str, Cells], marks: set[str]
) -> list[str]:
    notes, used = list(mapping.notes.values()), mapping.columns
    any_column = column_flags(kind, ("ROLE", "COLUMN"))
    if not table.has_headings:
        names = {"x": "longitude", "y": "latitude"} if mapping.lonlat else {}
        order = sorted(used, key=used.__getitem__)
        reading = ", ".join(f"column {used[role] + 1} as {names.get(role, role)}" for role in order)
        text = f"There is no header row. Read {reading}. If that is wrong, say which column is which."
        notes.append(with_flags(text, any_column))
    notes += _on_decimals(table, cells, marks) if not mapping.decimal else []
    if "demand" in used and "MW" in (heading := table.header[used["demand"]]) and role_of(heading)[2] == "mW":
        notes.append("Read 'MW' as milliwatts, not megawatts.")
    measures = {used[role]: one.declared.measure for role, one in cells.items() if one.declared.measure}
    strange = (strange_unit(table.header[k]) for k, measure in measures.items() if not getattr(mapping.units, measure))
    for unit in dict.fromkeys(filter(None, strange)):
        notes.append(f"The unit {quoted(unit)} is not known, so its values were not converted.")
    for role in roles_of(kind):
        if role not in (*used, "time") and len(twins := named_for(table, role)) > 1:
            text = f"{len(twins)} columns could be the {role}, so none was used. Say which one it is."
            notes.append(with_flags(text, column_flags(kind, (role, "COLUMN"))))
    if mapping.height is not None and mapping.height not in used.values() and "z" not in used:
        name = quoted(table.header[mapping.height])
        what = f"The height column {name} is" if table.named else f"Column {mapping.height + 1} may be heights, and is"
        notes.append(with_flags(f"{what} ignored, since heights are read only if you ask for them.", "--heights"))
    if "z" not in used and "time" not in used and (stacked := len(xy) - len(np.unique(xy[:, 0] + 1j * xy[:, 1]))):
        notes.append(f"{counted(stacked, 'point')} stacked on another: all are kept.")
    extent = float(np.ptp(xy, axis=0).max())
    if not mapping.lonlat and 0 < extent < 0.5 and 5 < abs(xy).max() <= 180:
        text = "The positions look like degrees. If they are longitude and latitude, say so."
        notes.append(with_flags(text, column_flags(kind, ("lon", "COLUMN"), ("lat", "COLUMN"))))
    return notes


def _on_decimals(table: Table, cells: dict[str, Cells], marks: set[str]) -> list[str]:
    doubtful = table.usual_decimal or "," in marks
    texts = (cell for one in cells.values() if doubtful or one.plain is None for cell in one.texts)
    cell = next((cell for cell in texts if is_ambiguous(cell) and (doubtful or "," in str(cell))), None)
    if cell is None:
        return []
    text = f"Read {quoted(cell)} as {parse_number(cell, '', marks):g}. If that is wrong, name the decimal mark."
    return [with_flags(text, "--decimal point or comma")]
