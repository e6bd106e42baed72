"""The frame of each step of Plan my floor: where the user is, what the other steps hold, and the way on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise

import streamlit as st

from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import counted
from chargerplace.planning.building import Building
from chargerplace.planning.document import Document
from chargerplace.scenario.guidance import empty_floor
from chargerplace.scenario.lining_up import sheets_of
from chargerplace.scenario.presets import PAIRS, PRESETS, RECEIVERS, preset_in_use
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.shell import heading, page
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.floor import planning
from chargerplace.ui.floor.progress import Progress, has_no_floor, is_sample, open_empty_floor, progress_of
from chargerplace.ui.planner.storeys import show_storeys

POSITIONS, HARDWARE, DRAWING = "pages/Import.py", "pages/Hardware.py", "pages/Drawing.py"
_NAMES = {POSITIONS: "Positions", HARDWARE: "Hardware", DRAWING: "Drawing"}
_UNUSED = {POSITIONS: "The file of step 1", HARDWARE: "The hardware of step 2", DRAWING: "The drawing of step 3"}


@dataclass
class Step:
    workspace: Workspace
    action: tuple[str, Callable[[], bool] | None] | None = None
    """The label of the main button, and what it does once it can be pressed. The route goes on if that gives True."""
    done: bool = False
    """Whether the scenario already has what this step gives."""
    pending: bool = False
    """Whether the step shows a file or a choice that the scenario does not have yet."""

    @property
    def progress(self) -> Progress:
        return progress_of(self.workspace)


@contextmanager
def step(path: str, title: str, lead: str) -> Iterator[Step]:
    """The buttons stand above the step's panels, so that they are in view however long those are."""
    came_from = st.session_state.get("page")
    with page(_NAMES[path]) as workspace:
        if came_from not in _NAMES.values():
            progress_of(workspace).edits_sample = path != POSITIONS
        if path != POSITIONS and has_no_floor(workspace):
            open_empty_floor(workspace)
        wants_plan = _show_bar(workspace, path)
        with st.container(key="step-head", horizontal=True, vertical_alignment="center"):
            heading(title, lead)
            if path != HARDWARE and len(workspace.building.storeys) > 1:
                with st.container(width=270):
                    show_storeys(workspace)
            buttons = st.container(horizontal=True, width="content", gap="xsmall")
        status, current = st.container(key="step-status"), Step(workspace)
        try:
            yield current
        except ScenarioError as error:
            text.note(str(error), "error")
        (current.progress.unfinished.add if current.pending else current.progress.unfinished.discard)(path)
        with buttons:
            _show_buttons(current, path)
        with status:
            if path != POSITIONS and is_sample(workspace.scenario):
                _offer_empty_floor(workspace)
            if wants_plan:
                _plan_with(current, path)
            else:
                _plan_once_taken(current, path)
            _show_unfinished(current.progress, path)
            planning.follow(workspace)


def _show_bar(workspace: Workspace, here: str) -> bool:
    """Returns whether the plan was asked for."""
    held = _summaries(Building((Document(empty_floor()),)) if has_no_floor(workspace) else workspace.building)
    with st.container(key="steps", horizontal=True, gap="xsmall"):
        for number, (path, name) in enumerate(_NAMES.items(), 1):
            with st.container(key="step-here" if path == here else f"step-{number}"):
                st.page_link(path, label=f"**{number} {name}** {text.markdown_safe(held[path])}", width="stretch")
        with st.container(key="step-4"):
            return st.button("**4 Plan** the fewest chargers", width="stretch")


def _offer_empty_floor(workspace: Workspace) -> None:
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
        text.note(f"This step changes the open sample, {quoted(workspace.scenario.name)}.")
        widgets.button("Start my own floor", lambda: open_empty_floor(workspace))


def _plan_with(current: Step, here: str) -> None:
    """The plan is for what is on show, so the step is taken first."""
    take = current.action[1] if current.action else None
    if current.pending and not take:
        text.note("This step is not finished. Answer what it asks, or skip it.", "warning")
    elif not current.pending and has_no_floor(current.workspace):
        text.note("There is nothing to plan yet. Give a list of devices, or start without one.", "warning")
    else:
        current.progress.plan_after = here  # Slow work ends this run, and goes on in the next.
        if not current.pending or (take and take()):
            current.progress.unfinished.discard(here)
            planning.ask()
        current.progress.plan_after = None


def _plan_once_taken(current: Step, here: str) -> None:
    """A step that fails offers its button again, and one that is left or cancelled is not done."""
    progress = current.progress
    if progress.plan_after == here and current.pending and not current.action:
        return
    if progress.plan_after == here and current.done:
        planning.ask()
    progress.plan_after = None


def _show_unfinished(progress: Progress, here: str) -> None:
    for path, what in _UNUSED.items():
        if path != here and path in progress.unfinished:
            text.note(f"{what} is not in use yet. To plan with it, go back and press that step's button.", "warning")


def _summaries(building: Building) -> dict[str, str]:
    floors, scenario = [one.scenario for one in building.storeys], building.document.scenario
    devices, walls = sum(len(one.devices) for one in floors), sum(len(one.walls) for one in floors)
    where = f"on {len(floors)} storeys" if len(floors) > 1 else f"in {scenario.name}"
    drawn = ["a picture"] if any("picture" in sheets_of(one) for one in floors) else []
    drawn += [counted(walls, "wall")] if walls else []
    return {
        POSITIONS: f"{counted(devices, 'device')} {where}" if devices else "none yet",
        HARDWARE: _hardware_summary(scenario),
        DRAWING: " and ".join(drawn) or ("a backdrop" if scenario.floor_plan else "none yet"),
    }


def _hardware_summary(scenario: Scenario) -> str:
    if (preset := preset_in_use(scenario)) in PAIRS:
        receiver, region, _ = PAIRS[preset]
        return f"{RECEIVERS[receiver].title}, {region.capitalize()}"
    if scenario.model.is_papers:
        return "the paper's constants" if len(scenario.devices) else "none yet"
    if preset:
        return PRESETS[preset].title
    return "from a data sheet" if scenario.data_sheet else "its own model"


def _show_buttons(current: Step, here: str) -> None:
    following = dict(pairwise(_NAMES)).get(here)
    if current.done and not current.action:
        label = f"Next: {_NAMES[following].lower()}" if following else "Make the plan"
        go_on = st.button(label, type="primary" if len(current.workspace.scenario.devices) else "secondary")
    else:
        go_on = st.button("Skip this step" if following else "Plan without it")
    if current.action:
        label, take = current.action
        if st.button(label, type="primary", disabled=not take) and take:
            go_on = take()
    if go_on:
        current.progress.unfinished.discard(here)
    if go_on and following:
        st.switch_page(following)
    elif go_on:
        planning.ask()
