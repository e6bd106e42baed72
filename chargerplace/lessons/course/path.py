"""The order of the slides, where the learner is, and what their gestures do."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from chargerplace.basics.errors import ScenarioError
from chargerplace.lessons.course import both, budget, building, charger, coins, gap, returns, traps
from chargerplace.lessons.course.progress import Progress, Search
from chargerplace.lessons.course.slide import Button, Slide
from chargerplace.lessons.fig4 import Case
from chargerplace.scenario.scenario import Scenario


@dataclass(frozen=True)
class Step:
    name: str
    slides: tuple[Callable[[Progress], Slide], ...]


_FIG4 = tuple(partial(slide, letter=letter) for letter in "ab" for slide in (traps.guess, traps.reveal))
_TARGETS = tuple(partial(building.build, number=number) for number in range(len(building.TARGETS)))
STEPS = (
    Step("One charger", (charger.reach, charger.level, charger.demand, charger.quality)),
    Step("A budget", (budget.gains, budget.greedy, budget.beat)),
    Step("Two traps", (*_FIG4, traps.grow, traps.how_bad)),
    Step("The rescue", (both.better, both.blocked, both.overspend, both.pieces, both.half, both.guarantee)),
    Step("Diminishing returns", (returns.nested, returns.cases, returns.apart)),
    Step("Why 63%", (gap.gap, gap.one_pick, gap.limit, coins.dearer, coins.whole_budget)),
    Step("Build a trap", (*_TARGETS, building.summary)),
)
PLACES = [(step + 1, part + 1) for step, one in enumerate(STEPS) for part in range(len(one.slides))]
"""Every slide's step and part, counted from 1 as in links."""
_TRAPS_STEP = 3
_CASE_KEYS = ("case", "L", "eps")
ADDRESS_KEYS = ("step", "part", *_CASE_KEYS)


class Course:
    """One learner's way through the slides."""

    def __init__(self) -> None:
        self.progress, self.position = Progress(), 0
        self.refusal: tuple[int, int, str] | None = None
        """The last gesture's number, its site and the reason, if it was refused."""
        self._slide: Slide | None = None

    @property
    def place(self) -> tuple[int, int]:
        return PLACES[self.position]

    @property
    def slide(self) -> Slide:
        step, part = self.place
        self._slide = self._slide or STEPS[step - 1].slides[part - 1](self.progress)
        return self._slide

    def go(self, position: int) -> None:
        self.position, self._slide, self.refusal = min(max(position, 0), len(PLACES) - 1), None, None
        self.progress.search = None

    def found(self, search: Search, scenario: Scenario | None) -> None:
        """End a search and show any result, unless the learner has stopped it or left its slide."""
        if search is self.progress.search:
            if scenario is not None:
                search.show(scenario)
            self.progress.search = self._slide = None

    def address(self) -> dict[str, str]:
        """The query of a link to this slide."""
        (step, part), case = self.place, self.progress.case
        address = {"step": str(step), "part": str(part)}
        if step == _TRAPS_STEP:
            letter = "aabb"[part - 1] if part <= len(_FIG4) else case.letter
            address |= {"case": letter, "L": str(case.levels), "eps": f"{case.eps:g}"}
        return address

    def follow(self, address: Mapping[str, str], step: int | None = None) -> None:
        """Go where a link says, or else to the start of `step`, or else stay. Nonsense in a link is passed over."""
        part = 1
        if any(key in address for key in _CASE_KEYS):
            self.progress.case = case = Case.nearest(*(address.get(key) for key in _CASE_KEYS))
            step, part = _TRAPS_STEP, 1 + 2 * "ab".index(case.letter)
        places = {(str(one), str(within)): position for position, (one, within) in enumerate(PLACES)}
        named, first = address.get("step", str(step)), "1" if "step" in address else str(part)
        self.go(places.get((named, address.get("part", first)), places.get((named, "1"), self.position)))

    def handle(self, message: Mapping[str, Any]) -> None:
        """Carry out one message from static/course.js. A gesture on a slide that has been left is dropped."""
        kind = message["type"]
        if kind == "turn":
            self.go(self.position + message["by"])
        elif kind == "go":
            self.go(message["position"])
        elif kind != "poll" and message["position"] == self.position:
            slide, self._slide, self.refusal = self.slide, None, None
            try:
                _act(slide, message)
            except ScenarioError as error:
                self.refusal = message.get("number", 0), message["point"], str(error)


def _act(slide: Slide, message: Mapping[str, Any]) -> None:
    kind = message["type"]
    if kind == "move" and slide.move:
        slide.move(message["point"], tuple(message["to"]))
    elif kind == "tap" and slide.tap:
        slide.tap(message["point"])
    elif kind == "control" and message["control"] < len(slide.controls):
        control = slide.controls[message["control"]]
        if isinstance(control, Button):
            control.act()
        elif message.get("value") in range(len(control.options)):
            control.act(message["value"])
