"""The bill, and the figures that it is made from."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import streamlit as st
from markupsafe import Markup

from chargerplace.analysis.buying.bill import Bill, bill_of
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.outcome import Outcome

_MONEY = None
_FIGURES = (
    {"receiver": ("Price of a receiver", _MONEY), "mounting": ("Price of mounting a charger", _MONEY)},
    {"mains_watts": ("A charger draws", "W"), "electricity": ("Price of a kWh", _MONEY)},
    {"battery_change": ("Price of a battery change", _MONEY), "battery_years": ("A battery lasts", "years")},
    {"years": ("Total over", "years")},
)
"""Row by row: each figure's label and unit."""


def show_bill(workspace: Workspace, outcome: Outcome) -> None:
    figures, result = st.container(key="stacked").columns([2, 3], gap="large")
    with figures.container(gap="xsmall"):
        _figures(workspace)
    with result.container(gap="xsmall"):
        if (plans := outcome.storeys) is None:
            text.note("The bill appears here once the plan is ready.")
            return
        st.subheader("The bill" if len(plans) == 1 else f"The bill for all {len(plans)} storeys")
        bill = bill_of(*plans)
        text.show(_table(bill), text.notes(bill.notes))
        advice = "A line appears once you give its figures, since we know no prices that would hold for you."
        text.show(text.quiet(f"{advice} The price of a charger is above, beside the field."))


def _figures(workspace: Workspace) -> None:
    scenario = workspace.scenario
    for row in _FIGURES:
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            for name, (label, unit) in row.items():
                title, value = text.with_unit(label, unit or scenario.currency), getattr(scenario.costs, name)
                widgets.optional_number(title, f"costs-{name}", value, partial(_set_figure, workspace, name))


def _set_figure(workspace: Workspace, name: str, read: Callable[[], float | None]) -> None:
    """No plan depends on these figures, so the plans stay as they are, with their proofs."""
    plans = workspace.finished_plans()
    if workspace.edit(lambda scenario: scenario.replace(costs=replace(scenario.costs, **{name: read()}))):
        storeys = zip(plans, workspace.building.storeys, strict=True)
        workspace.remember(*(replace(plan, scenario=storey.scenario) for plan, storey in storeys if plan))


def _table(bill: Bill) -> Markup:
    plain, total = "<tr><td>{}<br><small>{}</small></td><td>{}</td></tr>", "<tr><th>{}{}</th><th>{}</th></tr>"
    rows = zip(bill.lines, bill.rows, strict=True)
    return text.table(text.html(total if line.is_total else plain, *row) for line, row in rows)
