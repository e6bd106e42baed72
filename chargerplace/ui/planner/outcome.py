"""The plans that the Planner shows in one run."""

from dataclasses import dataclass, replace

from chargerplace.analysis.explaining.compare import reference_optima
from chargerplace.basics.errors import ScenarioError
from chargerplace.planning.document import Document
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import evaluate, solve_with
from chargerplace.ui.core import jobs
from chargerplace.ui.core.memo import memo
from chargerplace.ui.core.workspace import Workspace

SLOT = "plan"
_QUICK_DEVICES = 600
_OPTIMA_DEVICES, _OPTIMA_SITES = 100, 30


@dataclass(frozen=True)
class Outcome:
    document: Document
    shown: Plan
    """The user's own plan in manual mode, else the algorithm's, else just the installed chargers."""
    solved: Plan | None
    """The algorithm's plan so far."""
    final: bool
    job: jobs.Job[Plan] | None
    optima: tuple[Plan, ...]
    """On a small scenario, the optima that a greedy rule is measured against: at its levels, and with any."""
    storeys: list[Plan] | None = None
    """A plan for each storey of the building, once all are there. Only a run of the whole page has them."""


def greedy_outcome(workspace: Workspace) -> Outcome | None:
    """For a server that is behind: the paper's plan, which a search would start from, in place of that search.

    None if the plan is known or its search has begun, or the paper has no algorithm for what is asked.
    """
    document = workspace.preview or workspace.document
    scenario, settings = document.scenario, document.settings.effective()
    is_papers_problem = not settings.covers and settings.previous is None and not document.manual_on
    if not (is_papers_problem and settings.method.proves and len(scenario.devices) <= _QUICK_DEVICES):
        return None
    if workspace.finished_plan(document) or jobs.is_started(SLOT, (scenario, settings)):
        return None
    jobs.cancel(SLOT)
    try:
        plan = solve_with(
            scenario, Settings("two-choice" if settings.fixed_levels else "tca"), workspace.reach(scenario)
        )
    except ScenarioError:  # The search will say the same, and in its place.
        return None
    return Outcome(document, plan, plan, final=False, job=None, optima=())


def outcome_of(workspace: Workspace, preview: Document | None = None) -> Outcome:
    """Start solving if the document has changed, and take what is ready after a moment.

    The plans of a `preview` are not kept, or a drag would push out the plan that undoing it should bring back.
    """
    document = preview or workspace.document
    scenario, settings = document.scenario, document.settings.effective()
    reach, job = workspace.reach(scenario), None
    solved, final = workspace.finished_plan(document), True
    if solved:
        jobs.cancel(SLOT)
    else:
        # A small scenario is nearly always finished in this time, which spares the eye a greedy plan in between.
        wait = (0.15 if preview else 0.4) if len(scenario.devices) <= _QUICK_DEVICES else 0.0
        job = jobs.background(
            SLOT,
            (scenario, settings),
            lambda job: solve_with(scenario, settings, reach, job.watch, on_plan=job.offer),
            wait,
        )
        job.started.wait(0.25)
        if job.stopped:
            job.done.wait(0.5)  # The local search hands over its best plan as it ends.
        final, solved = job.ended, job.result
        # A job that has left its slot was stopped by a later edit, not by the user.
        if final and solved and not preview and job in jobs.jobs().values():
            solved = replace(solved, stopped=True) if job.stopped else solved
            workspace.remember(solved)

    optima: tuple[Plan, ...] = ()
    is_small = len(scenario.devices) <= _OPTIMA_DEVICES and len(scenario.sites) <= _OPTIMA_SITES
    if solved and is_small and not settings.method.proves:
        optima = memo("optima", (scenario, settings), lambda: reference_optima(scenario, settings, reach, effort=0.02))
    shown = solved
    if shown is None or document.manual_on:
        manual = (document.manual or {}) if document.manual_on else {}
        shown = memo("manual", (scenario, manual), lambda: evaluate(scenario, manual, reach))
    return Outcome(document, shown, solved, final, job, optima)
