"""The scenario, algorithm and level of Step-through. Choosing them leaves the Planner's work alone."""

import streamlit as st

from chargerplace.files.samples import SAMPLES, sample
from chargerplace.lessons import fields
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.solvers.registry import ALGORITHMS, GREEDY
from chargerplace.ui.core import widgets
from chargerplace.ui.core.session import LINK_PARAMETER
from chargerplace.ui.core.workspace import Workspace

_PLANNER, _FIRST = "planner", "five-sites"
_OWN = {
    _FIRST: Document(fields.FIVE_SITES, Settings("two-choice", 2)),
    "one-too-big": Document(fields.ONE_TOO_BIG, Settings("two-choice", 2)),
    "decoys": Document(fields.DECOYS, Settings("gpa", 2)),
}
BOARDS = (*_OWN, "fig4a", "fig4b")
"""The scenarios that are small and plain enough to be drawn as the course draws them."""


def _documents() -> dict[str, Document]:
    return {name: _OWN.get(name) or sample(name).document for name in (*BOARDS, *SAMPLES)}


def choose(name: str | None = None, algorithm: str | None = None) -> None:
    """Have Step-through show this scenario and algorithm. What it does not know stays as it is."""
    if name in (*_documents(), _PLANNER):
        widgets.keep({"step-scenario": name})
    if algorithm in GREEDY:
        widgets.keep({f"step-algorithm-{widgets.kept_value('step-scenario', _FIRST)}": algorithm})


def follow_link() -> None:
    """Call this before the page opens, which takes a shared scenario out of the address."""
    address = st.query_params
    choose(_PLANNER if LINK_PARAMETER in address else address.pop("show", None), address.pop("algorithm", None))


def left_out(settings: Settings) -> str:
    """What a scenario's settings ask for and the greedy algorithms do not do."""
    if settings.covers:
        return "Here the goal is the largest Q within the power budget, not what to buy."
    return "" if settings.previous is None else "Here the kept plan is ignored."


def ask(workspace: Workspace) -> tuple[str, Document, str]:
    """The scenario's name in the list, what to solve, and what that leaves out.

    The algorithm starts as the scenario's own, if greedy.
    """
    documents = _documents() | {_PLANNER: workspace.document}
    titles = {name: one.scenario.name for name, one in documents.items()} | {_PLANNER: "The one in the Planner"}
    name = widgets.kept(st.selectbox, "Scenario", "step-scenario", _FIRST, options=list(titles), format_func=titles.get)
    scenario, own = documents[name].scenario, documents[name].settings
    algorithm = widgets.kept(
        st.selectbox,
        "Algorithm",
        f"step-algorithm-{name}",
        own.algorithm if own.algorithm in GREEDY else "tca",
        options=GREEDY,
        format_func=lambda one: ALGORITHMS[one].title,
    )
    level, top = None, scenario.model.max_level
    if ALGORITHMS[algorithm].levels == "one":
        levels = list(range(1, top + 1))
        level = widgets.kept(st.selectbox, "Level", f"step-level-{name}", own.level or top, options=levels, width=75)
    return name, Document(scenario, Settings(algorithm, level)), left_out(own)
