"""The traps that a learner is asked to build."""

from dataclasses import dataclass

from chargerplace.lessons import fields
from chargerplace.lessons.adversary import find_trap
from chargerplace.lessons.dense import DenseInstance
from chargerplace.lessons.formula import GAIN, RATIO, Rule
from chargerplace.planning.solving import Watch
from chargerplace.scenario.model import TIE
from chargerplace.scenario.scenario import Scenario

SEEDS = (1, 2, 3)
"""The search shows these examples and no others, so that `chargerplace check` can know them all."""


@dataclass(frozen=True)
class Target:
    number: int
    rules: tuple[Rule, ...]
    below: float
    start: Scenario

    @property
    def whom(self) -> str:
        return "both rules" if len(self.rules) > 1 else self.rules[0].name

    @property
    def algorithm(self) -> str:
        """The one of the paper that is to be fooled. A learner's rule is set beside the better of its two."""
        return "two-choice" if len(self.rules) > 1 or self.rules[0].is_own else self.rules[0].score_name

    def share(self, scenario: Scenario) -> float:
        return DenseInstance.of(scenario).share(*self.rules)

    def is_met_by(self, share: float) -> bool:
        """A share that is exactly on the target misses it, whatever rounding does."""
        return share < self.below - TIE

    def is_met_in(self, scenario: Scenario) -> bool:
        return self.is_met_by(self.share(scenario))

    def example(self, seed: int, watch: Watch | None = None) -> Scenario | None:
        return find_trap(self.start, self.rules, self.below, seed, watch)


PAPERS_TARGETS = (
    Target(1, (GAIN,), 0.6, fields.SANDBOX),
    Target(2, (RATIO,), 0.4, fields.SANDBOX),
    Target(3, (GAIN, RATIO), 0.85, fields.SOON_FULL),
    Target(4, (GAIN, RATIO), 0.75, fields.SANDBOX),
)
OWN = len(PAPERS_TARGETS) + 1
"""The number of the target for the learner's own rule."""


def targets(own: Rule) -> dict[int, Target]:
    return {target.number: target for target in (*PAPERS_TARGETS, Target(OWN, (own,), 0.6, fields.SANDBOX))}
