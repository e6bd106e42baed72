"""The course. It sends static/course.js one slide, and keeps the address in step with it."""

from dataclasses import asdict, replace
from typing import Any

import streamlit as st

from chargerplace.basics.errors import ScenarioError
from chargerplace.figures.style import to_json
from chargerplace.figures.teaching import slide_chart
from chargerplace.files import homework, links
from chargerplace.lessons.course.path import ADDRESS_KEYS, HAND_IN, PLACES, STEPS, TARGET_POSITIONS, Course
from chargerplace.lessons.course.slide import Slide
from chargerplace.ui.core import components, jobs
from chargerplace.ui.core.shell import open_in_planner
from chargerplace.ui.core.workspace import Notice, Workspace
from chargerplace.ui.lessons.choices import EXAMPLE_KEYS, bare_if_embedded, open_step_through

_KEY = "course-view"
_PLANNER_PARAMETER = "example"
"""A slide's field, for the Planner. It differs from Step-through's, since Back brings that page's query here."""


def show_course(workspace: Workspace, first_step: int | None = None) -> None:
    """Open where the address says, or else at `first_step`, or else where the learner left off."""
    state, address = st.session_state, st.query_params
    bare_if_embedded()
    if example := address.pop(_PLANNER_PARAMETER, None):
        open_in_planner(workspace, links.unpack(example))
    # Once the page has written the address, it may lag behind the learner, and is no longer read.
    if "course" not in state or "step" not in address:
        course = state.setdefault("course", Course())
        course.follow(address.to_dict(), first_step)
        if (packed := address.get(homework.LINK_PARAMETER)) is not None:
            try:
                course.receive(homework.unpack(packed))
            except ScenarioError as error:
                workspace.notice = Notice("error", str(error))
    _slide(workspace, state["course"])


@st.fragment
def _slide(workspace: Workspace, course: Course) -> None:
    messages = components.receive(_KEY, workspace, course.handle)
    searching = _search(workspace, course)
    with workspace.lock:
        slide, position, address = course.slide, course.position, course.address()
        saved, met = course.saved(), course.progress.homework().met()
    example = slide.document and links.pack(slide.document)
    if any(message["type"] == "replay" for message in messages):
        open_step_through(slide.document, slide.rule)
    outdated = [*ADDRESS_KEYS, *EXAMPLE_KEYS]
    if not course.progress.visit.received:
        outdated.append(homework.LINK_PARAMETER)
    others = {key: value for key, value in st.query_params.items() if key not in outdated}
    if address | others != st.query_params.to_dict():
        st.query_params.from_dict(address | others)
    components.mount(
        "course",
        _KEY,
        steps=[step.name for step in STEPS],
        places=PLACES,
        position=position,
        targets=[(place, number in met) for number, place in TARGET_POSITIONS.items()],
        handIn=HAND_IN,
        slide=as_data(slide),
        searching=searching,
        refusal=course.refusal,
        example=example,
        saved=saved,
    )


def _search(workspace: Workspace, course: Course) -> tuple[float, str] | None:
    """Run the search that the slide has asked for, if any. Until it ends, this gives its share done and its stage."""
    search = course.progress.visit.search
    if search is None:
        jobs.cancel(_KEY)
        return None
    job = jobs.background(_KEY, search, lambda job: search.run(job.watch))
    if job.stopped or not job.done.is_set():
        return job.share, job.stage
    with workspace.lock:
        course.found(search, job.result)
    if job.error:
        raise job.error
    return None


def as_data(slide: Slide) -> dict[str, Any]:
    """A slide for the browser: without its actions, which stay here."""
    data = asdict(replace(slide, controls=(), move=None, tap=None, chart=None, document=None, rule=None, homework=None))
    data["controls"] = [{key: value for key, value in vars(one).items() if key != "act"} for one in slide.controls]
    if slide.chart:
        label, figure = slide_chart(slide.chart)
        data["chart"] = {"label": label, "figure": to_json(figure)}
    if work := slide.homework:
        query = f"{homework.LINK_PARAMETER}={homework.pack(work)}"
        data["homework"] = {"name": work.name, "text": homework.homework_text(work), "query": query}
    return data | {"tap": slide.tap is not None}
