"""All that a learner has changed. It is apart from the work in the Planner, and their browser keeps it."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from chargerplace.basics import checks
from chargerplace.basics.errors import ScenarioError
from chargerplace.lessons.course.slide import Button, Choice, Slider
from chargerplace.lessons.editing import laid_out, layout_of, moved
from chargerplace.lessons.fig4 import Case
from chargerplace.lessons.formula import Rule, parse_rule
from chargerplace.lessons.homework import LONGEST_NAME, MOST_SEARCHED, Homework
from chargerplace.lessons.targets import Target, targets
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch
from chargerplace.scenario.scenario import Scenario

FIRST_RULE = parse_rule("gain / sqrt(cost)")


@dataclass
class FieldState:
    """One field as the learner has left it, with the sites that they switched on."""

    start: Scenario
    scenario: Scenario
    picked: frozenset[int] = frozenset()

    @property
    def is_changed(self) -> bool:
        return self.scenario != self.start

    def move(self, point: int, to: tuple[float, float]) -> None:
        self.scenario = moved(self.scenario, point, to)

    def toggle(self, site: int) -> None:
        picked, scenario = self.picked ^ {site}, self.scenario
        cost = scenario.model.p_min * int(scenario.sites.level[list(picked)].sum())
        if cost > scenario.budget:
            raise ScenarioError(f"That makes {cost:,g}, over the budget of {scenario.budget:,g}. Switch one off first.")
        self.picked = picked

    def reset(self) -> None:
        self.scenario, self.picked = self.start, frozenset()

    @property
    def reset_button(self) -> Button:
        return Button("Reset", self.reset)

    def document(self, algorithm: str, level: int | None = None) -> Document:
        return Document(self.scenario, Settings(algorithm, level))

    def load(self, saved: Any, *, may_grow: bool) -> None:
        self.scenario = laid_out(self.start, saved, may_grow=may_grow)
        for site in saved["picked"] if isinstance(saved.get("picked"), list) else ():
            self.toggle(checks.whole(site, "A site", 0, len(self.scenario.sites) - 1))


@dataclass(frozen=True, eq=False)
class Search:
    """Slow work that a slide has asked for. The page runs it in the background."""

    run: Callable[[Watch], Scenario | None]


@dataclass
class Visit:
    """What lasts only until the learner leaves a slide."""

    search: Search | None = None
    example: FieldState | None = None
    """What the search found, while it is on show."""
    found_none: bool = False
    mistake: tuple[str, str] | None = None
    """A formula that was refused, and why."""
    received: Homework | None = None
    """Homework from a link, which is shown in place of the learner's own."""
    confirming: bool = False


@dataclass
class Progress:
    case: Case = field(default_factory=Case)
    """L and eps of Fig. 4, and the case that the curve shows."""
    values: dict[str, int] = field(default_factory=dict)
    """Answers, slider positions and counts."""
    name: str = ""
    rule: Rule = FIRST_RULE
    searched: tuple[Rule, ...] = ()
    visit: Visit = field(default_factory=Visit)
    _states: dict[str, FieldState] = field(default_factory=dict)
    _unopened: dict[str, Any] = field(default_factory=dict)
    """Saved fields, until a slide asks for them and so says what they started as."""

    def state_of(self, start: Scenario, name: str = "", *, may_grow: bool = False) -> FieldState:
        key = f"field {name or start.name}"
        if key not in self._states:
            self._states[key] = FieldState(start, start)
            if key in self._unopened:
                with suppress(ScenarioError):
                    self._states[key].load(self._unopened.pop(key), may_grow=may_grow)
        return self._states[key]

    def value(self, name: str, most: int, first: int = 0) -> int:
        return max(0, min(self.values.get(name, first), most))

    def setter(self, name: str) -> Callable[[int], None]:
        return partial(self.values.__setitem__, name)

    def question(self, name: str, options: Sequence[str]) -> Choice:
        return Choice("Your guess", options, self.values.get(name, -1), self.setter(name))

    def choice(self, label: str, name: str, options: Sequence[str], first: int = 0) -> Choice:
        return Choice(label, options, self.value(name, len(options) - 1, first), self.setter(name))

    def slider(self, label: str, options: Sequence[str], first: int = 0) -> Slider:
        return Slider(label, options, self.value(label, len(options) - 1, first), self.setter(label))

    def attempt(self, target: Target) -> FieldState:
        return self.state_of(target.start, f"trap {target.number}", may_grow=True)

    def last_win(self, target: Target) -> FieldState:
        """The last field that met the target. It outlasts further tries and Reset."""
        return self.state_of(target.start, f"win {target.number}", may_grow=True)

    def homework(self) -> Homework:
        """For each target that was tried, the trap that meets it, or else the latest try."""
        traps = {}
        for number, target in targets(self.rule).items():
            attempt, win = self.attempt(target), self.last_win(target)
            if met := next(filter(target.is_met_in, (attempt.scenario, win.scenario)), None):
                traps[number] = met
            elif attempt.is_changed:
                traps[number] = attempt.scenario
        return Homework(self.name.strip(), self.rule, traps, self.searched)

    def clear(self) -> None:
        vars(self).update(vars(Progress()))

    def saved(self) -> dict[str, Any]:
        """Plain data, with one key for each thing, so that two tabs overwrite as little of each other as can be."""
        fields = {
            key: layout_of(state.scenario) | {"picked": sorted(state.picked)}
            for key, state in self._states.items()
            if state.is_changed or state.picked
        }
        own = {
            "case": [self.case.letter, str(self.case.levels), str(self.case.eps)],
            "name": self.name,
            "rule": self.rule.formula,
            "searched": [rule.formula for rule in self.searched],
        }
        return self._unopened | fields | own | {f"value {name}": value for name, value in self.values.items()}

    def load(self, saved: Mapping[str, Any]) -> None:
        """Take what `saved` gave. Whatever is damaged, or no longer fits the course, is passed over."""
        for key, value in saved.items():
            with suppress(ScenarioError):
                match key.split(" ", 1), value:
                    case ["field", _], _:
                        self._unopened[key] = value
                        self._states.pop(key, None)
                    case ["value", name], int():
                        self.values[name] = value
                    case ["case"], [str(letter), str(levels), str(eps)]:
                        self.case = Case.nearest(letter, levels, eps)
                    case ["name"], str():
                        self.name = checks.printable(value)[:LONGEST_NAME]
                    case ["rule"], str():
                        self.rule = parse_rule(value)
                    case ["searched"], list():
                        self.searched = tuple(parse_rule(str(formula)) for formula in value[-MOST_SEARCHED:])
