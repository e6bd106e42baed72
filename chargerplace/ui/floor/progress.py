"""What the route knows of the open scenario, beyond what the scenario holds: which numbers are not the user's own."""

from dataclasses import dataclass, field

import streamlit as st

from chargerplace.basics.arrays import tidy
from chargerplace.scenario.editing import Kind, set_heights, typical_height
from chargerplace.scenario.hardware import usual_charger_height, usual_device_height
from chargerplace.scenario.lining_up import with_length_unit
from chargerplace.scenario.points import Sites
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import factor
from chargerplace.ui.core.workspace import Workspace

_KEY = "floor-progress"


@dataclass
class Progress:
    opening: int
    name: str | None = None
    """The scenario's, if the first step made it. Undo may since have brought back another."""
    budget: float | None = None
    """The budget that the route chose."""
    without_heights: set[Kind] = field(default_factory=set)
    """The points whose files had no heights."""
    metres: dict[Kind, float] = field(default_factory=dict)
    """The heights that were set in the second step."""
    has_hardware: bool = False
    revision: int = 0
    """Rises when the second step is taken, so that its boxes start from the scenario again."""
    placed: Scenario | None = None
    """As the last step left it, if it placed the chargers."""
    unfinished: set[str] = field(default_factory=set)
    """The pages of the steps that were left with something on show, and neither taken nor skipped."""

    @property
    def tag(self) -> str:
        return f"{self.opening}-{self.revision}"

    def made(self, scenario: Scenario) -> bool:
        return self.name == scenario.name

    def own_part(self, scenario: Scenario) -> Scenario:
        """Without the chargers that the route placed, unless the user has since worked on them."""
        placed, sites = self.placed, scenario.sites
        if placed is None or placed.sites.ids != sites.ids or sites.installed.any():
            return scenario
        followed_walls = placed.walls != scenario.walls and len(placed.walls) == len(scenario.walls)
        return scenario.replace(sites=Sites.at()) if placed.sites == sites or followed_walls else scenario

    def height(self, scenario: Scenario, kind: Kind) -> float | None:
        """The one height of these points, or the one to propose for them. None if they have several."""
        points = getattr(self.own_part(scenario), kind)
        if len(points) and (points.z.any() or not (self.made(scenario) and kind in self.without_heights)):
            return None if (points.z != points.z[0]).any() else typical_height(points)
        if kind in self.metres and scenario.units.knows("length"):
            return self._given(scenario, kind)
        return usual_charger_height(scenario) if kind == "sites" else usual_device_height(scenario)

    def with_heights(self, scenario: Scenario) -> Scenario:
        """With the heights of the second step for the points that have none of their own."""
        for kind in self.without_heights & set(self.metres):
            if scenario.units.knows("length") and not getattr(scenario, kind).z.any():
                scenario = set_heights(scenario, kind, self._given(scenario, kind))
        return scenario

    def in_unit(self, scenario: Scenario, unit: str) -> Scenario:
        """The positions were in this unit all along. Heights from the second step are real, and are converted."""
        own = self.own_part(scenario)
        changed = with_length_unit(own, unit)
        for kind in self.metres if own.units.knows("length") and changed.units.knows("length") else ():
            if (getattr(own, kind).z == self._given(own, kind)).all():
                changed = set_heights(changed, kind, self._given(changed, kind))
        return changed

    def _given(self, scenario: Scenario, kind: Kind) -> float:
        return float(tidy(self.metres[kind] * factor("length", "m", scenario.units.length)))


def progress_of(workspace: Workspace) -> Progress:
    """It starts afresh when another scenario is opened."""
    if _KEY not in st.session_state or st.session_state[_KEY].opening != workspace.openings:
        st.session_state[_KEY] = Progress(workspace.openings)
    return st.session_state[_KEY]
