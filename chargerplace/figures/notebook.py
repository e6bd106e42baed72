"""A plan drawn with one call."""

import textwrap
from typing import TYPE_CHECKING

from chargerplace.analysis.explaining.coverage import power_map
from chargerplace.basics import checks
from chargerplace.figures.field import Look, field_figure
from chargerplace.figures.style import to_json
from chargerplace.planning.plan import Plan

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def plot(plan: Plan, *, heatmap: bool = False) -> "Figure":
    """The field as a captioned plotly figure: coverage, chargers, and devices as full, half or hollow dots.

    `heatmap` adds the received power across the field.
    """
    from plotly.io import from_json

    checks.instance(plan, Plan, "What is plotted")
    figure = from_json(to_json(field_figure(plan, Look(heat=power_map(plan) if heatmap else None))))
    figure.update_traces(showlegend=True, selector=lambda trace: trace.name in ("Coverage", "Aim", "Possible aim"))
    caption = "<br>".join(textwrap.wrap(figure.layout.meta["caption"], 95))
    figure.update_xaxes(title={"text": caption, "font": {"size": 12}}, automargin=True)
    return figure.update_layout(template="none", paper_bgcolor="white", height=600, dragmode="pan")
