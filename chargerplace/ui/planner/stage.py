"""The field and the headline numbers: the part of the Planner that answers a gesture first.

A gesture reruns only this fragment, since every further element delays the drawing. Once the hand rests, the field
says so, and the rest of the page catches up.
"""

from dataclasses import replace

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from chargerplace.ui.core import components, visitors
from chargerplace.ui.core.session import save_work
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.field import KEY, show_field
from chargerplace.ui.planner.gestures import apply_gesture
from chargerplace.ui.planner.outcome import Outcome, greedy_outcome, outcome_of
from chargerplace.ui.planner.results import headline_of
from chargerplace.ui.planner.storeys import storey_plans


def show_stage(workspace: Workspace, headline: DeltaGenerator) -> Outcome:
    _take_gestures(workspace)
    workspace.preview = None
    outcome = outcome_of(workspace)
    _stage(workspace, headline, [outcome])
    return replace(outcome, storeys=storey_plans(workspace, outcome))


def _take_gestures(workspace: Workspace) -> bool:
    """Carry out the new gestures, and tell whether the hand has come to rest."""
    gestures = components.receive(KEY, workspace, lambda gesture: apply_gesture(workspace, gesture))
    return bool(gestures) and gestures[-1]["type"] == "rest"


@st.fragment
def _stage(workspace: Workspace, headline: DeltaGenerator, ready: list[Outcome]) -> None:
    """`ready` holds the outcome in a run of the whole page. The fragment's own reruns find it emptied."""
    if ready:
        _show(workspace, headline, ready.pop())
    elif _take_gestures(workspace):
        st.rerun()
    else:
        with visitors.answering() as is_behind:
            greedy = greedy_outcome(workspace) if is_behind else None
            _show(workspace, headline, greedy or outcome_of(workspace, workspace.preview))
    if not workspace.preview:
        save_work()


def _show(workspace: Workspace, headline: DeltaGenerator, outcome: Outcome) -> None:
    show_field(workspace, outcome)
    headline.html(headline_of(outcome))
