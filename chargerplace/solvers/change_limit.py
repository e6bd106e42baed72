"""A limit on how far a plan may differ from an earlier one."""

from dataclasses import dataclass

import numpy as np

from chargerplace.basics.arrays import Ints


@dataclass(frozen=True, eq=False)
class ChangeLimit:
    """The levels may differ from `previous` by at most `most` in all."""

    previous: Ints
    most: int

    def changes(self, levels: Ints) -> int:
        return int(abs(levels - self.previous).sum())

    def by_level(self, max_level: int) -> Ints:
        """The changes that each level, from 0, would be at each site."""
        return abs(np.arange(max_level + 1)[:, None] - self.previous)
