"""The list of algorithms that the library, the command line and every page read."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.solvers import best, paper
from chargerplace.solvers.problem import Problem
from chargerplace.solvers.run import Run, Solution


@dataclass(frozen=True)
class Algorithm:
    name: str
    title: str
    does: str
    guarantee: str
    solver: Callable[[Problem, Run], Solution]
    levels: Literal["one", "own", "chosen", "either"]
    """One level for all sites, each site's own, chosen by the algorithm, or own or chosen as the user says."""
    greedy: bool = True
    """Whether it records passes that can be replayed."""
    proves: bool = False
    """Whether it gives a bound and takes a time limit."""
    seeded: bool = False


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm(
            "best",
            "Best (ours)",
            "Improves on the paper's best plan by local search, and proves how good the result is.",
            "Never below the paper's algorithms.",
            best.best,
            "either",
            greedy=False,
            proves=True,
        ),
        Algorithm(
            "exact",
            "Exact (integer program)",
            "Keeps going until the plan is proven optimal or the time runs out.",
            "Optimal, or a proven gap.",
            best.exact,
            "either",
            greedy=False,
            proves=True,
        ),
        Algorithm(
            "tca",
            "TCA, two-choice (Algorithm 3)",
            "The two-choice algorithm chooses sites and levels together, in two greedy passes.",
            "At least (1 − 1/e)/2L of the best plan.",
            paper.tca,
            "chosen",
        ),
        Algorithm(
            "gpa",
            "GPA (Algorithm 1)",
            "With one level for all, keeps adding the site that gains most.",
            "At least 63% of the best plan at that level.",
            paper.gpa,
            "one",
        ),
        Algorithm(
            "gain",
            "Largest gain (Eq. 5)",
            "Keeps adding the site that gains most, at its own level.",
            "No guarantee: see Fig. 4(a).",
            paper.gain,
            "own",
        ),
        Algorithm(
            "ratio",
            "Gain per power (Eq. 6)",
            "Keeps adding the site that gains most per unit of power, at its own level.",
            "No guarantee: see Fig. 4(b).",
            paper.ratio,
            "own",
        ),
        Algorithm(
            "two-choice",
            "Better of two (Algorithm 2)",
            "Runs Eq. 5 and Eq. 6 at each site's own level, and keeps the better plan.",
            "At least 31% of the best plan at those levels.",
            paper.two_choice,
            "own",
        ),
        Algorithm(
            "fla",
            "FLA, fixed-level (baseline)",
            "The fixed-level algorithm fixes each site at its most efficient level, then runs Algorithm 2.",
            "No guarantee.",
            paper.fla,
            "chosen",
        ),
        Algorithm(
            "random",
            "Random (baseline)",
            "Takes random sites at random levels until the budget is used.",
            "No guarantee.",
            paper.random_plan,
            "chosen",
            greedy=False,
            seeded=True,
        ),
    )
}
IAA = Algorithm(
    "iaa",
    "IAA, iterative adjustment (baseline)",
    "The iterative adjustment algorithm runs TCA (two-choice), then undoes changes until few enough are left.",
    "No guarantee.",
    paper.tca,
    "chosen",
    greedy=False,
    seeded=True,
)
"""It is for changing a plan alone, so it stands outside the list. Without a limit on changes it is TCA."""
DEFAULT = "best"
GREEDY = [name for name, algorithm in ALGORITHMS.items() if algorithm.greedy]


def algorithm_named(name: object) -> Algorithm:
    if isinstance(name, str) and name == IAA.name:
        return IAA
    if not isinstance(name, str) or name not in ALGORITHMS:
        raise ScenarioError(f"Unknown algorithm {quoted(name)}. Choose from: {', '.join([*ALGORITHMS, IAA.name])}.")
    return ALGORITHMS[name]
