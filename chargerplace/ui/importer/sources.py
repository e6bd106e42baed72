"""The left side of the Import page: a file or pasted cells, and how they are read."""

from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import PurePath
from typing import Any

import streamlit as st

from chargerplace.basics import checks
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.files.numbers import DECIMAL_MARKS
from chargerplace.importing.columns.mapping import ColumnMapping, corrected, guess_mapping
from chargerplace.importing.formats.any_file import read_table
from chargerplace.importing.formats.layout import LAYOUTS
from chargerplace.importing.formats.workbook import SHEETS_AS_STOREYS
from chargerplace.importing.names import DECLARED, roles_of
from chargerplace.importing.point_list import PointList, points_of
from chargerplace.importing.questions import Answers, Question, without_flags
from chargerplace.importing.table import Table
from chargerplace.importing.tracks.pooling import MOST_STAYS, USUAL_STAYS
from chargerplace.scenario.units import METRES, WATTS, Units
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.memo import memo
from chargerplace.ui.importer.asking import Asked, answered

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 3, 20
_NONE = -1
_FILES = "import-files"
_USUAL_ROLES = ("id", "x", "y", "demand", "level", "status")
_ABOUT = {"devices": "", "sites": "Sites"}
_TITLES = {"x": "x", "y": "y", "floor": "Storey", "level": "Power level"}


@dataclass
class Source:
    name: str
    tag: str
    """Tells one file from another."""
    key: object = None
    """Changes whenever the points do."""
    lists: list[PointList] = field(default_factory=list)
    """Empty while the source has a fault or an open question."""
    power_unit: str = ""
    asked: list[Asked] = field(default_factory=list)


def ask_for_points(kind: str, beside: Source | None = None) -> Source | None:
    """A file or pasted cells, with its columns open to correction. `beside` is the file that came first."""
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
    source = Source(name, f"{kind}-{hash(content):x}")
    tag, main, folded = source.tag, st.container(), st.expander("Units, sheet, encoding and further columns")
    with folded, st.container(horizontal=True, wrap=False):
        length = ""
        if kind == "sites":
            length = _automatic("Unit, if not the devices'", f"{tag}-unit", {unit: unit for unit in METRES})
        else:
            source.power_unit = _automatic("Unit of the demands", f"{tag}-power", {unit: unit for unit in WATTS})
        decimal = _automatic("Decimal mark", f"{tag}-decimal", {v: k.capitalize() for k, v in DECIMAL_MARKS.items()})
    with folded, st.container(horizontal=True, wrap=False):
        sheet = widgets.kept(st.text_input, "Sheet", f"{tag}-sheet", "", placeholder="Automatic")
        encoding = widgets.kept(st.text_input, "Encoding", f"{tag}-encoding", "", placeholder="Automatic, or cp1250, …")
        layout = _automatic("Layout", f"{tag}-layout", LAYOUTS)
    earlier = beside.asked if beside else []
    ask = partial(answered, asked=source.asked, about=_ABOUT[kind])

    def read(answers: dict[str, Any]) -> Table:
        chosen = answers.get("sheet", sheet)
        table = read_table(content, kind, encoding if file else None, chosen, answers.get("layout", layout))
        if len(table.sheets) > 1:
            words = f"Several sheets hold positions. Which is to be read? {SHEETS_AS_STOREYS}"
            raise Question(words, "sheet", {name: name for name in table.sheets}, "")
        return table

    with main:
        try:
            if (table := ask(f"{kind}-table", tag, (tag, sheet, encoding, layout), read)) is None:
                return source
            _show_rows(table, kind)
            shape = f"{kind}-{hash((tag, sheet, encoding, layout, *(one.answer for one in source.asked))):x}"
            floor = next((one.answer for one in earlier if one.question.topic == "floor"), None)
            said = Answers(floor=floor, decimal=decimal or None, units=Units(length, source.power_unit))
            mapping = _ask_for_mapping(table, kind, shape, said, source.asked, folded)
            if not mapping.doubts:
                most = _ask_for_stays(tag) if "time" in mapping.columns else USUAL_STAYS
                points = partial(_points, table, mapping, kind, most)
                source.lists = ask(f"{kind}-points", shape, (shape, mapping, most), points) or []
                source.key = (shape, mapping, most, [one.answer for one in source.asked])
        except ScenarioError as error:
            text.note(without_flags(str(error)), "error")
    return source


def forget() -> None:
    """Empty the page, once its points are in a scenario."""
    st.session_state[_FILES].clear()
    widgets.keep({"devices-cells": "", "sites-cells": ""})


def _automatic(label: str, key: str, titles: dict[str, str]) -> str:
    options = {"": "Automatic"} | titles
    return widgets.kept(st.selectbox, label, key, "", options=list(options), format_func=options.get)


def _ask_for_stays(tag: str) -> int:
    label, bounds = "Most stays of one device", {"min_value": 1, "max_value": MOST_STAYS}
    return widgets.kept(st.number_input, label, f"{tag}-stays", USUAL_STAYS, width=200, **bounds)


def _points(table: Table, mapping: ColumnMapping, kind: str, most: int, answers: dict[str, Any]) -> list[PointList]:
    units = Units(answers.get("unit", mapping.units.length), answers.get("power-unit", mapping.units.power))
    return points_of(table, replace(mapping, floor=answers.get("floor"), units=units), kind, most)


def _show_rows(table: Table, kind: str) -> None:
    head = replace(table, rows=table.rows[:_PREVIEW_ROWS])
    columns = {f"{k + 1}: {name}": head.texts(k) for k, name in enumerate(table.header[:_PREVIEW_COLUMNS])}
    st.container(key=f"first-rows-{kind}").dataframe(columns, hide_index=True, row_height=28)


def _ask_for_mapping(
    table: Table, kind: str, key: str, said: Answers, asked: list[Asked], folded: Any
) -> ColumnMapping:
    """The guess, then the answers to its doubts, then whatever the user has chosen in the selectors."""
    guess = memo(f"{kind}-guess", (key, said), lambda: guess_mapping(table, kind, said))
    doubts = [
        (doubt, Asked(f"{key}-asked-{doubt.settled_by[0]}", doubt.question(kind), _ABOUT[kind]))
        for doubt in guess.doubts
    ]
    answers = tuple(choice for _, one in doubts for choice in one.answer or ())
    guess = corrected(guess, table, kind, answers)
    mapping = _ask_for_columns(table, kind, f"{key}-{hash((answers, guess.lonlat)):x}", guess, folded)
    asked += [one for doubt, one in doubts if one.answer or doubt in mapping.doubts]
    height = mapping.height
    if height is None or "z" in mapping.columns or height in mapping.columns.values():
        return mapping
    if table.distinct(height) in ([], ["0"]):
        return mapping
    words = f"Does the column {quoted(table.header[height])} say how high the {kind} are mounted?"
    question = Question(words, "heights", {"Read the heights": True, "Leave it out": False}, "--heights")
    asked.append(Asked(f"{key}-heights", question))
    return mapping.assigned("z", height) if asked[-1].answer else mapping


def _ask_for_columns(table: Table, kind: str, key: str, guess: ColumnMapping, folded: Any) -> ColumnMapping:
    titles = {_NONE: "None"} | {k: f"{k + 1}: {name}" for k, name in enumerate(table.header)}
    with folded:
        lonlat = widgets.kept(st.toggle, "The positions are longitude and latitude", f"{key}-lonlat", guess.lonlat)
    labels = {name: one.title.partition(" (")[0] for name, one in DECLARED.items()} | _TITLES
    labels |= {"x": "Longitude", "y": "Latitude"} if lonlat else {}
    usual, further = (where.container(horizontal=True, gap="xsmall") for where in (st, folded))
    mapping, columns = replace(guess, lonlat=lonlat), {}
    shown = (*_USUAL_ROLES, *(["floor"] if "level" in guess.notes else []), *({"time"} & set(guess.columns)))
    for role in roles_of(kind):
        guessed = guess.columns.get(role, _NONE)
        with usual if role in shown else further:
            columns[role] = widgets.kept(
                st.selectbox,
                labels.get(role, role.capitalize()),
                f"{key}-{role}",
                guessed,
                options=list(titles),
                format_func=titles.get,
                width="stretch" if role in shown else 130,
            )
    changed = {role: k for role, k in columns.items() if k != guess.columns.get(role, _NONE)}
    # A column that the user has chosen leaves the role that it was guessed for.
    if lost := [role for role, k in guess.columns.items() if role not in changed and k in changed.values()]:
        widgets.keep({f"{key}-{role}": _NONE for role in lost})
        st.rerun()
    for role, column in (changed | ({"x": columns["x"]} if lonlat != guess.lonlat else {})).items():
        mapping = mapping.assigned(role, None if column == _NONE else column)
    return replace(mapping, columns={role: k for role, k in columns.items() if k != _NONE})
