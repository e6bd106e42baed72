"""What a class does to the app, for its benchmark and its test."""

import asyncio
import time
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs

import numpy as np

from chargerplace.files.documents import load
from tools.light_client import LightClient

_TOLERANCE = 1e-6


class Pupil:
    """Moves devices at random, keeps its own account of where they must be, and holds every answer to that."""

    def __init__(self, client: LightClient, seed: int) -> None:
        self.client, self._random = client, np.random.default_rng(seed)
        self._ids = [name for name, _ in client.field["scene"]["devices"]]
        self._expected = {0: _places(client.field)}
        self.wrong_answers = 0
        """How often the field showed anything but this visitor's own edits, up to the acknowledged one."""
        self.unproven_answers = 0
        client.on_field = self._check

    async def edit(self, count: int, every: float) -> None:
        """Edit by the clock, whether or not the last answer has come, and then wait for the page to catch up."""
        first = time.perf_counter() + self._random.uniform(0, every)
        for step in range(count):
            await asyncio.sleep(first + step * every - time.perf_counter())
            places, row = self._latest().copy(), self._random.integers(len(self._ids))
            by = (self._random.uniform(-0.03, 0.03, 2) * np.ptp(places, axis=0)).round(2)
            places[row] += by
            self._expected[len(self.client.sent) + 1] = places
            await self.client.gesture({"type": "move", "selection": {"devices": [self._ids[row]]}, "by": by.tolist()})
        await self.client.until(lambda: self.client.settled)

    @property
    def waits(self) -> list[float]:
        """The seconds from each answered edit to its field."""
        edits = (one for one in self.client.sent if one.message["type"] == "move")
        return [one.answered_at - one.at for one in edits if one.answered_at]

    @property
    def page_waits(self) -> list[float]:
        """The seconds from each edit until the whole page had caught up with it."""
        edits = (one for one in self.client.sent if one.message["type"] == "move" and one.answered_at)
        runs = self.client.page_runs
        return [next(end for end in runs if end > (one.answered_at or 0)) - one.at for one in edits]

    def is_saved(self, state: Path) -> bool:
        """Whether the server's file of this visitor's work holds all of its edits, and nobody else's."""
        path = state / self.client.cookie / f"{parse_qs(self.client.query)['tab'][0]}.json"
        return path.exists() and np.allclose(load(path).devices.xy, self._latest(), 0, _TOLERANCE)

    def _latest(self, up_to: float = np.inf) -> Any:
        return self._expected[max(number for number in self._expected if number <= up_to)]

    def _check(self, field: dict[str, Any]) -> None:
        self.unproven_answers += "Proven optimal" not in field["figure"]
        self.wrong_answers += not np.allclose(_places(field), self._latest(field["acknowledged"] or 0), 0, _TOLERANCE)


async def start_long_sweep(client: LightClient) -> None:
    """On the Experiments page, run 5,000 campus scenarios with the workers that the page offers."""
    await client.enter("Size", string_value="campus")
    await client.enter("Scenarios for each value", int_value=1000)
    await client.press("Run")
    await client.until(lambda: "of 5,000" in client.progress)


def _places(field: dict[str, Any]) -> Any:
    return np.array([corners[0] for _, corners in field["scene"]["devices"]])
