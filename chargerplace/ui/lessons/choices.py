"""The scenario, algorithm and level of Step-through. Choosing them leaves the Planner's work alone."""

import streamlit as st

from chargerplace.files import links
from chargerplace.files.samples import SAMPLES, sample
from chargerplace.lessons import fields
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.scenario import Scenario
from chargerplace.solvers.registry import ALGORITHMS, GREEDY
from chargerplace.ui.core import components, widgets
from chargerplace.ui.core.session import LINK_PARAMETER
from chargerplace.ui.core.workspace import Workspace

FIELD_PARAMETER = "field"
"""In Step-through's address, a slide's field as the learner left it."""
_PLANNER, _FIRST, _EXAMPLE = "planner", "five-sites", "step-example"
_MOST_ON_BOARD = 50
_OWN = {
    _FIRST: Document(fields.FIVE_SITES, Settings("two-choice", 2)),
    "one-too-big": Document(fields.ONE_TOO_BIG, Settings("two-choice", 2)),
    "decoys": Document(fields.DECOYS, Settings("gpa", 2)),
}
_BOARDS = (*_OWN, "fig4a", "fig4b")


def is_board(name: str, scenario: Scenario) -> bool:
    """Whether it is small and plain enough to be drawn as the course draws it."""
    is_plain = not scenario.walls and len(scenario.positions) == len(scenario.sites) + len(scenario.devices)
    return name in _BOARDS or (name == _EXAMPLE and is_plain and len(scenario.positions) <= _MOST_ON_BOARD)


def bare_if_embedded() -> None:
    """With embed=true in the address, a further style sheet hides all but the lesson."""
    if st.context.is_embedded:
        st.html(components.STATIC / "embedded.css")


def _documents() -> dict[str, Document]:
    documents = {name: _OWN.get(name) or sample(name).document for name in (*_BOARDS, *SAMPLES)}
    return {_EXAMPLE: st.session_state[_EXAMPLE]} | documents if _EXAMPLE in st.session_state else documents


def _choose(name: str | None, algorithm: str | None) -> None:
    """Have Step-through show this scenario and algorithm. What it does not know stays as it is."""
    if name in (*_documents(), _PLANNER):
        widgets.keep({"step-scenario": name})
    if algorithm in GREEDY:
        widgets.keep({f"step-algorithm-{widgets.kept_value('step-scenario', _FIRST)}": algorithm})


def follow_link() -> None:
    """Call this before the page opens, which takes a shared scenario out of the address."""
    address = st.query_params
    _choose(_PLANNER if LINK_PARAMETER in address else address.pop("show", None), address.pop("algorithm", None))


def show_example(document: Document) -> None:
    """Have Step-through open on a slide's field."""
    st.session_state[_EXAMPLE] = document
    _choose(_EXAMPLE, document.settings.algorithm)


def _left_out(settings: Settings) -> str:
    """What a scenario's settings ask for and the greedy algorithms do not do."""
    if settings.covers:
        return "Here the goal is the largest Q within the power budget, not what to buy."
    return "" if settings.previous is None else "Here the kept plan is ignored."


def ask(workspace: Workspace) -> tuple[str, Document, str]:
    """The scenario's name in the list, what to solve, and what that leaves out.

    The algorithm starts as the scenario's own, if greedy.
    """
    if _EXAMPLE not in st.session_state and (packed := st.query_params.get(FIELD_PARAMETER)):  # After a reload.
        show_example(links.unpack(packed).document)
    documents = _documents() | {_PLANNER: workspace.document}
    titles = {name: one.scenario.name for name, one in documents.items()} | {_PLANNER: "The one in the Planner"}
    if _EXAMPLE in titles:
        titles[_EXAMPLE] = f"{titles[_EXAMPLE]}, as you left it"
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
    return name, Document(scenario, Settings(algorithm, level)), _left_out(own)
