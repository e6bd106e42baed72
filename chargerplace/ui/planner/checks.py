"""Will it work? Chances under scatter, the failure of one charger, and exposure."""

from typing import Any

import streamlit as st

from chargerplace.analysis.buying import verdicts
from chargerplace.analysis.buying.check_tables import failure_table, weakest_table
from chargerplace.analysis.buying.exposure import exposure, limits_for
from chargerplace.analysis.buying.robustness import failures
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount
from chargerplace.figures.buying import exposure_map
from chargerplace.planning.plan import Plan
from chargerplace.planning.reception import scatter_of
from chargerplace.ui.core import components, text, widgets
from chargerplace.ui.core.memo import memo
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.certainty import survive_input
from chargerplace.ui.planner.floor_level import show_floor_level

_TABLE_HEIGHT = 250


def show_checks(workspace: Workspace, plan: Plan, final: bool) -> None:
    if not final or not len(plan.chargers) or not len(plan.full):
        text.note("The checks appear here once there is a plan with chargers and devices.")
        return
    columns = st.container(key="stacked").columns(3, gap="medium")
    for column, show in zip(columns, (_chances, _failure, _exposure), strict=True):
        with column.container(gap="xsmall"):
            try:
                show(workspace, plan)
            except ScenarioError as error:
                text.note(str(error), "warning")


def _chances(workspace: Workspace, plan: Plan) -> None:
    st.subheader("When links scatter")
    text.note(verdicts.chance_sentence(plan))
    config: dict[str, Any] = {
        "id": "Device",
        "room": "Room" if plan.scenario.rooms else None,
        "spare_db": st.column_config.NumberColumn("Spare (dB)", format="%.1f"),
        "chance": st.column_config.ProgressColumn("Chance to work", format="percent", min_value=0, max_value=1),
        "works": None,
    }
    table = memo("weakest", plan, lambda: weakest_table(plan))
    st.dataframe(table, column_config=config, hide_index=True, height=_TABLE_HEIGHT)
    widgets.number(
        "Scatter of a link, dB",
        "scatter",
        scatter_of(plan.scenario),
        lambda scatter: workspace.edit(lambda scenario: scenario.replace(scatter_db=scatter)),
        0.5,
    )
    text.show(text.quiet(verdicts.evidence(plan.scenario)))


def _failure(workspace: Workspace, plan: Plan) -> None:
    st.subheader("If one charger fails")
    found = memo("failures", plan, lambda: failures(plan))
    text.note(verdicts.failure_sentence(plan, found))
    covers = workspace.settings.covers
    config = {"number" if covers else "id": "Charger", "count": "Stops", "devices": "Devices that stop"}
    table = failure_table(plan, found)
    st.dataframe({key: table[key] for key in config}, column_config=config, hide_index=True, height=_TABLE_HEIGHT)
    if covers:
        survive_input(workspace, "survive-below")


def _exposure(workspace: Workspace, plan: Plan) -> None:
    st.subheader("Exposure of people")
    if plan.scenario.data_sheet is None:
        text.note("This needs a data sheet, for the frequency and the radiated power.")
        st.page_link("pages/Hardware.py", label="Use real hardware", icon=":material/settings_input_antenna:")
        return
    show_floor_level(workspace, "exposure-floor-level")
    result = st.container(gap="xsmall")
    names = list(limits_for(plan.scenario))
    standard = widgets.kept(st.radio, "Public limit", "standard", names[0], options=names, horizontal=True)
    found, unit = memo("exposure", (plan, standard), lambda: exposure(plan, standard)), plan.scenario.units.length
    with result:
        text.note(verdicts.exposure_sentence(plan, found), "warning" if found.peak > 1 else "info")
        figure = exposure_map(plan, found, components.floor_plan_url(plan.scenario))
        components.chart("exposure", figure, _TABLE_HEIGHT + 30, "Exposure at head height")
    away = dict(sorted(zip(plan.site_levels[plan.chargers].tolist(), found.keep_away.tolist(), strict=True)))
    by_level = ", ".join(f"{verdicts.distance_at_least(far, unit)} at level {level}" for level, far in away.items())
    text.show(text.quiet(f"Keep away {by_level}. The limit is {amount(found.limit, 'W/m²', 3)}. {verdicts.ESTIMATE}"))
