"""The course. It sends static/course.js one slide, and keeps the address in step with it."""

from dataclasses import asdict, replace
from typing import Any

import streamlit as st

from chargerplace.figures.style import to_json
from chargerplace.figures.teaching import shares_chart
from chargerplace.files import links
from chargerplace.lessons.course.path import ADDRESS_KEYS, PLACES, STEPS, Course
from chargerplace.lessons.course.slide import Slide
from chargerplace.ui.core import components, jobs
from chargerplace.ui.core.menu import STEP_THROUGH
from chargerplace.ui.core.shell import open_in_planner
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.lessons import choices

_KEY = "course-view"


def show_course(workspace: Workspace, first_step: int | None = None) -> None:
    """Open where the address says, or else at `first_step`, or else where the learner left off."""
    state = st.session_state
    if example := st.query_params.pop("example", None):  # A slide's link to the Planner, in a tab of its own.
        open_in_planner(workspace, links.unpack(example))
    # Once the page has written the address, it may lag behind the learner, and is no longer read.
    if "course" not in state or "step" not in st.query_params:
        state.setdefault("course", Course()).follow(st.query_params.to_dict(), first_step)
    _slide(workspace, state["course"])


@st.fragment
def _slide(workspace: Workspace, course: Course) -> None:
    messages = components.receive(_KEY, workspace, course.handle)
    searching = _search(workspace, course)
    with workspace.lock:
        slide, position, address = course.slide, course.position, course.address()
    if any(message["type"] == "replay" for message in messages):
        choices.choose(*slide.replay or ())
        st.switch_page(STEP_THROUGH)
    others = {key: value for key, value in st.query_params.items() if key not in ADDRESS_KEYS}
    if address | others != st.query_params.to_dict():
        st.query_params.from_dict(address | others)
    components.mount(
        "course",
        _KEY,
        steps=[step.name for step in STEPS],
        places=PLACES,
        position=position,
        slide=as_data(slide),
        searching=searching,
        refusal=course.refusal,
        planner=slide.document and links.pack(slide.document),
    )


def _search(workspace: Workspace, course: Course) -> tuple[float, str] | None:
    """Run the search that the slide has asked for, if any. Until it ends, this gives its share done and its stage."""
    search = course.progress.search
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
    data = asdict(replace(slide, controls=(), move=None, tap=None, document=None))
    controls = [{key: value for key, value in vars(one).items() if key != "act"} for one in slide.controls]
    curve = slide.curve and to_json(shares_chart(slide.curve))
    return data | {"controls": controls, "tap": slide.tap is not None, "curve": curve}
