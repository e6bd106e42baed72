"""The studies of the paper and of its journal version: how each draws a scenario, and who competes on it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import solve_with
from chargerplace.scenario.generate import Size, generate, set_moving, with_other_devices
from chargerplace.scenario.scenario import Scenario

Task = tuple[Scenario, Settings]


@dataclass(frozen=True)
class Study:
    title: str
    summary: str
    draw: Callable[[Size, int, int], Task]
    """From a size, a seed and the most changes allowed, to a scenario and the settings that all contenders share."""
    contenders: tuple[str, ...]
    """Ours, which proves the optimum; the authors'; and any baselines."""
    reported_worst: float
    """The largest shortfall from the optimum that the authors report, at the paper-small size."""
    reported_mean: float | None = None
    limits_changes: bool = False

    @property
    def authors(self) -> str:
        """The algorithm that the reported figures are about."""
        return self.contenders[1]


def _still(size: Size, seed: int, changes: int) -> Task:
    return generate(size, seed=seed), Settings(seed=seed)


def _moving(size: Size, seed: int, changes: int, *, hops: bool) -> Task:
    return set_moving(generate(size, seed=seed), seed, hops=hops), Settings(seed=seed)


def _changing(size: Size, seed: int, changes: int) -> Task:
    before = generate(size, seed=seed)
    previous = tuple(solve_with(before, Settings("tca")).levels.items())
    return with_other_devices(before, seed), Settings(seed=seed, previous=previous, max_changes=changes)


_STILL = Study(
    "Devices stay put",
    "GPA has the one level at which it does best.",
    _still,
    ("best", "tca", "fla", "random", "gpa"),
    0.045,
    0.020,
)
_MOVING = replace(_STILL, contenders=_STILL.contenders[:-1], reported_worst=0.044, reported_mean=None)
STUDIES = {
    "still": _STILL,
    "roaming": replace(
        _MOVING,
        title="Devices move anywhere",
        summary="Each device has 5 to 10 stays, anywhere on the field, with random shares of its time.",
        draw=partial(_moving, hops=False),
    ),
    "hopping": replace(
        _MOVING,
        title="Devices move in hops",
        summary="Each device has 5 to 10 stays, in hops of up to a fifth of the side, with random shares of its time.",
        draw=partial(_moving, hops=True),
    ),
    "changing": Study(
        "Changing a plan",
        "The plan of TCA (two-choice algorithm) is installed, and then every device is replaced. "
        "Our optimum keeps to the limit on changes, which the authors' does not.",
        _changing,
        ("best", "iaa"),
        0.050,
        limits_changes=True,
    ),
}
