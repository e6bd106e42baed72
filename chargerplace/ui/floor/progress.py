"""Where the visitor stands in the route. What the route was told is in the scenario, so a reload loses none of it."""

from dataclasses import dataclass, field

import streamlit as st

from chargerplace.analysis.buying.certainty import USUAL_CHANCE
from chargerplace.files.documents import Opened
from chargerplace.files.samples import SAMPLES, sample
from chargerplace.planning.document import Document
from chargerplace.planning.settings import COVER, Settings
from chargerplace.scenario.guidance import empty_floor
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core.workspace import Workspace

_KEY = "floor-progress"


@dataclass
class Progress:
    opening: int
    revision: int = 0
    """Rises when the second step is taken, so that its boxes start from the scenario again."""
    edits_sample: bool = False
    """Whether the visitor came straight to step 2 or 3, to change the hardware or the drawing of what is open."""
    unfinished: set[str] = field(default_factory=set)
    """The pages of the steps that were left with something on show, and neither taken nor skipped."""
    plan_after: str | None = None
    """The page whose step is being taken in the background, if the plan is to follow."""

    @property
    def tag(self) -> str:
        return f"{self.opening}-{self.revision}"


def progress_of(workspace: Workspace) -> Progress:
    """It starts afresh when another scenario is opened."""
    if _KEY not in st.session_state or st.session_state[_KEY].opening != workspace.openings:
        st.session_state[_KEY] = Progress(workspace.openings)
    return st.session_state[_KEY]


def is_sample(scenario: Scenario) -> bool:
    samples = (sample(name).document.scenario for name in SAMPLES)
    return any((one.name, one.description) == (scenario.name, scenario.description) for one in samples)


def has_no_floor(workspace: Workspace) -> bool:
    """Whether what is open is only a sample, which is nobody's floor."""
    return not (workspace.scenario.defaults or progress_of(workspace).edits_sample) and is_sample(workspace.scenario)


def open_empty_floor(workspace: Workspace) -> bool:
    return workspace.open(lambda: Opened(Document(empty_floor(), Settings(goal=COVER, chance=USUAL_CHANCE))))
