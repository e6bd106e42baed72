"""The scenario, algorithm and level of Step-through. Choosing them leaves the Planner's work alone."""

from dataclasses import dataclass

import streamlit as st

from chargerplace.basics.errors import ScenarioError
from chargerplace.files import links
from chargerplace.files.samples import SAMPLES, sample
from chargerplace.lessons import fields
from chargerplace.lessons.formula import Rule, parse_rule
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.scenario import Scenario
from chargerplace.solvers.registry import ALGORITHMS, GREEDY
from chargerplace.ui.core import components, widgets
from chargerplace.ui.core.menu import STEP_THROUGH
from chargerplace.ui.core.session import LINK_PARAMETER
from chargerplace.ui.core.workspace import Notice, Workspace

EXAMPLE_KEYS = _FIELD, _RULE = "field", "rule"
"""In Step-through's address: a slide's field as the learner left it, and the formula of their rule."""
_PLANNER, _FIRST, _EXAMPLE, _OWN_RULE = "planner", "five-sites", "step-example", "step-rule"
_MOST_ON_BOARD = 50
_OWN = {
    _FIRST: Document(fields.FIVE_SITES, Settings("two-choice", 2)),
    "one-too-big": Document(fields.ONE_TOO_BIG, Settings("two-choice", 2)),
    "decoys": Document(fields.DECOYS, Settings("gpa", 2)),
}
_BOARDS = (*_OWN, "fig4a", "fig4b")


@dataclass(frozen=True)
class Playing:
    scenario: Scenario
    settings: Settings
    own: Rule | None
    """A learner's rule, which then stands in for the settings."""
    on_board: bool
    caveat: str
    """What the scenario asks for and the replay leaves out."""


def _is_board(name: str, scenario: Scenario) -> bool:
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


def _algorithms() -> dict[str, str]:
    titles = {name: ALGORITHMS[name].title for name in GREEDY}
    return titles | {_OWN_RULE: "Your rule"} if _OWN_RULE in st.session_state else titles


def _choose(name: str | None, algorithm: str | None) -> None:
    """Have Step-through show this scenario and algorithm. What it does not know stays as it is."""
    if name in (*_documents(), _PLANNER):
        widgets.keep({"step-scenario": name})
    if algorithm in _algorithms():
        widgets.keep({f"step-algorithm-{widgets.kept_value('step-scenario', _FIRST)}": algorithm})


def follow_link() -> None:
    """Call this before the page opens, which takes a shared scenario out of the address."""
    address = st.query_params
    _choose(_PLANNER if LINK_PARAMETER in address else address.pop("show", None), address.pop("algorithm", None))


def open_step_through(document: Document | None, rule: Rule | None) -> None:
    """With a slide's field and rule. The address holds them too, for a reload."""
    _take(document, rule)
    address = {_FIELD: document and links.pack(document), _RULE: rule and rule.formula}
    st.switch_page(STEP_THROUGH, query_params={key: value for key, value in address.items() if value})


def _take(document: Document | None, rule: Rule | None) -> None:
    if document:
        st.session_state[_EXAMPLE] = document
        _choose(_EXAMPLE, document.settings.algorithm)
    if rule:
        st.session_state[_OWN_RULE] = rule
        _choose(None, _OWN_RULE)


def _take_from_address(workspace: Workspace) -> None:
    """After a reload, or by a link."""
    packed, formula = map(st.query_params.get, EXAMPLE_KEYS)
    try:
        _take(links.unpack(packed).document if packed else None, parse_rule(formula) if formula else None)
    except ScenarioError as error:
        workspace.notice = Notice("error", str(error))
        for key in EXAMPLE_KEYS:
            st.query_params.pop(key, None)


def _left_out(settings: Settings) -> str:
    if settings.covers:
        return "Here the goal is the largest Q within the power budget, not what to buy."
    return "" if settings.previous is None else "Here the kept plan is ignored."


def ask(workspace: Workspace) -> Playing:
    """The algorithm starts as the scenario's own, if greedy."""
    if _EXAMPLE not in st.session_state and _OWN_RULE not in st.session_state:
        _take_from_address(workspace)
    documents = _documents() | {_PLANNER: workspace.document}
    titles = {name: one.scenario.name for name, one in documents.items()} | {_PLANNER: "The one in the Planner"}
    if _EXAMPLE in titles:
        titles[_EXAMPLE] = f"{titles[_EXAMPLE]}, as you left it"
    name = widgets.kept(st.selectbox, "Scenario", "step-scenario", _FIRST, options=list(titles), format_func=titles.get)
    scenario, own, algorithms = documents[name].scenario, documents[name].settings, _algorithms()
    algorithm = widgets.kept(
        st.selectbox,
        "Algorithm",
        f"step-algorithm-{name}",
        own.algorithm if own.algorithm in GREEDY else "tca",
        options=list(algorithms),
        format_func=algorithms.get,
    )
    on_board, caveat = _is_board(name, scenario), _left_out(own)
    if algorithm == _OWN_RULE:
        return Playing(scenario, Settings(), st.session_state[_OWN_RULE], on_board, caveat)
    level, top = None, scenario.model.max_level
    if ALGORITHMS[algorithm].levels == "one":
        levels = list(range(1, top + 1))
        level = widgets.kept(st.selectbox, "Level", f"step-level-{name}", own.level or top, options=levels, width=75)
    return Playing(scenario, Settings(algorithm, level), None, on_board, caveat)
