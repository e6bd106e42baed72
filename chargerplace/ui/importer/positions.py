"""The panels of the Import page."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePath

import streamlit as st

from chargerplace.analysis.scale import radius_advice
from chargerplace.basics import checks
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount, counted
from chargerplace.figures.field import Look, field_figure
from chargerplace.files.documents import Opened
from chargerplace.files.numbers import DECIMAL_MARKS
from chargerplace.importing.assembly import assemble
from chargerplace.importing.mapping import ROLES, ColumnMapping, guess_mapping
from chargerplace.importing.point_list import PointList, points_of
from chargerplace.importing.reading import read_table
from chargerplace.importing.table import Table, cell_text
from chargerplace.planning.document import Document
from chargerplace.planning.solving import solve
from chargerplace.scenario.editing import typical_demand
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import components, text, widgets
from chargerplace.ui.core.memo import memo
from chargerplace.ui.core.shell import open_in_planner
from chargerplace.ui.core.workspace import Workspace

_MODES = {"new": "Start a new scenario", "replace": "Replace in the open one", "add": "Add to the open one"}
_PREVIEW_ROWS, _PREVIEW_COLUMNS = 3, 20
_NONE = -1
_FILES = "import-files"


@dataclass(frozen=True)
class Source:
    name: str
    key: object
    points: PointList | None
    """None while the source has a fault."""


def ask_for_points(kind: str) -> Source | None:
    """A file or pasted cells, with its columns open to correction."""
    files: dict[str, tuple[str, bytes]] = st.session_state.setdefault(_FILES, {})
    file, pasted = files.get(kind), ""
    if file:
        with st.container(horizontal=True, vertical_alignment="center"):
            text.show(text.html("<b>{}</b>", file[0]))
            widgets.button("Remove the file", lambda: files.pop(kind, None), key=f"{kind}-remove")
    else:
        widgets.upload(f"A file of {kind}", f"{kind}-file", None, lambda *taken: files.update({kind: taken}))
        example = "id\tx\ty\n" + ("door sensor\t12.5\t40" if kind == "devices" else "pillar 1\t10\t35")
        pasted = widgets.kept(
            st.text_area, "Or paste cells from a spreadsheet", f"{kind}-cells", "", placeholder=example
        )
        if not pasted.strip():
            return None
    name = checks.printable(PurePath(file[0]).stem) if file else "Pasted positions"
    content = file[1] if file else pasted.encode("utf-8", "replace")
    main, tag = st.container(), f"{kind}-{hash(content):x}"
    with st.expander("Sheet, encoding and decimal mark"), st.container(horizontal=True, wrap=False):
        sheet = widgets.kept(st.text_input, "Sheet", f"{tag}-sheet", "", placeholder="Automatic")
        encoding = widgets.kept(st.text_input, "Encoding", f"{tag}-encoding", "", placeholder="Automatic, or cp1250, …")
        marks = ["automatic", *DECIMAL_MARKS]
        decimal = widgets.kept(
            st.selectbox, "Decimal mark", f"{tag}-decimal", marks[0], options=marks, format_func=str.capitalize
        )
    source = (tag, sheet, encoding)
    with main:
        try:
            table = memo(f"{kind}-table", source, lambda: read_table(content, kind, encoding if file else None, sheet))
            _show_rows(table, kind)
            mapping = replace(
                _ask_for_columns(table, kind, f"{kind}-{hash(source):x}"), decimal=DECIMAL_MARKS.get(decimal)
            )
            key = (source, mapping)
            return Source(name, key, memo(f"{kind}-points", key, lambda: points_of(table, mapping, kind)))
        except ScenarioError as error:
            text.note(str(error), "error")
            return Source(name, None, None)


def _show_rows(table: Table, kind: str) -> None:
    head = replace(table, rows=table.rows[:_PREVIEW_ROWS])
    columns = {
        f"{k + 1}: {name}": list(map(cell_text, head.column(k)))
        for k, name in enumerate(table.header[:_PREVIEW_COLUMNS])
    }
    st.container(key=f"first-rows-{kind}").dataframe(columns, hide_index=True, row_height=28)


def _ask_for_columns(table: Table, kind: str, key: str) -> ColumnMapping:
    guess = guess_mapping(table, kind)
    titles = {_NONE: "None"} | {k: f"{k + 1}: {name}" for k, name in enumerate(table.header)}
    lonlat = widgets.kept(st.toggle, "The positions are longitude and latitude", f"{key}-lonlat", guess.lonlat)
    labels = {"x": "Longitude" if lonlat else "x", "y": "Latitude" if lonlat else "y"}
    with st.container(horizontal=True, gap="xsmall"):
        columns = {
            role: widgets.kept(
                st.selectbox,
                labels.get(role, role.capitalize()),
                f"{key}-{role}",
                guess.columns.get(role, _NONE),
                options=list(titles),
                format_func=titles.get,
            )
            for role in ROLES[kind]
            if role in ROLES[kind][:5] or role in guess.columns
        }
    return ColumnMapping({role: column for role, column in columns.items() if column != _NONE}, lonlat)


def _ask_for_blank(current: Scenario, name: str) -> Scenario:
    """What a new scenario starts from: the paper's model, or the open scenario's."""
    blank = Scenario(name=name)
    inherited = blank.replace(model=current.model, units=current.units)
    units = ", ".join(text.markdown_safe(unit) for unit in (current.units.length, current.units.power) if unit)
    label = "Keep the open scenario's charger model" + (f" and units ({units})" if units else "")
    return inherited if inherited != blank and widgets.kept(st.checkbox, label, "import-model", False) else blank


def show_result(workspace: Workspace, devices: Source | None, sites: Source | None) -> list[str]:
    """The scenario that the import would give, and the button that makes it so. Returns the importer's notes."""
    sources = [source for source in (devices, sites) if source]
    if not sources:
        text.note(
            "Choose a file of devices, or paste some cells, and a preview appears here.\n\n"
            "Two columns of coordinates are enough. An id and a demand are used if they are there, and other columns "
            "are ignored. Without a file of sites, a grid of sites is laid for you."
        )
        return []
    if any(source.points is None for source in sources):
        text.note("Nothing can be imported until the fault shown with the file is put right.", "warning")
        return []
    mode = widgets.kept(
        st.radio,
        "Where",
        "import-mode",
        "new",
        options=list(_MODES),
        format_func=_MODES.get,
        horizontal=True,
        label_visibility="collapsed",
    )
    base = Document(_ask_for_blank(workspace.scenario, sources[0].name)) if mode == "new" else workspace.document
    points = [source.points if source else None for source in (devices, sites)]
    demand = None
    actions = st.container(horizontal=True, vertical_alignment="bottom")
    if points[0] and "demand" not in points[0].values:
        demand = actions.number_input(
            "Demand of each device", value=typical_demand(base.scenario), format="%g", width=170
        )

    key = (base.scenario, [source.key for source in sources], mode, demand)
    build = partial(assemble, base.scenario, points[0], points[1], add=mode == "add", demand=demand)
    imported = memo("imported", key, build)
    if advice := radius_advice(imported.scenario):
        text.note(advice.message, "warning")
        radius = text.markdown_safe(amount(advice.radius, imported.scenario.units.length))
        if st.checkbox(
            f"Make the radius {radius}, to suit this field",
            key="fit-radius",
        ):
            imported = memo("imported-fitted", key, lambda: build(radius="auto"))
    scenario = imported.scenario
    with actions:
        if st.button("Import and open in the Planner", type="primary"):
            st.session_state[_FILES].clear()
            widgets.keep({"devices-cells": "", "sites-cells": ""})
            open_in_planner(workspace, Opened(base.with_scenario(scenario)))
        text.show(text.quiet(f"{counted(len(scenario.devices), 'device')} and {counted(len(scenario.sites), 'site')}"))
    plan = memo("import-preview", scenario, lambda: solve(scenario, "tca"))
    components.chart("preview", field_figure(plan, Look(image_url=components.floor_plan_url(scenario))), 370, "Preview")
    return imported.notes
