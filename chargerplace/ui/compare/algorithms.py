"""The algorithms side by side."""

import streamlit as st

from chargerplace.analysis.explaining import explain
from chargerplace.analysis.explaining.compare import COMPARE_SECONDS, Entry, compare, differing_sites
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount, counted, percent
from chargerplace.figures.field import Look, field_figure
from chargerplace.planning.plan import Plan
from chargerplace.ui.core import components, jobs, text, widgets
from chargerplace.ui.core.workspace import Workspace


def require_something(workspace: Workspace) -> None:
    if not workspace.scenario.total_demand or not len(workspace.scenario.sites):
        raise ScenarioError("There is nothing to compare yet. Add sites, and devices with a demand, in the Planner.")


def entries_of(workspace: Workspace) -> list[Entry] | None:
    scenario = workspace.scenario
    return jobs.follow(
        "compare", jobs.background("compare", scenario, lambda job: compare(scenario, watch=job.watch), 1)
    )


def show_table(entries: list[Entry]) -> None:
    best, bound = entries[0].plan, entries[0].bound
    lines = [explain.verdict(best), explain.lead(best)]
    text.note(
        f"Best (ours) meets {percent(best.demand_met, 1)} of demand. " + " ".join(f"{line}." for line in lines if line),
        "good",
    )
    groups = {
        "Free to choose each level": [entry for entry in entries if entry.levels_rule == "free"],
        "Held to fixed levels": [entry for entry in entries if entry.levels_rule != "free"],
    }
    headings = ["Levels", "Demand met", "Quality (Q)", "Share of the bound", "Power", "Chargers", "Time"]
    rows = []
    for title, group in groups.items():
        rows.append(text.row([title, *headings], heading=True))
        for entry in group:
            plan = entry.plan
            share = text.bar(
                "",
                percent(entry.share_of_bound, 1),
                entry.share_of_bound,
                "info" if entry.levels_rule == "free" else "accent",
            )
            scores = [percent(plan.demand_met, 1), amount(plan.quality), share, amount(plan.power_used)]
            rows.append(
                text.row(
                    [
                        entry.title,
                        entry.levels_text,
                        *scores,
                        f"{len(plan.chargers):,}",
                        amount(1000 * plan.seconds, "ms", 2),
                    ]
                )
            )
    remark = (
        f"The bound is proven: no plan has a quality above {amount(bound)}. An algorithm that is held to fixed levels "
        "answers a narrower question: for those with each site's own level, the fair measure is Best at own levels. "
        f"GPA has the one level at which it does best, and Exact has up to {COMPARE_SECONDS:g} s."
    )
    text.show(text.table(rows), text.quiet(remark))


def show_pair(entries: list[Entry]) -> None:
    by_name, columns = {entry.name: entry for entry in entries}, st.columns(2, gap="medium")
    plans = []
    for column, label, usual in zip(columns, ("First plan", "Second plan"), ("best", "tca"), strict=True):
        with column:
            default = usual if usual in by_name else entries[0].name
            name = widgets.kept(
                st.selectbox,
                label,
                f"pair-{usual}",
                default,
                options=list(by_name),
                format_func=lambda n: by_name[n].title,
                label_visibility="collapsed",
            )
        plans.append(by_name[name].plan)
    differing = differing_sites(*plans)
    for k, (column, plan) in enumerate(zip(columns, plans, strict=True)):
        with column:
            look = Look(
                marked=differing,
                marked_as="Differs",
                served_only=explain.demands_are_nominal(entries[0].plan),
                image_url=components.floor_plan_url(plan.scenario),
            )
            text.show(
                text.html(
                    "<b>{}</b> of demand met (Q {}), with {}",
                    percent(plan.demand_met, 1),
                    amount(plan.quality),
                    counted(len(plan.chargers), "charger"),
                )
            )
            components.chart(f"pair-{k}", field_figure(plan, look), 420, f"Plan by {plan.algorithm}")
    text.note(_differences(plans[0], plans[1]))


def _differences(first: Plan, second: Plan, most: int = 12) -> str:
    sites = differing_sites(first, second)
    if not len(sites):
        return "The two plans are the same."
    changes = [
        f"{first.scenario.sites.ids[k]}: {first.site_levels[k] or 'off'} → {second.site_levels[k] or 'off'}"
        for k in sites[:most]
    ]
    return (
        f"The plans differ at {counted(len(sites), 'site')}. {'; '.join(changes)}{'; …' if len(sites) > most else '.'}"
    )
