"""The scenario, algorithm and level of a lesson. Choosing them leaves the Planner's work alone."""

import streamlit as st

from chargerplace.files.samples import SAMPLES, sample
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.scenario import Scenario
from chargerplace.solvers.registry import ALGORITHMS, GREEDY
from chargerplace.ui.core import widgets
from chargerplace.ui.core.workspace import Workspace

PLANNER_SCENARIO = "planner"


def ask_for_scenario(workspace: Workspace, page: str) -> Document:
    titles = {PLANNER_SCENARIO: "The one in the Planner"} | {
        name: sample(name).document.scenario.name for name in SAMPLES
    }
    name = widgets.kept(
        st.selectbox,
        "Scenario",
        f"{page}-scenario",
        PLANNER_SCENARIO,
        options=list(titles),
        format_func=titles.get,
        width=240,
    )
    return workspace.document if name == PLANNER_SCENARIO else sample(name).document


def ask_for_greedy(page: str, default: str) -> str:
    return widgets.kept(
        st.selectbox,
        "Algorithm",
        f"{page}-{default}",
        default,
        options=GREEDY,
        format_func=lambda name: ALGORITHMS[name].title,
        width=240,
    )


def ask_for_algorithm(page: str, document: Document) -> Settings:
    """It starts as the document's own, if that is a greedy one."""
    own, scenario = document.settings, document.scenario
    name = ask_for_greedy(page, own.algorithm if own.method.greedy else "tca")
    one_level = ALGORITHMS[name].levels == "one"
    return Settings(name, ask_for_level(page, scenario, own.level or scenario.model.max_level) if one_level else None)


def ask_for_level(page: str, scenario: Scenario, default: int) -> int:
    levels = list(range(1, scenario.model.max_level + 1))
    return widgets.kept(st.selectbox, "Level (h)", f"{page}-level", default, options=levels, width=90)
