"""The lessons' plotly figures. Their small fields are boards: see lessons/board.py."""

import numpy as np

from chargerplace.analysis.explaining.explain import demands_are_nominal
from chargerplace.basics.arrays import Ints
from chargerplace.figures import style
from chargerplace.figures.field import Look, field_figure
from chargerplace.figures.style import Figure, axis, figure, line
from chargerplace.lessons import fig4
from chargerplace.lessons.replay import Step
from chargerplace.planning.plan import Plan


def shares_chart(case: fig4.Case) -> Figure:
    """The fooled rule's share of the best plan for each L, beside 1/L."""
    every = list(fig4.LEVELS)
    smooth = np.linspace(every[0], every[-1], 100)
    solved = {
        "type": "scatter",
        "mode": "markers",
        "name": f"The {case.fooled} rule in trap ({case.letter})",
        "x": every,
        "y": fig4.shares_by_level(case.letter, case.eps),
        "marker": {"color": style.UNSERVED, "size": [20 if one == case.levels else 8 for one in every], "opacity": 1},
        "hovertemplate": "L = %{x}: %{y:.1%}<extra></extra>",
    }
    return figure(
        [line("1/L", smooth, 1 / smooth, style.MUTED, dash="dot", hoverinfo="skip"), solved],
        xaxis=axis("The big site's level, L", dtick=2),
        yaxis=axis("Share of the best plan", tickformat=".0%", range=[0, 0.8]),
        legend={"x": 1, "y": 1, "xanchor": "right", "bgcolor": "rgba(0,0,0,0)"},
        margin={"l": 10, "r": 14, "t": 10, "b": 10},
    )


def step_figure(step: Step, final: Plan, named: Ints, image_url: str | None) -> Figure:
    """A step on a field of any size."""
    doubled = not np.allclose(step.at_spots, step.plan.at_spots, atol=0)
    look = Look(
        own_levels=final.fixed_levels,
        named=named,
        marked=step.marked,
        received=step.received if doubled else None,
        at_spots=step.at_spots,
        served_only=demands_are_nominal(final),
        bare=True,
        webgl=False,
        image_url=image_url,
    )
    return field_figure(step.plan, look)
