"""One visitor's work: the storeys, their history, and what is selected. It knows nothing of Streamlit."""

import math
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import listed
from chargerplace.files.documents import Opened
from chargerplace.physics.reach import Reach, reach_of, require_solvable
from chargerplace.planning.building import Building
from chargerplace.planning.document import Document
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import level_array
from chargerplace.scenario.editing import Selection
from chargerplace.scenario.ground import MATERIALS
from chargerplace.scenario.lining_up import Sheet, sheets_of
from chargerplace.scenario.points import Sites
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.shapes import material_height

_UNDO_STEPS = 200
_PLANS_KEPT = 4


@dataclass(frozen=True)
class Notice:
    kind: Literal["error", "info"]
    text: str


class Workspace:
    def __init__(self, work: Document | Building) -> None:
        self.building = work if isinstance(work, Building) else Building((work,))
        self.preview: Document | None = None
        """What the document would be if the drag that is going on ended now."""
        self.selection = Selection()
        self.notice: Notice | None = None
        self.view = 0
        """Changes when the field should be shown whole again. Any other edit keeps the zoom."""
        self.openings = 0
        self.materials = dict(MATERIALS)
        self.material_heights: dict[str, float | None] = {}
        self.material = next(iter(MATERIALS))
        self.spacing: float | None = None
        """How far apart the Fill tool puts devices, once the user has said."""
        self.placed_sites = Sites.at()
        """What automatic placing added last. The next try replaces those that the user has not changed."""
        self.chosen_sheet: Sheet = "picture"
        self.marked_line: list[list[float]] | None = None
        """The two ends of a distance that was marked to scale the floor plan."""
        self.lock = threading.RLock()
        """Streamlit starts the next run before the last has ended, so two threads may edit at once."""
        self._past: deque[tuple[Building, int]] = deque(maxlen=_UNDO_STEPS)
        self._future: list[tuple[Building, int]] = []
        self._plans: list[Plan] = []
        self._reach: Reach | None = None

    @property
    def document(self) -> Document:
        """The storey on show."""
        return self.building.document

    @property
    def scenario(self) -> Scenario:
        return self.document.scenario

    @property
    def settings(self) -> Settings:
        return self.document.settings

    @property
    def marked_distance(self) -> float | None:
        return math.dist(*self.marked_line) if self.marked_line and self.sheet else None

    @property
    def sheet(self) -> Sheet | None:
        """The picture or the drawing that the tools for lining up act on."""
        sheets = sheets_of(self.scenario)
        return self.chosen_sheet if self.chosen_sheet in sheets else next(iter(sheets), None)

    @property
    def can_undo(self) -> bool:
        return bool(self._past)

    @property
    def can_redo(self) -> bool:
        return bool(self._future)

    def height_of(self, material: str) -> float | None:
        """How high a new wall of this material is. None is full height."""
        return material_height(self.scenario, material, self.material_heights.get(material))

    def attempt(self, action: Callable[[], object]) -> bool:
        """Do something that the user asked for. A refusal becomes the notice, and changes nothing else."""
        with self.lock:
            self.notice = None
            try:
                action()
            except ScenarioError as error:
                self.notice = Notice("error", str(error))
                return False
            return True

    def commit(self, document: Document, *, refit: bool = False) -> None:
        """Make this the document, as one step that can be undone."""
        with self.lock:
            moved = [] if refit else self.document.kept_but_moved(document.scenario)
            self.commit_building(self.building.with_document(document), refit=refit)
            if moved:
                words = "Moving a kept charger corrects where it stands, and is not counted as a change"
                self.notice = Notice("info", f"{words}: {listed(moved)}. To plan a move, undo and drop a new site.")

    def commit_building(self, building: Building, *, refit: bool = False) -> None:
        """Replace any number of storeys, as one step that can be undone."""
        with self.lock:
            if building == self.building:
                return
            for document in building.storeys:
                if not any(document.scenario is one.scenario for one in self.building.storeys):
                    require_solvable(document.scenario)
            self._past.append((self.building, self.view))
            self._future.clear()
            self._show(building, self.view + refit)

    def show_storey(self, shown: int) -> None:
        """Looking at another storey is no step of the history."""
        with self.lock:
            if 0 <= shown < len(self.building.storeys):
                self._show(replace(self.building, shown=shown), self.view)

    def edit(self, change: Callable[[Scenario], Scenario], *, refit: bool = False) -> bool:
        return self.attempt(lambda: self.commit(self.document.with_scenario(change(self.scenario)), refit=refit))

    def edit_building(self, change: Callable[[Building], Building]) -> bool:
        return self.attempt(lambda: self.commit_building(change(self.building)))

    def configure(self, **options: Any) -> bool:
        return self.attempt(lambda: self.commit(replace(self.document, settings=replace(self.settings, **options))))

    def set_manual(self, levels: dict[str, int], *, on: bool = True) -> None:
        level_array(self.scenario, levels)
        self.commit(replace(self.document, manual={name: h for name, h in levels.items() if h}, manual_on=on))

    def open(self, read: Callable[[], Opened]) -> bool:
        """Replace the whole building with what `read` gives. This too can be undone."""

        def action() -> None:
            opened = read()
            before = self.building
            self.commit_building(opened.building, refit=True)
            self.openings += self.building is not before
            self.selection, self.marked_line = Selection(), None
            self.remember(*(one.plan for one in opened.storeys if one.plan))
            if opened.notes:
                self.notice = Notice("info", "\n".join(opened.notes))

        return self.attempt(action)

    def undo(self) -> None:
        if self._past:
            self._future.append(self._present(self._past[-1][0]))
            self._show(*self._past.pop())

    def redo(self) -> None:
        if self._future:
            self._past.append(self._present(self._future[-1][0]))
            self._show(*self._future.pop())

    def forget_history(self) -> None:
        self._past.clear()
        self._future.clear()

    def reach(self, scenario: Scenario) -> Reach:
        """A scenario's power table, reusing what still holds of the last one."""
        self._reach = reach = reach_of(scenario, self._reach)
        return reach

    def remember(self, *plans: Plan) -> None:
        """Keep finished plans, so that undoing or reopening shows those very plans again. Every storey's stays."""
        with self.lock:
            self._plans[:0] = [plan for plan in plans if plan not in self._plans]
            current = self.finished_plans()
            self._plans[_PLANS_KEPT:] = [plan for plan in self._plans[_PLANS_KEPT:] if plan in current]

    def forget(self, plan: Plan) -> None:
        """Have this plan's document solved again."""
        with self.lock:
            if plan in self._plans:
                self._plans.remove(plan)

    def finished_plan(self, document: Document) -> Plan | None:
        wanted = document.scenario, document.settings.effective()
        with self.lock:
            return next((plan for plan in self._plans if (plan.scenario, plan.settings) == wanted), None)

    def finished_plans(self) -> tuple[Plan | None, ...]:
        return tuple(map(self.finished_plan, self.building.storeys))

    def _present(self, other: Building) -> tuple[Building, int]:
        """The present, for a history that moves to `other`. Coming back shows the storey on which the edit was made."""
        alike = len(other.storeys) == len(self.building.storeys)
        return replace(self.building, shown=other.shown) if alike else self.building, self.view

    def _show(self, building: Building, view: int) -> None:
        if (building.shown, len(building.storeys)) != (self.building.shown, len(self.building.storeys)):
            self.selection, self.marked_line, view = Selection(), None, max(view, self.view) + 1
        if building.document.scenario.units.length != self.scenario.units.length:
            self.material_heights, self.spacing = {}, None
        self.building, self.view, self.preview = building, view, None
        self.selection = self.selection.within(self.scenario)
