"""The three steps of the Fig. 4 lesson."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount, percent
from chargerplace.figures.teaching import case_figure, shares_chart
from chargerplace.files.documents import Opened
from chargerplace.lessons import fig4, fig4_text
from chargerplace.lessons.fig4 import Case
from chargerplace.planning.document import Document
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import evaluate
from chargerplace.ui.core import components, text, widgets
from chargerplace.ui.core.shell import open_in_planner
from chargerplace.ui.core.workspace import Workspace

_STEPS = ("1 · Your guess", "2 · What the rules do", "3 · The rescue")
_CASES = {"a": "Case (a)", "b": "Case (b)"}


def ask_for_case() -> Case:
    """The case, L and eps. The address follows them, so that it can be passed on."""
    if not st.session_state.get("case-linked") or "case" not in st.query_params:
        st.session_state["case-linked"] = True
        if {"case", "L", "eps"} & set(st.query_params):
            linked = Case.nearest(*(st.query_params.get(name) for name in ("case", "L", "eps")))
            widgets.keep({f"fig4-{name}": value for name, value in vars(linked).items()})
    first, second, third = st.columns([2, 3, 3], gap="medium", vertical_alignment="center")
    with first:
        letter = widgets.kept(
            st.segmented_control,
            "Case",
            "fig4-letter",
            Case.letter,
            options=list(_CASES),
            format_func=_CASES.get,
            required=True,
            label_visibility="collapsed",
            width="stretch",
        )
    with second:
        levels = widgets.kept(
            st.slider, "Levels (L)", "fig4-levels", Case.levels, min_value=fig4.LEVELS[0], max_value=fig4.LEVELS[-1]
        )
    with third:
        eps = widgets.kept(
            st.slider,
            "The small difference (ε)",
            "fig4-eps",
            Case.eps,
            min_value=fig4.EPS_STEP,
            max_value=fig4.EPS_MOST,
            step=fig4.EPS_STEP,
            format="%.4f",
        )
    case = Case(letter, levels, round(eps, 4))
    address = {"case": case.letter, "L": str(case.levels), "eps": f"{case.eps:g}"}
    if any(st.query_params.get(name) != value for name, value in address.items()):
        st.query_params.update(address)
    return case


def steps() -> Sequence[Any]:
    return st.tabs(_STEPS, key="fig4-step", on_change="rerun")


def _next_button(label: str, step: int) -> None:
    st.button(label, type="primary", on_click=lambda: st.session_state.update({"fig4-step": _STEPS[step]}))


def _planner_button(workspace: Workspace, case: Case) -> None:
    if st.button(
        "Open in the Planner",
        help="Drag a device there until the trap disappears. Your own work stays under Open, Recent.",
    ):
        open_in_planner(workspace, Opened(Document(fig4.counterexample(case), Settings(case.fooled))))


@dataclass
class _Guess:
    layout: tuple[str, int]
    picked: frozenset[str] = frozenset()
    refusal: str = ""


def _guess(case: Case) -> _Guess:
    """The learner's pick. It lasts until the sites change."""
    state = st.session_state
    if "guess" not in state or state["guess"].layout != (case.letter, case.levels):
        state["guess"] = _Guess((case.letter, case.levels))
    return state["guess"]


def _guessed_plan(case: Case) -> Plan:
    scenario = fig4.counterexample(case)
    return evaluate(
        scenario, {name: int(scenario.sites.level[scenario.sites.index[name]]) for name in _guess(case).picked}
    )


def show_guess(workspace: Workspace, case: Case) -> None:
    scenario, guess = fig4.counterexample(case), _guess(case)

    def pick(names: frozenset[str]) -> None:
        try:
            guess.picked, guess.refusal = fig4.affordable(scenario, names), ""
        except ScenarioError as error:
            guess.refusal = str(error)

    ids = scenario.sites.ids
    components.receive("guess-field", workspace, lambda sent: pick(guess.picked ^ set(ids[sent["picked"] :][:1])))
    plan = _guessed_plan(case)
    left, right = st.columns([5, 3], gap="medium")
    with left:
        components.chart("guess-field", case_figure(plan, small=False), 400, "Pick chargers", clickable=True)
        st.caption("Squares are sites, with their level. Dots are devices: filled ones get power.")
    with right:
        st.markdown(fig4_text.puzzle(case))
        text.show(
            text.headline(amount(plan.quality), "your quality (Q)"),
            text.budget_bar(plan),
            text.notes(filter(None, [guess.refusal]), "warning"),
        )
        chosen = [name for name in ids if name in guess.picked]
        widgets.bound(
            st.multiselect,
            "Your chargers",
            f"picks-{case.letter}-{case.levels}",
            chosen,
            lambda names: pick(frozenset(names)),
            options=ids,
            placeholder="Click sites, or choose them here",
            label_visibility="collapsed",
        )
        _next_button("Reveal the rules' answers", 1)


def _panel(key: str, title: str, plan: Plan, best: Plan, height: int) -> None:
    share = plan.quality / best.quality
    text.show(text.html("<b>{}</b>", title))
    components.chart(key, case_figure(plan, small=True), height, title)
    quality = text.bar(
        "Quality (Q)",
        f"{amount(plan.quality)}, {percent(share)} of the best",
        share,
        "good" if share > 0.999 else "error",
    )
    text.show(quality, text.budget_bar(plan))


def show_rules(workspace: Workspace, case: Case) -> None:
    found = fig4.answers(case)
    panels = (
        ("gain", "Eq. 5: take the largest gain", found.gain),
        ("ratio", "Eq. 6: take the most gain per power", found.ratio),
        ("best", "The best plan at these levels", found.best),
    )
    for column, (key, title, plan), words in zip(
        st.columns(3, gap="medium"), panels, fig4_text.verdicts(case), strict=True
    ):
        with column.container(gap="xsmall"):
            _panel(f"rule-{key}", title, plan, found.best, 235)
            st.markdown(words)
    with st.container(horizontal=True, vertical_alignment="center"):
        _next_button("Can one method escape both?", 2)
        _planner_button(workspace, case)
        if _guess(case).picked:
            quality = _guessed_plan(case).quality
            text.note(f"Your pick has quality {amount(quality)}: {percent(quality / found.best.quality)} of the best.")


def show_rescue(workspace: Workspace, case: Case) -> None:
    found = fig4.answers(case)
    left, right = st.columns([2, 3], gap="medium")
    with left.container(gap="xsmall"):
        _panel("rule-both", "Algorithm 2: run both rules, keep the better plan", found.two_choice, found.best, 235)
        st.markdown(fig4_text.rescue(case))
    with right:
        components.chart("shares", shares_chart(case), 400, "Share of the best plan against L")
        with st.container(horizontal=True, vertical_alignment="center"):
            _planner_button(workspace, case)
            st.caption("There, drag a device until the trap disappears.")
