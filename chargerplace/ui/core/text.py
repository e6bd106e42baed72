"""Small pieces of HTML. Everything put into them is escaped, so a user's text stays text."""

import re
from collections.abc import Iterable

import streamlit as st
from markupsafe import Markup

from chargerplace.basics.wording import amount
from chargerplace.planning.plan import Plan


def html(template: str, *values: object) -> Markup:
    return Markup(template).format(*values)


def show(*parts: Markup) -> None:
    if any(parts):
        st.html(Markup("").join(parts))


def unseen_heading(words: str, level: int = 2) -> None:
    """For screen readers, where the layout tells the eye what a part of the page is."""
    show(html('<h{0} class="cp-unseen">{1}</h{0}>', level, words))


def notes(texts: Iterable[str], kind: str = "info") -> Markup:
    """Boxed messages, of the kind "info", "good", "warning" or "error"."""
    role = "alert" if kind == "error" else "status"
    return Markup("").join(html('<div class="cp-note cp-{}" role="{}">{}</div>', kind, role, one) for one in texts)


def note(message: str, kind: str = "info") -> None:
    show(notes([message], kind))


def quiet(message: str) -> Markup:
    return html('<p class="cp-quiet">{}</p>', message)


def headline(figure: str, words: str) -> Markup:
    return html('<p class="cp-headline"><b>{}</b> {}</p>', figure, words)


def answer(figure: str, words: str) -> Markup:
    """A headline whose figure has a line of its own."""
    return html('<p class="cp-headline cp-answer"><b>{}</b> {}</p>', figure, words)


def facts(rows: Iterable[tuple[str, object]]) -> Markup:
    return html(
        '<div class="cp-facts">{}</div>',
        Markup("").join(html("<div><span>{}</span><b>{}</b></div>", *row) for row in rows),
    )


def bar(label: str, value: str, share: float, kind: str = "info") -> Markup:
    """A labelled bar that is filled to a share."""
    template = '<div class="cp-bar cp-{}"><span>{}</span><b>{}</b><div><i style="width:{:.1f}%"></i></div></div>'
    return html(template, kind, label, value, 100 * min(1.0, share))


def row(cells: Iterable[object], *, heading: bool = False) -> Markup:
    cell = '<th scope="col">{}</th>' if heading else "<td>{}</td>"
    return html("<tr>{}</tr>", Markup("").join(html(cell, one) for one in cells))


def table(rows: Iterable[Markup]) -> Markup:
    return html('<table class="cp-table">{}</table>', Markup("").join(rows))


def budget_bar(plan: Plan) -> Markup:
    scenario = plan.scenario
    share = plan.power_used / scenario.budget if scenario.budget else float(plan.over_budget)
    spent = f"{amount(plan.power_used)} of {amount(scenario.budget, scenario.units.power)}"
    return bar("Power used", spent, share, "error" if plan.over_budget else "info")


def markdown_safe(words: str) -> str:
    """A user's text for a widget's label. The invisible joiner stops Streamlit's own emoji, colours and links."""
    return re.sub(r"[!-/:-@\[-`{-~]", lambda found: f"\\{found[0]}\u2060", words)


def with_unit(label: str, unit: str) -> str:
    return f"{label}, {markdown_safe(unit)}" if unit else label
