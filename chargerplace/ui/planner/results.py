"""The headline numbers, and the explanations beneath them."""

import streamlit as st
from markupsafe import Markup

from chargerplace.analysis.buying import answer
from chargerplace.analysis.buying.certainty import USUAL_CHANCE
from chargerplace.analysis.buying.naming import storey_title
from chargerplace.analysis.explaining import explain
from chargerplace.analysis.explaining.coverage import covered_share
from chargerplace.analysis.explaining.scale import radius_advice, with_radius
from chargerplace.basics.wording import amount, counted, percent
from chargerplace.planning.plan import CoverPlan
from chargerplace.planning.settings import COVER
from chargerplace.ui.core import jobs, text, widgets
from chargerplace.ui.core.memo import memo
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.planner.changing import show_summary
from chargerplace.ui.planner.mending import install_button
from chargerplace.ui.planner.moving import show_worth
from chargerplace.ui.planner.outcome import SLOT, Outcome
from chargerplace.ui.planner.reporting import report_button
from chargerplace.ui.planner.standing import standing_of


def headline_of(outcome: Outcome) -> Markup:
    if outcome.job and outcome.job.error:
        return text.headline("–", "no plan")
    numbers = _least_cost if outcome.document.settings.covers else _most_power
    return numbers(outcome, text.notes(filter(None, [answer.caveat(outcome.shown.scenario)]), "warning"))


def _least_cost(outcome: Outcome, caveat: Markup) -> Markup:
    plan, scenario = outcome.shown, outcome.shown.scenario
    if not isinstance(plan, CoverPlan):
        return text.headline("…", "")
    storey = text.quiet(f"{storey_title(scenario)} alone:") if scenario.storey else Markup("")
    top = storey + text.answer(*answer.headline(plan)) + caveat
    if not len(scenario.devices) or not len(scenario.sites):
        return top
    return top + text.quiet(answer.proof(plan) if outcome.final else "") + text.facts(answer.key_figures(plan))


def _most_power(outcome: Outcome, caveat: Markup) -> Markup:
    plan, scenario = outcome.shown, outcome.shown.scenario
    waiting = not outcome.final and not outcome.solved and not outcome.document.manual_on
    met = "…" if waiting else percent(plan.demand_met) if len(scenario.devices) else "–"
    top = text.headline(met, "of demand met")
    if not waiting and (short := int((~plan.full).sum())):
        words = f"{short:,} of {counted(len(plan.full), 'device')} {'gets' if short == 1 else 'get'} too little"
        top += text.html('<p class="cp-short">but {}</p>' if plan.quality else '<p class="cp-short">{}</p>', words)
    groups = [(plan.full, "good", "get enough"), (plan.partly, "warning", "get some")]
    if explain.demands_are_nominal(plan):
        top, groups = text.headline(amount(plan.quality), "quality (Q)"), [(~plan.unserved, "good", "get power")]
    tiles = (
        text.html('<p><b>{:,}</b><i class="cp-{}"></i>{}</p>', int(group.sum()), tone, name)
        for group, tone, name in [*groups, (plan.unserved, "error", "get none")]
    )
    served = text.html('<div class="cp-served">{}</div>', Markup("").join(tiles))
    facts = [
        ("Charging quality (Q)", amount(plan.quality, scenario.units.power)),
        ("Chargers", f"{len(plan.chargers):,} of {int((~scenario.barred).sum()):,} possible"),
        ("Field covered", percent(memo("covered", plan, lambda: covered_share(plan)))),
        ("Devices", f"{len(scenario.devices):,}"),
    ]
    return top + caveat + standing_of(outcome) + text.budget_bar(plan) + text.facts(facts) + served


def show_progress(workspace: Workspace, outcome: Outcome) -> None:
    solved = outcome.solved
    if solved and solved.stopped:
        jobs.show_stopped(SLOT, lambda: workspace.forget(solved))
    elif outcome.job:
        jobs.show_status(SLOT, outcome.job, outcome.final, solved)


def show_explanations(workspace: Workspace, outcome: Outcome) -> None:
    plan, scenario = outcome.shown, outcome.shown.scenario
    if advice := radius_advice(scenario):
        text.note(advice.message, "warning")
        widgets.button(
            f"Make the radius {text.markdown_safe(amount(advice.radius, scenario.units.length))}",
            lambda: workspace.edit(lambda current: with_radius(current, advice.radius)),
        )
    if outcome.job and outcome.job.error:
        return
    if outcome.final:
        show_worth(plan)
    if outcome.document.settings.covers:
        if outcome.final and isinstance(plan, CoverPlan):
            _what_next(workspace, outcome, plan)
        return
    if outcome.final:
        show_summary(plan)
        text.show(text.notes(explain.surprises(plan)))
        if plan.full.all() and len(plan.bought) > 1:
            widgets.button("Find the fewest chargers", lambda: workspace.configure(goal=COVER), width="stretch")
    if explain.demands_are_nominal(plan):
        text.note("The demands are far above what chargers deliver, so the dots only show who gets power.")


def _what_next(workspace: Workspace, outcome: Outcome, plan: CoverPlan) -> None:
    if len(plan.chargers) and len(plan.full):
        with st.container(horizontal=True, gap="xxsmall", key="next-steps"):
            report_button(outcome.storeys, plan.scenario.name)
            if len(plan.bought):
                install_button(workspace, plan, width="stretch")
    text.show(text.notes(memo("obstacles", plan, lambda: answer.obstacles(plan)), "warning"))
    notes = explain.oddities(plan.scenario)
    if workspace.settings.previous is not None:
        notes.append("The kept plan counts under Most power only. Here, mark a charger as Installed to keep it.")
    text.show(text.notes(notes))
    if plan.asked.chance is None and (plan.chances[plan.full] < USUAL_CHANCE).any():
        text.note("This plan is made on paper, and real links vary.", "warning")
        label = f"Plan for {answer.chance_title(USUAL_CHANCE)}"
        widgets.button(label, lambda: workspace.configure(chance=USUAL_CHANCE), width="stretch")
