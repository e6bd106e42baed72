"""Editable tables of everything on the field."""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

import streamlit as st

from chargerplace.analysis.explaining.tables import Columns, headings_of, with_unit
from chargerplace.planning.document import Document
from chargerplace.scenario import editing
from chargerplace.scenario.points import Points
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner import table_edits

_Number, _Text, _Choice = st.column_config.NumberColumn, st.column_config.TextColumn, st.column_config.SelectboxColumn
_NO_EDITS: dict[str, Any] = {"edited_rows": {}, "added_rows": [], "deleted_rows": []}


def _point_columns(points: Points, document: Document) -> dict[str, Any]:
    """A new row starts in the middle of the field. Columns that count for nothing now are hidden."""
    scenario, field, unused = document.scenario, document.scenario.field, table_edits.unused_columns(document)
    headings, units = headings_of(scenario), asdict(scenario.units)
    usual = {
        "x": field.x + field.width / 2,
        "y": field.y + field.height / 2,
        "demand": editing.typical_demand(scenario),
        "z": editing.usual_height(scenario, "sites" if points is scenario.sites else "devices"),
    }
    config: dict[str, Any] = {"id": _Text("Id", help="Leave it empty for an automatic one.")}
    for one in points.declared():
        default = usual.get(one.name, None if one.may_be_blank else one.default)
        if one.name in unused:
            config[one.name] = None
        elif one.kind == "flag":
            config[one.name] = st.column_config.CheckboxColumn(one.title, default=bool(default))
        elif one.kind == "whole":
            config[one.name] = _Number(one.title, default=default, step=1)
        else:
            heading = headings.get(one.name) or with_unit(one.title, units.get(one.measure, ""))
            config[one.name] = _Number(heading, default=default, format="%.10g")
    return config


def show_devices(workspace: Workspace) -> None:
    config = _point_columns(workspace.scenario.devices, workspace.document)
    stays = _Text(with_unit("Stops: x y share; …", workspace.scenario.units.length), width="large")
    config["stays"] = stays if workspace.scenario.devices.moving.any() else None
    _editor(workspace, "devices", table_edits.device_rows, table_edits.apply_devices, config)


def show_sites(workspace: Workspace) -> None:
    config = _point_columns(workspace.scenario.sites, workspace.document)
    config["status"] = _Choice("Status", options=editing.STATUSES, default=editing.CANDIDATE, required=True)
    config["mine"] = _Number("Your level", default=0, step=1)
    _editor(workspace, "sites", table_edits.site_table, table_edits.apply_sites, config)


def show_walls(workspace: Workspace) -> None:
    unit, of_height = workspace.scenario.units.length, "Of a shelf or a counter, above the floor. Empty is full height."
    config = {
        "kind": _Choice("Kind", options=["Wall", "Zone"], default="Wall", required=True),
        "corners": _Text(with_unit("Corners: x y; x y; …", unit), width="large", required=True),
        "loss_db": _Number("Loss (dB)", default=3.0),
        "height": _Number(with_unit("Height", unit), help=of_height),
        "name": _Text("Material or name"),
        "from_drawing": None,
        "thickness": None,
    }
    _editor(workspace, "walls", table_edits.wall_table, table_edits.apply_walls, config)


@dataclass
class _Sheet:
    """What an editor was started from. Streamlit reports edits against this, so it must not follow them."""

    version: int
    table: Columns
    config: dict[str, Any]
    """Kept as well, since a change to it would take the keyboard's focus away."""
    document: Document
    """The document that the editor's present content stands for."""
    refusal: str | None = None


def _editor(
    workspace: Workspace,
    name: str,
    read: Callable[[Document], Columns],
    apply: Callable[[Document, Columns], Document],
    config: dict[str, Any],
) -> None:
    import pandas as pd

    state = st.session_state
    sheet: _Sheet | None = state.get(f"sheet-{name}")
    if sheet is None or sheet.document is not workspace.document or f"{name}-table-{sheet.version}" not in state:
        version = sheet.version + 1 if sheet else 0
        sheet = state[f"sheet-{name}"] = _Sheet(version, read(workspace.document), config, workspace.document)
    key, current = f"{name}-table-{sheet.version}", sheet

    def changed(edits: dict[str, Any]) -> None:
        table = table_edits.edited(current.table, edits)
        workspace.attempt(lambda: workspace.commit(apply(workspace.document, table)))
        # A refused value stays in the table, to be corrected there, and the scenario stays as it was.
        current.refusal = workspace.notice.text if workspace.notice else None
        current.document, workspace.notice = workspace.document, None

    with st.container():
        if sheet.refusal:
            text.note(f"{sheet.refusal} The scenario stays as it was until this is corrected.", "error")
    words = {column: "str" for column in ("id", "status", "kind", "corners", "name", "stays") if column in sheet.table}
    frame = pd.DataFrame(sheet.table).astype(words)
    callback = widgets.on_change(key, state.get(key, _NO_EDITS), changed)
    st.data_editor(
        frame,
        key=key,
        num_rows="dynamic",
        hide_index=True,
        column_config=sheet.config,
        placeholder="",
        on_change=callback,
    )
    st.caption("Type in the last row to add one. Select rows and press Delete to remove them.")
