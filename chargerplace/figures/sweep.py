"""The chart of an experiment."""

import pandas as pd

from chargerplace.analysis.experiments.sweeps import MEASURES, means
from chargerplace.figures import style
from chargerplace.figures.style import Figure, axis, figure, line
from chargerplace.solvers.registry import algorithm_named

_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down")
_COLOURS = {"iaa": style.ALGORITHM_COLOURS["tca"], **style.ALGORITHM_COLOURS}


def sweep_chart(results: pd.DataFrame, measure: str, *, shares: bool) -> Figure:
    """Each algorithm's mean with its 95% confidence interval: as quality, or as a share of the optimum or bound."""
    ceiling = "optimum" if results["bound_is_optimum"].all() else "proven bound"
    table, traces = means(results, "share_of_bound" if shares else "quality", ["algorithm", measure]), []
    for name, symbol in zip(results["algorithm"].unique(), _SYMBOLS, strict=False):
        rows, colour = table[table["algorithm"] == name], _COLOURS[name]
        options = {
            "error_y": {"array": rows["interval"].to_numpy(), "thickness": 1.2},
            "marker": {"symbol": symbol, "size": 8},
        }
        traces.append(
            line(
                algorithm_named(name).title.split(" (")[0],
                rows[measure].to_numpy(),
                rows["mean"].to_numpy(),
                colour,
                dots=True,
            )
            | options
        )
    bounds = results.groupby(measure)["upper_bound"].mean()
    top = [1] * len(bounds) if shares else bounds.to_numpy()
    traces.append(line(ceiling.capitalize(), bounds.index.to_numpy(), top, style.INK, dash="dot"))
    return figure(
        traces,
        xaxis=axis(MEASURES[measure], tickvals=bounds.index.to_numpy()),
        yaxis=axis(f"Share of the {ceiling}", tickformat=".0%") if shares else axis("Charging quality (Q)"),
    )
