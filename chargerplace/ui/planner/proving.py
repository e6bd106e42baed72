"""The proof goes on tightening while the user is idle. The plan itself stays as it is."""

import math
from dataclasses import replace

import streamlit as st

from chargerplace.analysis.explaining import explain
from chargerplace.planning.plan import Plan
from chargerplace.planning.tightening import tighten
from chargerplace.ui.core import jobs
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.outcome import PROOF_SLOT, Outcome

_IDLE_SECONDS, _POLL_SECONDS = 1.5, 3.0


def show_proving(workspace: Workspace, outcome: Outcome) -> None:
    plan = outcome.solved
    if not outcome.final or plan is None or plan.bound is None or plan.proven_optimal or plan.stopped:
        return

    def work(job: jobs.Job[float]) -> float:
        return math.inf if job.watch.stop.wait(_IDLE_SECONDS) else tighten(plan, job.watch, job.offer)

    job = jobs.background(PROOF_SLOT, (plan.scenario, plan.settings), work, 0)
    if not job.done.is_set() or _tighter(plan, job):
        _follow(workspace, plan, job)


def _tighter(plan: Plan, job: jobs.Job[float]) -> Plan | None:
    """The plan with the job's bound, if that reads better."""
    if job.result is None or plan.bound is None or job.result >= plan.bound:
        return None
    better = replace(plan, bound=job.result)
    return better if explain.verdict(better) != explain.verdict(plan) else None


@st.fragment(run_every=_POLL_SECONDS)
def _follow(workspace: Workspace, plan: Plan, job: jobs.Job[float]) -> None:
    # A new bound would start the report afresh, so it waits while the Save menu is open.
    if (
        workspace.preview
        or st.session_state.get("save-menu")
        or workspace.finished_plan(workspace.document) is not plan
    ):
        return
    if better := _tighter(plan, job):
        workspace.forget(plan)
        workspace.remember(better)
        st.rerun()
    if not job.done.is_set() and not job.stopped:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.caption("Still tightening the proof.")
            st.button("Enough", on_click=job.watch.stop.set, type="tertiary")
