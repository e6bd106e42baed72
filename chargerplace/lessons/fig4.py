"""The two counterexamples of the paper's Fig. 4, laid out so that each circle covers only its own devices."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import ScenarioError
from chargerplace.lessons.instance import Instance
from chargerplace.scenario.ground import Field
from chargerplace.scenario.model import Model
from chargerplace.scenario.points import Devices, Sites
from chargerplace.scenario.scenario import Scenario

Q = 0.02
"""The power q that an ordinary device receives."""
LEVELS = range(2, 21)
EPS_STEP, EPS_MOST = 0.0005, 0.009
"""In case (b) a device receives q - eps, which must stay above the threshold of 0.01."""
MODEL = Model(beta=10.0)
"""The paper's constants, but for a smaller beta, which keeps a device visibly apart from its small charger."""


@dataclass(frozen=True)
class Case:
    """Case "a", where Eq. 5 fails, or case "b", where Eq. 6 fails, with L = `levels`."""

    letter: str = "a"
    levels: int = 4
    eps: float = 0.001

    def __post_init__(self) -> None:
        if self.letter not in ("a", "b"):
            raise ScenarioError("The case must be a or b.")
        checks.whole(self.levels, "L", LEVELS[0], LEVELS[-1])
        checks.positive(self.eps, "eps", EPS_MOST)

    @property
    def fooled(self) -> str:
        """The algorithm that fails here."""
        return "gain" if self.letter == "a" else "ratio"

    @property
    def equation(self) -> str:
        return "Eq. 5" if self.letter == "a" else "Eq. 6"

    @classmethod
    def nearest(cls, letter: str | None, levels: str | None, eps: str | None) -> "Case":
        """The slider positions nearest to what a link says. What makes no sense stays at its default."""

        def clamped(text: str | None, default: float, low: float, high: float) -> float:
            try:
                return min(high, max(low, checks.number(float(text or ""), "A value")))
            except ValueError:
                return default

        steps = round(clamped(eps, cls.eps, EPS_STEP, EPS_MOST) / EPS_STEP)
        top = round(clamped(levels, cls.levels, LEVELS[0], LEVELS[-1]))
        return cls("b" if letter in ("b", "B") else "a", top, round(steps * EPS_STEP, 4))


def counterexample(case: Case) -> Scenario:
    top, eps, is_a = case.levels, case.eps, case.letter == "a"
    model = replace(MODEL, max_level=top)

    def distance(level: int, power: float) -> float:
        return math.sqrt(model.alpha * level * model.p_min / power) - model.beta

    small_count = top if is_a else 1
    pitch, big = 2.25 * model.radius(1), model.radius(top)
    rows = math.ceil(math.sqrt(small_count))
    column, row = np.divmod(np.arange(small_count), rows)
    small = np.column_stack([column + 0.5, (rows - 1) / 2 - row]) * pitch
    centre = np.array([small[:, 0].max() + 0.55 * pitch + big, 0.0])
    powers = [Q + eps] if is_a else [Q] * (top - 1) + [Q - eps]
    angles = -2 * np.pi * np.arange(len(powers)) / len(powers)
    around: Floats = (
        np.array([distance(top, power) for power in powers])[:, None] * np.c_[np.cos(angles), np.sin(angles)]
    )
    half_height = max(big + 0.05 * pitch, rows * pitch / 2)
    lift = np.array([0.0, half_height])
    return Scenario(
        name=f"Fig. 4({case.letter}), L = {top}",
        description=f"Synthetic. The paper's case in which {case.equation} reaches about 1/L of the best plan.",
        field=Field(round(centre[0] + big + 0.05 * pitch, 1), round(2 * half_height, 1)),
        model=model,
        budget=top * model.p_min,
        sites=Sites.at(
            np.vstack([small, centre]) + lift,
            [1] * small_count + [top],
            [f"small {k + 1}" for k in range(small_count)] + ["big"] if is_a else ["small", "big"],
        ),
        devices=Devices.at(np.vstack([small + np.array([distance(1, Q), 0]), centre + around]) + lift, 1.0),
    )


@lru_cache(maxsize=16)
def shares_by_level(letter: str, eps: float) -> list[float]:
    """The fooled rule's share of the best plan, for each L of LEVELS."""
    cases = [Case(letter, levels, eps) for levels in LEVELS]
    instances = [Instance(counterexample(case)) for case in cases]
    return [instance.share(instance.by(cases[0].fooled)) for instance in instances]
