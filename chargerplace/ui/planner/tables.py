"""The tabs beneath the field, with the tables of a plan's devices and chargers."""

from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st

from chargerplace.analysis.explaining.tables import Columns, charger_table, device_table, headings_of
from chargerplace.figures.charts import utility_chart
from chargerplace.files.exports import csv_bytes, tables_of, with_headings
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.ui.core import components
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner import editors, mending
from chargerplace.ui.planner.billing import show_bill
from chargerplace.ui.planner.certainty import show_certainty
from chargerplace.ui.planner.changing import show_changes
from chargerplace.ui.planner.checks import show_checks
from chargerplace.ui.planner.outcome import Outcome

_FORMATS = dict.fromkeys(("demand", "received", "utility", "wasted", "radius"), "%.4g") | {"spare_db": "%.1f"}
_FORMATS["chance"] = "percent"


def show_tables(workspace: Workspace, outcome: Outcome) -> None:
    plan = outcome.shown
    checks = {"Will it work?": lambda: show_checks(workspace, plan, outcome.final)}
    utility = {"Each device" if workspace.settings.covers else "Utility": lambda: _utilities(plan)}
    buying = {
        "What certainty costs": lambda: show_certainty(workspace, outcome),
        mending.TAB: lambda: mending.show_mending(workspace, outcome),
        "The bill": lambda: show_bill(workspace, outcome),
    }
    changing = workspace.settings.effective().previous is not None
    panels: dict[str, Callable[[], None]] = {
        **({"Changes": lambda: show_changes(workspace, outcome)} if changing else {}),
        **(checks | buying | utility if workspace.settings.covers else utility | checks),
        "Chargers": lambda: _chargers(plan),
        "Edit devices": lambda: editors.show_devices(workspace),
        "Edit sites": lambda: editors.show_sites(workspace),
    }
    if plan.scenario.walls or plan.scenario.zones or st.session_state.get("building"):
        panels["Edit walls and zones"] = lambda: editors.show_walls(workspace)
    tabs = st.tabs(list(panels), key=f"tables-{workspace.settings.goal}-{changing}", on_change="rerun")
    for tab, show in zip(tabs, panels.values(), strict=True):
        if tab.open:
            with tab:
                show()


def _utilities(plan: Plan) -> None:
    components.chart("utility", utility_chart(plan), 280, "Utility of each device")
    left_out = ("x", "y", "z", "works", *(("utility", "wasted") if isinstance(plan, CoverPlan) else ()))
    table = {key: column for key, column in device_table(plan).items() if key not in left_out}
    reasons = table.pop("why_short")
    _show_table(plan, "devices", table | {"why_short": reasons})


def _chargers(plan: Plan) -> None:
    table = charger_table(plan)
    numbers = {"number": table.pop("number")}
    if isinstance(plan, CoverPlan):
        order = np.argsort(numbers["number"])
        table = {key: [column[row] for row in order] for key, column in (numbers | table).items()}
    _show_table(plan, "chargers", table)


def _show_table(plan: Plan, name: str, table: Columns) -> None:
    headings = headings_of(plan.scenario) | {"id": "Device" if name == "devices" else "Site"}
    config: dict[str, Any] = {key: headings.get(key, key) for key in table}
    config |= {key: st.column_config.NumberColumn(headings[key], format=form) for key, form in _FORMATS.items()}
    config["share_met"] = st.column_config.ProgressColumn("Demand met", format="percent", min_value=0, max_value=1)
    # Streamlit sizes a column by a sample of its rows, which may miss the longest words.
    for key in table.keys() & {"id", "room", "why_short"}:
        longest = max(map(len, [config[key], *table[key]]))
        config[key] = st.column_config.TextColumn(config[key], width=min(600, 20 + round(6.3 * longest)))
    st.dataframe(
        table, column_config=config, hide_index=True, placeholder="", height=min(340, 34 * len(table["id"]) + 37)
    )
    st.download_button(
        "Download this table (CSV)",
        lambda: csv_bytes(with_headings(tables_of(plan), plan.scenario)[name]),
        f"{name}.csv",
        on_click="ignore",
    )
