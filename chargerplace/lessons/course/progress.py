"""All that a learner has changed. It is apart from the work in the Planner."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial

from chargerplace.basics.errors import ScenarioError
from chargerplace.lessons.course.slide import Button, Choice, Slider
from chargerplace.lessons.fields import moved
from chargerplace.lessons.fig4 import Case
from chargerplace.lessons.rules import Contest
from chargerplace.planning.plan import Plan
from chargerplace.planning.solving import Watch
from chargerplace.scenario.scenario import Scenario


@dataclass
class Table:
    """One field as the learner has left it, with the sites that they switched on."""

    start: Scenario
    scenario: Scenario
    picked: frozenset[int] = frozenset()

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

    def posed(self) -> tuple[Contest, Plan]:
        """The field's contest, and the learner's plan in it."""
        contest = Contest(self.scenario)
        return contest, contest.plan_of(self.picked)


@dataclass(frozen=True, eq=False)
class Search:
    """Slow work that a slide has asked for. The page runs it in the background."""

    run: Callable[[Watch], Scenario]
    show: Callable[[Scenario], None]


@dataclass
class Progress:
    case: Case = field(default_factory=Case)
    """L and eps of Fig. 4, and the case that the curve shows."""
    tables: dict[str, Table] = field(default_factory=dict)
    values: dict[str, int] = field(default_factory=dict)
    """Answers, slider positions and counts."""
    search: Search | None = None

    def table(self, start: Scenario, name: str = "") -> Table:
        name = name or start.name
        if name not in self.tables or self.tables[name].start != start:
            self.tables[name] = Table(start, start)
        return self.tables[name]

    def setter(self, name: str) -> Callable[[int], None]:
        return partial(self.values.__setitem__, name)

    def question(self, name: str, options: Sequence[str]) -> Choice:
        return Choice("Your guess", options, self.values.get(name), self.setter(name))

    def slider(self, label: str, options: Sequence[str], first: int = 0) -> Slider:
        return Slider(label, options, self.values.get(label, first), self.setter(label))
