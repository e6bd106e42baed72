"""The figures that show what a step would give."""

from dataclasses import replace
from typing import Any

import numpy as np

from chargerplace.analysis.buying.lone_charger import LoneCharger
from chargerplace.basics.wording import percent
from chargerplace.figures import style
from chargerplace.figures.field import SVG_POINTS, Look, field_figure, point_count
from chargerplace.figures.style import Figure, Trace
from chargerplace.planning.plan import Plan
from chargerplace.planning.solving import evaluate
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import components
from chargerplace.ui.core.memo import memo


def unplanned(scenario: Scenario, *, editable: bool = False) -> tuple[Plan, Look]:
    """The floor before there is a plan, so without colours for the demand met."""
    plan = memo("unplanned", scenario, lambda: evaluate(scenario, {}))
    return plan, Look(
        served_only=True,
        editable=editable and point_count(scenario) <= SVG_POINTS,
        image_url=components.floor_plan_url(scenario),
    )


def show_floor(scenario: Scenario, height: int) -> None:
    components.chart("preview", field_figure(*unplanned(scenario)), height, "Preview")


def reach_figure(charger: LoneCharger, need: float, scale: float, unit: str) -> Figure:
    """What one charger gives at each distance along the floor. Powers are multiplied by `scale` to be in `unit`."""
    typical = replace(charger, chance=0.5) if charger.chance else charger
    distance = np.linspace(0, 1.15 * (max(typical.reach(), charger.reach()) or abs(charger.drop) or 1), 240)

    def curve(name: str, one: LoneCharger, **look: Any) -> Trace:
        power = one.power(distance) * scale
        return style.line(name, distance, np.where(power, power, np.nan), style.CHARGER, **look)

    if charger.chance:
        sure = f"At least, with a chance of {percent(charger.chance)}"
        traces = [curve("A typical link", typical, dash="dot"), curve(sure, charger)]
    else:
        traces = [curve("From one charger at full power", charger)]
    if need:
        traces.append(style.line("What a device needs", distance[[0, -1]], [need * scale] * 2, style.FULL, dash="dash"))
    return style.figure(
        traces,
        xaxis=style.axis(style.titled("Distance along the floor", charger.scenario.units.length)),
        yaxis=style.axis(style.titled("Power", unit), type="log", dtick=1, tickformat=",~g"),
    )
