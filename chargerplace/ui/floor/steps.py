"""The frame of each step of Plan my floor: where the user is, what the other steps hold, and the way on."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import streamlit as st

from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import counted
from chargerplace.scenario.lining_up import sheets_of
from chargerplace.scenario.presets import PRESETS, preset_in_use
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import text
from chargerplace.ui.core.shell import heading, page
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.floor import planning
from chargerplace.ui.floor.progress import Progress, progress_of

POSITIONS, HARDWARE, DRAWING = "pages/Import.py", "pages/Hardware.py", "pages/Drawing.py"
_NAMES = {POSITIONS: "Positions", HARDWARE: "Hardware", DRAWING: "Drawing"}


@dataclass
class Step:
    workspace: Workspace
    action: tuple[str, Callable[[], bool]] | None = None
    """The label of the main button, and what it does. The route goes on if that gives True."""
    ready: bool = True
    """Whether the main button can be pressed."""
    done: bool = False
    """Whether the scenario already has what this step gives."""

    @property
    def progress(self) -> Progress:
        return progress_of(self.workspace)


@contextmanager
def step(path: str, title: str, lead: str) -> Iterator[Step]:
    """The buttons stand above the step's panels, so that they are in view however long those are."""
    with page(_NAMES[path]) as workspace:
        _show_bar(workspace, path)
        with st.container(key="step-head", horizontal=True, vertical_alignment="center"):
            heading(title, lead)
            buttons = st.container(horizontal=True, width="content", gap="xsmall")
        status, current = st.container(key="step-status"), Step(workspace)
        try:
            yield current
        except ScenarioError as error:
            text.note(str(error), "error")
        with buttons:
            _show_buttons(current, path)
        with status:
            planning.follow(workspace)


def _show_bar(workspace: Workspace, here: str) -> None:
    held = _summaries(progress_of(workspace).own_part(workspace.scenario))
    with st.container(key="steps", horizontal=True, gap="xsmall"):
        for number, (path, name) in enumerate(_NAMES.items(), 1):
            with st.container(key="step-here" if path == here else f"step-{number}"):
                st.page_link(path, label=f"**{number} {name}** {text.markdown_safe(held[path])}", width="stretch")
        with st.container(key="step-4"):
            st.button("**4 Plan** the fewest chargers", on_click=planning.ask, width="stretch")


def _summaries(scenario: Scenario) -> dict[str, str]:
    preset, model = preset_in_use(scenario), scenario.model
    own = (
        "the paper's constants" if model.is_papers else "from a data sheet" if scenario.data_sheet else "its own model"
    )
    drawn = ["a picture"] * ("picture" in sheets_of(scenario)) + [counted(len(scenario.walls), "wall")] * bool(
        scenario.walls
    )
    return {
        POSITIONS: f"{counted(len(scenario.devices), 'device')} in {scenario.name}",
        HARDWARE: PRESETS[preset].title if preset else own,
        DRAWING: " and ".join(drawn) or ("a backdrop" if scenario.floor_plan else "none"),
    }


def _show_buttons(current: Step, here: str) -> None:
    following = dict(zip(_NAMES, list(_NAMES)[1:], strict=False)).get(here)
    if current.done and not current.action:
        go_on = st.button(f"Next: {_NAMES[following].lower()}" if following else "Make the plan", type="primary")
    else:
        go_on = st.button("Skip this step" if following else "Plan without it")
    if current.action and st.button(current.action[0], type="primary", disabled=not current.ready):
        go_on = current.action[1]()
    if go_on and following:
        st.switch_page(following)
    elif go_on:
        planning.ask()
