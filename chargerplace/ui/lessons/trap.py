"""The panels of the search for a counterexample."""

import streamlit as st

from chargerplace.basics.wording import amount, percent
from chargerplace.figures.field import Look, field_figure
from chargerplace.figures.teaching import search_chart
from chargerplace.files.documents import Opened
from chargerplace.lessons.adversary import find_counterexample
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.solvers.registry import ALGORITHMS
from chargerplace.ui.core import components, jobs, text, widgets
from chargerplace.ui.core.shell import open_in_planner
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.lessons.choices import ask_for_greedy

_SLOT = "trap"


def ask_for_search() -> None:
    algorithm = ask_for_greedy(_SLOT, "gain")
    seed = widgets.kept(st.number_input, "Seed", "trap-seed", 0, min_value=0, width=150)
    if st.button("Search", type="primary"):
        st.session_state["search"] = algorithm, seed


def show_finding(workspace: Workspace) -> None:
    if "search" not in st.session_state:
        text.note("Guess first: to what share of the best plan can this algorithm be pushed? Then press Search.")
        return
    algorithm, seed = request = st.session_state["search"]
    job = jobs.background(_SLOT, request, lambda job: find_counterexample(algorithm, seed, job.watch))
    if not (finding := jobs.follow(_SLOT, job)):
        return
    method, plan = ALGORITHMS[algorithm], finding.plan
    best = "The best plan" if method.levels == "chosen" else "The best plan at these levels"
    *panels, story = st.columns(3, gap="medium")
    for k, (column, title, one) in enumerate(zip(panels, (method.title, best), (plan, finding.optimum), strict=True)):
        with column:
            text.show(text.html("<b>{}</b>", title))
            components.chart(
                f"trap-{k}", field_figure(one, Look(own_levels=method.levels == "own", bare=True)), 370, title
            )
            share = one.quality / finding.optimum.quality
            text.show(
                text.bar("Quality (Q)", amount(one.quality), share, "good" if k else "error"), text.budget_bar(one)
            )
    with story:
        text.show(
            text.headline(percent(finding.share), "of the best plan"),
            text.quiet(method.guarantee),
        )
        components.chart("search", search_chart(finding.history), 300, "The search")
        if st.button("Open in the Planner", type="primary"):
            open_in_planner(workspace, Opened(Document(plan.scenario, plan.settings or Settings())))
