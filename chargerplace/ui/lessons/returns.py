"""The two halves of "Why greedy works"."""

import math

import streamlit as st

from chargerplace.basics.wording import amount, counted, percent
from chargerplace.figures.teaching import course_chart, returns_chart, returns_field
from chargerplace.lessons.diminishing import GpaCourse, gpa_course, returns, telling_sites
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import components, jobs, text, widgets


def course_of(scenario: Scenario, level: int) -> GpaCourse | None:
    job = jobs.background("course", (scenario, level), lambda job: gpa_course(scenario, level, job.watch), 1)
    course = jobs.follow("course", job)
    if course and len(course.order) < 2:
        text.note("GPA picks fewer than two chargers here. Choose a lower level, or another scenario.")
        return None
    return course


def show_returns(course: GpaCourse, level: int) -> None:
    scenario, picks = course.plan.scenario, len(course.order)
    # With every site in the larger set, none would be left to add.
    most = picks if telling_sites(course.plan, course.plan, level) else picks - 1
    tag = f"{hash((scenario.sites.ids, scenario.name, picks, level)):x}"
    left, right = st.columns([2, 3], gap="medium")
    with left:
        few, many = widgets.kept(
            st.slider,
            "The smaller and the larger set: GPA's first picks",
            f"sets-{tag}",
            (most // 2, most),
            min_value=0,
            max_value=most,
        )
        smaller, larger = course.after(few), course.after(many)
        sites = telling_sites(smaller, larger, level)
        site = widgets.kept(
            st.selectbox,
            "The site to add",
            f"added-{tag}",
            sites[0],
            options=sites,
            format_func=lambda k: scenario.sites.ids[k],
        )
        figure = returns_field(smaller, larger, site, level, components.floor_plan_url(scenario))
        components.chart("returns-field", figure, 350, "The two sets and the added site")
        st.caption("The star is the added site. Ringed chargers are only in the larger set.")
    split = returns(smaller, larger, site, level)
    before, after = amount(split.given_smaller.sum()), amount(split.given_larger.sum())
    with right:
        st.markdown(
            f"Added to {counted(few, 'charger')}, the site gains **{before}**. Added to {counted(many, 'charger')} "
            f"that include those, it gains **{after}**. It can never gain more there, at any device:"
        )
        if before == after:
            text.note(
                "It gains as much with both: the further chargers take nothing from it. To see the gain fall, move "
                "the two sets apart, or choose a scenario where chargers overlap, such as the warehouse."
            )
        components.chart("returns-chart", returns_chart(split, scenario), 340, "Gain at each device")
        st.markdown(
            "A full device gains nothing. One that is not full gains the new power or what it still lacks, whichever "
            "is less, and more chargers only shrink that lack. So $Q$ is *submodular*: for $S \\subseteq T$,"
        )
        st.latex(r"Q(S \cup \{c\}) - Q(S) \;\ge\; Q(T \cup \{c\}) - Q(T)")


def show_guarantee(course: GpaCourse) -> None:
    ceiling = course.optimum.upper_bound or 0.0
    word = "optimum" if course.optimum.proven_optimal else "proven bound on the optimum"
    left, right = st.columns([3, 2], gap="medium")
    with left:
        components.chart("course", course_chart(course), 460, "GPA's quality after each pick")
    with right:
        text.show(text.headline(percent(course.plan.quality / ceiling, 1), f"of the {word} at this level"))
        st.markdown(
            "Say the budget buys $k$ chargers. Adding all $k$ of the best plan would close the whole gap to the "
            "optimum $Q^*$. Because returns diminish, one of them alone closes at least $1/k$ of it, and GPA's pick "
            "gains no less. So after $k$ picks,"
        )
        st.latex(
            r"Q \;\ge\; \Bigl(1 - \bigl(1 - \tfrac{1}{k}\bigr)^k\Bigr)\,Q^* \;\ge\; \bigl(1 - \tfrac{1}{e}\bigr)\,Q^*"
        )
        st.markdown(
            f"That promises {1 - 1 / math.e:.0%}. Here GPA picks {counted(len(course.order), 'charger')} and reaches "
            f"{amount(course.plan.quality)} against {amount(ceiling)}. The argument needs every pick to cost the same. "
            "When costs differ it breaks, and that is what the counterexamples exploit."
        )
