"""The library's entry to the experiments. It loads pandas and joblib only when it is called."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from chargerplace.basics import checks
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.scenario.generate import SIZES

if TYPE_CHECKING:
    import pandas as pd


def sweep(
    vary: str,
    values: Iterable[float],
    *,
    study: str = "still",
    size: str = "paper-small",
    repeats: int = 20,
    seed: int = 0,
) -> "pd.DataFrame":
    """Vary one measure over seeded random scenarios, and hold each algorithm against the proven optimum or bound.

    The table has one row for each value, scenario and algorithm. The work goes wherever `joblib.parallel_config` sends
    it, and the table is the same on every back end.

    Args:
        vary: "devices", "sites", "budget" or "levels"; in the study "changing", also "changes".
        study: "still", "roaming", "hopping" or "changing".
        size: where the other measures come from, such as "paper-small", "paper-large" or "campus".
        repeats: how many scenarios are drawn for each value. Their seeds count up from `seed`.

    >>> table = sweep("budget", [400, 800], repeats=2)
    >>> len(table), float(table.query("algorithm == 'best'")["share_of_bound"].min().round(6))
    (20, 1.0)
    """
    from chargerplace.analysis.experiments.sweeps import Sweep, run_sweep

    if checks.text(size, "The size") not in SIZES:
        raise ScenarioError(f"There is no size {quoted(size)}. Choose from: {', '.join(SIZES)}.")
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise ScenarioError("The values must be a list of numbers.")
    return run_sweep(Sweep(SIZES[size], vary, tuple(values), repeats, seed, study))
