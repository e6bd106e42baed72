"""The order of the slides, where the learner is, and what their gestures do."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from chargerplace.basics.errors import ScenarioError
from chargerplace.lessons.course import (
    budget,
    building,
    charger,
    equal_costs,
    own_rule,
    recap,
    returns,
    traps,
    two_choice,
    unequal_costs,
)
from chargerplace.lessons.course.progress import FieldState, Progress, Search, Visit
from chargerplace.lessons.course.slide import Button, Entry, Slide
from chargerplace.lessons.fig4 import Case
from chargerplace.lessons.homework import Homework
from chargerplace.lessons.targets import OWN
from chargerplace.scenario.scenario import Scenario


@dataclass(frozen=True)
class Step:
    name: str
    slides: tuple[Callable[[Progress], Slide], ...]


_FIG4 = tuple(partial(slide, letter=letter) for letter in "ab" for slide in (traps.guess, traps.reveal))
_BUILD = {number: partial(building.build, number=number) for number in range(1, OWN + 1)}
# Links name slides by step and part, so a new slide goes at the end of its step.
STEPS = (
    Step("One charger", (charger.reach, charger.level, charger.demand, charger.quality)),
    Step("A budget", (budget.gains, budget.greedy, budget.beat)),
    Step("Two traps", (*_FIG4, traps.grow, traps.how_bad)),
    Step(
        "The rescue",
        (
            two_choice.better,
            two_choice.blocked,
            two_choice.overspend,
            two_choice.pieces,
            two_choice.half,
            two_choice.shared,
        ),
    ),
    Step("Diminishing returns", (returns.nested, returns.cases, returns.apart)),
    Step(
        "Why 63%",
        (equal_costs.gap, equal_costs.one_pick, equal_costs.limit, unequal_costs.one_pick, unequal_costs.all_picks),
    ),
    Step("Build a trap", (*(_BUILD[number] for number in range(1, OWN)), recap.methods)),
    Step("Your own rule", (own_rule.write_rule, _BUILD[OWN], own_rule.hand_in)),
    Step("Recap", (recap.recap,)),
)
PLACES = [(step + 1, part + 1) for step, one in enumerate(STEPS) for part in range(len(one.slides))]
"""Every slide's step and part, counted from 1 as in links."""
_SLIDES = [slide for step in STEPS for slide in step.slides]
TARGET_POSITIONS = {number: _SLIDES.index(slide) for number, slide in _BUILD.items()}
HAND_IN = _SLIDES.index(own_rule.hand_in)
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
        self._link: tuple[Mapping[str, str], int | None] = {}, None

    @property
    def place(self) -> tuple[int, int]:
        return PLACES[self.position]

    @property
    def slide(self) -> Slide:
        self._slide = self._slide or _SLIDES[self.position](self.progress)
        return self._slide

    def go(self, position: int) -> None:
        """The search's trap stays on show for one who comes back to its slide from Step-through."""
        position = min(max(position, 0), len(PLACES) - 1)
        self.progress.visit = Visit(example=self.progress.visit.example if position == self.position else None)
        self.position, self._slide, self.refusal = position, None, None

    def receive(self, homework: Homework) -> None:
        """Show homework from a link, until the slide is left."""
        self.go(HAND_IN)
        self.progress.visit.received = homework

    def saved(self) -> dict[str, Any]:
        return self.progress.saved() | {"place": list(self.place)}

    def restore(self, saved: Mapping[str, Any]) -> None:
        """Carry on from what the browser has kept. What the link that opened the course says comes first."""
        received = self.progress.visit.received
        self.progress.load(saved)
        self.go(next((k for k, place in enumerate(PLACES) if list(place) == saved.get("place")), self.position))
        self.follow(*self._link)
        if received:
            self.receive(received)

    def found(self, search: Search, scenario: Scenario | None) -> None:
        """End a search and show any result, unless the learner has stopped it or left its slide."""
        if search is self.progress.visit.search:
            trap = None if scenario is None else scenario.replace(name="The search's trap")
            example = None if trap is None else FieldState(trap, trap)
            self.progress.visit, self._slide = Visit(example=example, found_none=example is None), None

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
        self._link, part = (address, step), 1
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
        elif kind == "restore":
            self.restore(message["saved"])
        elif kind != "poll" and message["position"] == self.position:
            slide, self._slide, self.refusal = self.slide, None, None
            try:
                _act(slide, message)
            except ScenarioError as error:
                self.refusal = message.get("number", 0), message["point"], str(error)


def _act(slide: Slide, message: Mapping[str, Any]) -> None:
    kind = message["type"]
    # Points can be taken away, so a gesture may be for one that has just gone.
    points = slide.board.points if slide.board else []
    if kind == "move" and slide.move and message["point"] < len(points):
        slide.move(message["point"], tuple(message["to"]))
    elif kind == "tap" and slide.tap and message["point"] < sum(point.site for point in points):
        slide.tap(message["point"])
    elif kind == "control" and (control := {one.label: one for one in slide.controls}.get(message["control"])):
        if isinstance(control, Button):
            control.act()
        elif isinstance(control, Entry):
            control.act(str(message.get("value", ""))[: control.longest])
        elif message.get("value") in range(len(control.options)):
            control.act(message["value"])
