"""The chart of an experiment."""

import pandas as pd

from chargerplace.analysis.experiments.sweeps import MEASURES, half_width
from chargerplace.figures.style import ACCENT, CHARGER, FULL, INK, MUTED, Figure, axis, figure, line
from chargerplace.solvers.registry import algorithm_named

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down")
_COLOURS = {"best": CHARGER, "tca": ACCENT, "iaa": ACCENT, "fla": "#b8860b", "random": MUTED, "gpa": FULL}


def sweep_chart(results: pd.DataFrame, measure: str, *, shares: bool) -> Figure:
    """Each algorithm's mean with its 95% confidence interval: as quality, or as a share of the optimum or bound."""
    ceiling = "optimum" if results["bound_is_optimum"].all() else "proven bound"
    column, traces = "share_of_bound" if shares else "quality", []
    for (name, runs), symbol in zip(results.groupby("algorithm", sort=False), _SYMBOLS, strict=False):
        title, points = algorithm_named(str(name)).title.split(" (")[0], runs.groupby(measure)[column]
        means, errors = points.mean(), {"array": points.agg(half_width).to_numpy(), "thickness": 1.2}
        trace = line(title, means.index.to_numpy(), means.to_numpy(), _COLOURS[str(name)], dots=True, error_y=errors)
        traces.append(trace | {"marker": {"symbol": symbol, "size": 8}})
    bounds = results.groupby(measure)["upper_bound"].mean()
    top = [1] * len(bounds) if shares else bounds.to_numpy()
    traces.append(line(ceiling.capitalize(), bounds.index.to_numpy(), top, INK, dash="dot"))
    return figure(
        traces,
        xaxis=axis(MEASURES[measure], tickvals=bounds.index.to_numpy()),
        yaxis=axis(f"Share of the {ceiling}", tickformat=".0%") if shares else axis("Charging quality (Q)"),
    )
