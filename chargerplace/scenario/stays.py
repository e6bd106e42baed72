"""Where a moving device spends its time."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from chargerplace.basics import checks
from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.basics.errors import ScenarioError

Route = tuple[tuple[float, float, float], ...]
"""A device's stays as x, y and share, in the order in which it visits them. One that stays put has none."""


def checked_route(stays: object) -> Route:
    if not isinstance(stays, list | tuple) or not all(isinstance(s, list | tuple) and len(s) == 3 for s in stays):
        raise ScenarioError("stays must be a list of x, y and share.")
    route = tuple(
        (checks.number(x, "A stay's x"), checks.number(y, "A stay's y"), checks.number(share, "A stay's share", 0))
        for x, y, share in stays
    )
    if route and not any(share for _, _, share in route):
        raise ScenarioError("at least one of its stays must have a share above 0.")
    return route


@dataclass(frozen=True, eq=False)
class Spots:
    """Every place where a device spends time, in the devices' order. Each is one row of the power table."""

    xy: Floats
    owner: Ints
    share: Floats
    """Of its device's time."""

    @classmethod
    def of(cls, xy: Floats, routes: NDArray[Any]) -> "Spots":
        moving = np.flatnonzero(routes.astype(bool))
        if not len(moving):
            return cls(xy, np.arange(len(xy)), np.ones(len(xy)))
        stays = np.array([(k, *stay) for k in moving for stay in routes[k] if stay[2]]).reshape(-1, 4)
        rows = np.column_stack([np.arange(len(xy)), xy, np.ones(len(xy))])
        rows = np.vstack([np.delete(rows, moving, axis=0), stays])
        rows = rows[np.argsort(rows[:, 0], kind="stable")]
        owner = rows[:, 0].astype(np.int64)
        return cls(rows[:, 1:3], owner, rows[:, 3] / np.bincount(owner, rows[:, 3])[owner])

    @cached_property
    def first(self) -> Ints:
        """Each device's first row."""
        return np.flatnonzero(np.diff(self.owner, prepend=-1))

    def mean(self, values: Floats) -> Floats:
        """For each device, over its time."""
        return np.bincount(self.owner, values * self.share).astype(float)

    def least(self, values: Floats) -> Floats:
        return np.minimum.reduceat(values, self.first) if len(values) else values

    def all(self, true: Bools) -> Bools:
        return np.bincount(self.owner, ~true) == 0
