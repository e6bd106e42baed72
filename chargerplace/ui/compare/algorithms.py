"""The algorithms side by side."""

from itertools import groupby

import numpy as np
import streamlit as st

from chargerplace.analysis.explaining import explain
from chargerplace.analysis.explaining.compare import (
    COMPARE_SECONDS,
    VARIANTS,
    Entry,
    compare,
    compare_kept,
    comparison_table,
)
from chargerplace.basics.arrays import Ints
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount, counted, percent
from chargerplace.figures.field import Look, field_figure
from chargerplace.files.exports import csv_bytes
from chargerplace.files.latex import latex_bytes
from chargerplace.planning.own_levels import common_level
from chargerplace.planning.plan import Plan
from chargerplace.ui.core import components, jobs, text, widgets
from chargerplace.ui.core.workspace import Workspace

_NAMED_SITES = 12


def require_something(workspace: Workspace) -> None:
    if not workspace.scenario.total_demand or not len(workspace.scenario.sites):
        raise ScenarioError("There is nothing to compare yet. Add sites, and devices with a demand, in the Planner.")


def entries_of(workspace: Workspace) -> list[Entry] | None:
    """Every algorithm planning afresh, then those that keep to the Planner's limit on changes."""
    scenario, settings = workspace.scenario, workspace.settings
    job = jobs.background("compare", scenario, lambda job: compare(scenario, watch=job.watch), 1)
    if (entries := jobs.follow("compare", job)) is None or settings.previous is None or settings.max_changes is None:
        return entries
    job = jobs.background("kept", (scenario, settings), lambda job: compare_kept(scenario, settings, job.watch), 1)
    return entries + (jobs.follow("kept", job) or [])


def show_table(entries: list[Entry]) -> None:
    best, kept = entries[0].plan, next((entry.plan for entry in entries if entry.levels_rule == "kept"), None)
    lines = [_result("Planning afresh, Best (ours)" if kept else "Best (ours)", best)]
    if kept:
        lines.insert(0, _result("Held to the kept plan, as in the Planner, Best (ours)", kept))
    text.note("\n".join(lines), "good")

    titles = {"kept": "Changing the kept plan", **dict(reversed(VARIANTS.items()))}
    entries = sorted(entries, key=lambda entry: list(titles).index(entry.levels_rule))
    table, cells, rows = comparison_table(entries), [_cells(entry) for entry in entries], []
    headings = [heading.removesuffix(" (%)") for heading in table]
    for rule, group in groupby(zip(entries, cells, strict=True), lambda pair: pair[0].levels_rule):
        rows.append(text.row([titles[rule], *headings[1:]], heading=True))
        for entry, row in group:
            bar = text.bar("", row[4], entry.share_of_bound, "info" if rule == "free" else "accent")
            rows.append(text.row([*row[:4], bar, *row[5:]]))
    scenario, unit = best.scenario, best.scenario.units.power
    bound = f"The bound is proven: no plan has a quality above {amount(entries[-1].bound, unit)}"
    bound += f", and none that keeps to the limit on changes above {amount(entries[0].bound, unit)}." if kept else "."
    remark = (
        f"{bound} Fixed levels are a narrower question: for non-uniform ones, the fair measure is Best at own levels. "
        f"GPA has the one level at which it does best, and Exact has up to {COMPARE_SECONDS:g} s."
    )
    if common_level(scenario):
        remark += " All own levels are equal here, so the non-uniform rules agree. The Planner can mix them."
    text.show(text.table(rows), text.quiet(remark))

    caption = f"{scenario.name}, with a budget of {amount(scenario.budget, unit)}. {bound}"
    printed = {heading: list(column) for heading, column in zip(headings, zip(*cells, strict=True), strict=True)}
    with st.container(horizontal=True, gap="xsmall"):
        st.download_button("Download as CSV", csv_bytes(table), "comparison.csv", on_click="ignore")
        st.download_button(
            "Download as LaTeX", latex_bytes(printed, caption, text_columns=2), "comparison.tex", on_click="ignore"
        )


def _result(subject: str, plan: Plan) -> str:
    proofs = (f"{line}." for line in (explain.verdict(plan), explain.lead(plan)) if line)
    return " ".join([f"{subject} meets {percent(plan.demand_met, 1)} of demand.", *proofs])


def _cells(entry: Entry) -> list[str]:
    """A row of `comparison_table`, rounded for reading."""
    plan = entry.plan
    scores = [percent(plan.demand_met, 1), amount(plan.quality), percent(entry.share_of_bound, 1)]
    costs = [amount(plan.power_used), f"{len(plan.chargers):,}", amount(1000 * plan.seconds, digits=2)]
    return [entry.title, entry.levels_text, *scores, *costs]


def show_pair(entries: list[Entry]) -> None:
    titles, columns, plans = {entry.name: entry.title for entry in entries}, st.columns(2, gap="medium"), []
    options = {"options": list(titles), "format_func": titles.get, "label_visibility": "collapsed"}
    for column, label, usual in zip(columns, ("First plan", "Second plan"), ("best", "tca"), strict=True):
        default = usual if usual in titles else entries[0].name
        with column:
            name = widgets.kept(st.selectbox, label, f"pair-{usual}", default, **options)
        plans += [entry.plan for entry in entries if entry.name == name]
    (first, second), scenario = plans, plans[0].scenario
    differing = np.flatnonzero(first.site_levels != second.site_levels)
    nominal, picture = explain.demands_are_nominal(entries[0].plan), components.floor_plan_url(scenario)
    look = Look(marked=differing, marked_as="Differs", served_only=nominal, image_url=picture)
    for k, (column, plan) in enumerate(zip(columns, plans, strict=True)):
        met, quality = percent(plan.demand_met, 1), amount(plan.quality, scenario.units.power)
        chargers = counted(len(plan.chargers), "charger")
        with column:
            text.show(text.html("<b>{}</b> of demand met (Q {}), with {}", met, quality, chargers))
            components.chart(f"pair-{k}", field_figure(plan, look), 420, f"Plan by {plan.algorithm}")
    text.note(_differences(first, second, differing) if len(differing) else "The two plans are the same.")


def _differences(first: Plan, second: Plan, sites: Ints) -> str:
    changes = "; ".join(
        f"{first.scenario.sites.ids[k]}: {first.site_levels[k] or 'off'} → {second.site_levels[k] or 'off'}"
        for k in sites[:_NAMED_SITES]
    )
    return f"The plans differ at {counted(len(sites), 'site')}. {changes}{'; …' if len(sites) > _NAMED_SITES else '.'}"
