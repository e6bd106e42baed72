"""Asking for a sweep, running it, and its results."""

import os
import re
import threading

import pandas as pd
import streamlit as st
from joblib import cpu_count, parallel_config

from chargerplace.analysis.experiments import sweeps
from chargerplace.analysis.experiments.studies import STUDIES
from chargerplace.analysis.experiments.sweeps import MEASURES, Sweep, run_sweep, usual_changes, usual_values
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount, counted
from chargerplace.figures.style import captioned
from chargerplace.figures.sweep import sweep_chart
from chargerplace.files.numbers import parse_number
from chargerplace.planning.solving import Watch
from chargerplace.scenario.generate import SIZES
from chargerplace.ui.core import components, jobs, text, widgets

_SLOT = "experiment"
_CORES: int = cpu_count()
_IDLE_SECONDS = 5
"""Workers exit after this long without work. joblib would keep them, and their memory, for five minutes."""
_FIRST = Sweep(SIZES["paper-small"], "devices", usual_values(SIZES["paper-small"], "devices"))
_first_results: list[pd.DataFrame] = []
_first_lock = threading.Lock()


def ask_for_sweep() -> None:
    titles = {name: one.title for name, one in STUDIES.items()}
    study = widgets.kept(st.selectbox, "Study", "study", _FIRST.study, options=list(titles), format_func=titles.get)
    size = widgets.kept(st.selectbox, "Size", "sweep-size", "paper-small", options=list(SIZES)[:3])
    base, measures, limited = SIZES[size], sweeps.measures_of(study), STUDIES[study].limits_changes
    facts = f"{base.sites} sites, {base.devices:,} devices, budget {amount(base.budget)}, {base.levels} levels"
    st.caption(facts + (f", {usual_changes(base)} changes" if limited else ""))
    measure = widgets.kept(
        st.selectbox, "Vary", f"measure-{measures[0]}", measures[0], options=measures, format_func=MEASURES.get
    )
    usual = ", ".join(f"{value:g}" for value in usual_values(base, measure))
    values = widgets.kept(st.text_input, "Values", f"values-{size}-{measure}", usual)
    repeats = widgets.kept(
        st.number_input, "Scenarios for each value", "repeats", _FIRST.repeats, min_value=2, max_value=1000
    )
    pressed = st.button("Run", type="primary", width="stretch")
    with st.expander("Seed and workers"):
        seed = widgets.kept(st.number_input, "First seed", "sweep-seed", 0, min_value=0)
        workers = widgets.kept(st.number_input, "Workers", "workers", min(4, _CORES), min_value=1, max_value=_CORES)
    try:
        sweep = Sweep(base, measure, parse_values(values), repeats, seed, study)
    except ScenarioError as error:
        text.note(str(error), "error")
        return
    if pressed:
        st.session_state["sweep"] = sweep, workers
    elif sweep != _request()[0]:
        text.note("The results are for the earlier settings until you press Run.", "warning")


def parse_values(words: str) -> tuple[float, ...]:
    """A comma marks thousands where spaces part the values, or where a 0 follows it.

    >>> parse_values("1,500, 2,000"), parse_values("25,50,100"), parse_values("1,000")
    ((1500.0, 2000.0), (25.0, 50.0, 100.0), (1000.0,))
    """
    parts = re.split(r"[,\s]*\s|,(?!\d{3}\b)" if " " in words.strip() else r",(?!0\d)", words.strip())
    return tuple(parse_number(part, "A value", {"."}) for part in parts if part)


def _request() -> tuple[Sweep, int]:
    """The sweep that was last run, and its number of workers."""
    request: tuple[Sweep, int] = st.session_state.get("sweep", (_FIRST, 1))
    return request


def _run(sweep: Sweep, workers: int, watch: Watch) -> pd.DataFrame:
    if (sweep, workers) == (_FIRST, 1):
        return _run_first(watch)
    low_priority = {"initializer": os.nice, "initargs": (10,)} if hasattr(os, "nice") else {}  # Edits go first.
    with parallel_config("loky", idle_worker_timeout=_IDLE_SECONDS, **low_priority):
        return run_sweep(sweep, workers, watch)


def _run_first(watch: Watch) -> pd.DataFrame:
    """The sweep that the page opens with is the same for all, so a class that opens it together runs it once."""
    while not _first_lock.acquire(timeout=0.2):
        watch.on_progress(0, "Another visitor is running the same sweep")
        if watch.stop.is_set():
            return pd.DataFrame()
    try:
        if not _first_results:
            results = run_sweep(_FIRST, 1, watch)
            if watch.stop.is_set():
                return results
            _first_results.append(results)
        return _first_results[0]
    finally:
        _first_lock.release()


def show_results() -> None:
    sweep, workers = request = _request()
    results = jobs.follow(_SLOT, jobs.background(_SLOT, request, lambda job: _run(sweep, workers, job.watch)))
    if results is None or results.empty:
        return
    for column, shares in zip(st.container(key="stacked").columns(2), (False, True), strict=True):
        with column:
            label = "Share of the optimum" if shares else "Mean quality"
            figure = captioned(sweep_chart(results, sweep.measure, shares=shares), _caption(sweep))
            components.chart(f"sweep-{shares}", figure, 400, label)
    _show_gap(results, sweep)
    st.download_button(
        "Download every run (CSV)", lambda: results.to_csv(index=False), "experiment.csv", on_click="ignore"
    )


def _caption(sweep: Sweep) -> str:
    base = sweep.base
    held = {
        "sites": f"N = {base.sites:,} sites",
        "devices": f"M = {base.devices:,} devices",
        "budget": f"budget B = {amount(base.budget)}",
        "levels": f"L = {base.levels} levels",
    }
    if STUDIES[sweep.study].limits_changes:
        held["changes"] = f"F = {usual_changes(base)} changes"
    sizes = ", ".join(words for measure, words in held.items() if measure != sweep.measure)
    means = f"Means of {sweep.repeats:,} random scenarios from seed {sweep.seed}, with 95% confidence intervals."
    return f"{STUDIES[sweep.study].title}: {sizes}. {means}"


def _show_gap(results: pd.DataFrame, sweep: Sweep) -> None:
    gap, study = sweeps.authors_gap(results, sweep), STUDIES[sweep.study]
    against = "the optimum" if gap.proven == gap.runs else "the proven bound"
    ours = [f"{gap.mean:.1%} ± {gap.interval:.1%}", f"{gap.worst_mean:.1%}", f"{gap.worst:.1%}"]
    papers = ["–" if share is None else f"{share:.1%}" for share in (study.reported_mean, study.reported_worst, None)]
    question = f"How far {study.authors.upper()} falls short"
    rows = [
        text.row([question, "On average", "Worst point of the curve", "Worst scenario"], heading=True),
        text.row([f"Measured here, against {against}", *ours]),
        text.row(["Reported by the authors, at the paper-small size", *papers]),
    ]
    remark = f"{study.summary} The optimum was proven in {gap.proven:,} of {counted(gap.runs, 'scenario')}."
    remark += " Error bars are 95% confidence intervals."
    if gap.proven < gap.runs:
        remark += " Where it was not, the bound stands in for it, which overstates the shortfall."
    remark += " We take the authors' largest figure for a mean too"
    remark += ": single runs in their logs are far worse." if study.reported_mean else ", as in their first study."
    text.show(text.table(rows), text.quiet(remark.strip()))
