"""The tiny fields of the course."""

from collections.abc import Sequence
from dataclasses import replace
from string import ascii_uppercase

import numpy as np
from numpy.typing import ArrayLike

from chargerplace.lessons.fig4 import MODEL
from chargerplace.scenario.ground import Field
from chargerplace.scenario.model import Model
from chargerplace.scenario.points import Devices, Sites
from chargerplace.scenario.scenario import Scenario


def _field(
    name: str,
    size: tuple[float, float],
    sites: Sequence[tuple[float, float, int]],
    devices: Sequence[tuple[float, float]],
    demand: ArrayLike,
    budget: float,
    model: Model = MODEL,
) -> Scenario:
    return Scenario(
        name=name,
        description="Synthetic. A field from the course.",
        field=Field(*size),
        model=model,
        budget=budget,
        sites=Sites.at([one[:2] for one in sites], [one[2] for one in sites], list(ascii_uppercase[: len(sites)])),
        devices=Devices.at(devices, demand),
    )


OUT_OF_REACH = _field("Out of reach", (330, 220), [(130, 110, 2)], [(255, 110)], 1, 200)
TOO_LOW = _field("Too low a level", (330, 220), [(130, 110, 1)], [(210, 110)], 1, 200)
HALF_FULL = _field("Half full", (330, 220), [(130, 110, 3)], [(200, 110)], 0.03, 200)
TWO_DEVICES = _field("Two devices", (330, 220), [(120, 110, 2)], [(140, 132), (220, 90)], 0.03, 200)

FIVE_SITES = _field(
    "Five sites",
    (410, 255),
    [(205, 125, 3), (113, 125, 2), (297, 125, 2), (50, 205, 1), (360, 50, 1)],
    [(152, 100), (152, 150), (258, 100), (258, 150), (72, 145), (345, 140), (77, 215), (325, 40)],
    0.02,
    250,
)
"""The gain rule takes the middle site, whose devices its two neighbours would have served anyway."""

ONE_TOO_BIG = _field(
    "One site too big",
    (465, 220),
    [(50, 165, 1), (50, 55, 1), (178, 110, 3), (358, 110, 4)],
    [(72, 165), (74, 55), (138, 130), (178, 155), (218, 130), (305, 125), (335, 160), (381, 160), (411, 125)],
    [0.03, 0.027, *[0.023] * 3, *[0.019] * 4],
    200,
)
"""No device is shared, and neither rule finds the best plan."""

_NESTED = [(105, 170, 3), (190, 195, 3), (180, 90, 3)]
NESTED_SETS = _field("Nested sets", (300, 285), _NESTED, [(122, 140), (172, 145), (222, 140), (235, 70)], 0.04, 450)
ONE_DEVICE = _field("One device fills up", (300, 285), _NESTED, [(168, 132)], 0.05, 450)

_CORNERS = [(-1, 1), (1, 1), (-1, -1), (1, -1)]
DECOYS = _field(
    "Three decoys",
    (360, 300),
    [(180, 150, 2), (75, 150, 2), (285, 150, 2), *((180 + 72 * x, 150 + 78 * y, 2) for x, y in _CORNERS)],
    [(180 + dx * x, 150 + dy * y) for dx, dy in ((30, 42), (112, 48), (90, 125)) for x, y in _CORNERS],
    np.repeat([0.007, 0.01, 0.009], 4),
    400,
)
"""The four corner sites fill every device. Each of the other three gains a little more when its turn comes."""


def _ring(radius: float) -> list[tuple[float, float]]:
    angles = np.radians(90 - 40 * np.arange(9))
    return [(round(250 + radius * np.cos(angle)), round(250 + radius * np.sin(angle))) for angle in angles]


NEAR_THE_BOUND = _field(
    "Near the bound",
    (500, 500),
    [*((x, y, level) for (x, y), level in zip(_ring(142), [4, *[2] * 7, 3], strict=True)), (250, 250, 20)],
    [*_ring(176), (278, 272)],
    [0.0161, 0.0064, 0.0058, 0.0052, 0.0047, 0.0042, 0.0038, 0.0034, 0.0046, 0.0258],
    1000,
    replace(MODEL, max_level=20),
)
"""The middle site costs the whole budget and fills every device. Each of the others in turn is just better value."""

SANDBOX = _field(
    "My trap",
    (410, 255),
    [(60, 190, 1), (60, 65, 1), (190, 128, 2), (325, 128, 2)],
    [(84, 195), (84, 70), (158, 132), (212, 152), (293, 132), (347, 152)],
    0.03,
    200,
)
SOON_FULL = SANDBOX.replace(devices=replace(SANDBOX.devices, demand=np.full(len(SANDBOX.devices), 0.02)))
"""The same with lower demands, so that a shared device is soon full."""
