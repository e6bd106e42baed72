"""Log-normal shadowing: draws of how far each charger's link to a device is off.

Two links to one device, from chargers s metres apart, correlate at exp(-s / 3), which is Gudmundson's model. A device's
chance depends on its own links alone, so one set of draws serves every device.

A charger's own noise follows from its position. So the same chargers get the same draws whatever the order of the
sites or the unit of length, and one more charger changes only its neighbours' draws.
"""

import zlib
from collections import Counter
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import cKDTree
from scipy.special import ndtri

from chargerplace.basics.arrays import Floats, Ints

CORRELATION_METRES = 3.0
MOST_DRAWS = 2**14
NEPERS_PER_DB = float(np.log(10) / 10)

_SEARCHED, _NEIGHBOURS, _SHUFFLES = 80, 16, 64
_NUGGET, _LEAST_WEIGHT = 1e-6, 1e-3
Draws = NDArray[np.float32]


def normal_draws(positions: Floats, metres: float | None, draws: int) -> Draws:
    """A row of standard normal draws for each charger. They are independent unless a unit has known `metres`."""
    # The offset keeps round positions away from the edges between millimetres.
    millimetres = np.floor(positions * (metres or 1) * 1000 + 0.382)
    order = np.lexsort(millimetres.T[::-1])
    result = np.empty((len(order), draws), dtype=np.float32)
    seen = Counter[bytes]()
    for charger in order:
        seen[place := millimetres[charger].tobytes()] += 1
        shuffle, start = divmod(zlib.crc32(place, seen[place]) % (_SHUFFLES * MOST_DRAWS), MOST_DRAWS)
        result[charger] = _noise()[shuffle, start : start + draws]
    if metres and len(order) > 1:
        neighbours, weights, own = _conditionals(millimetres[order] / 1000)
        for charger, near, weight, share in zip(order, order[neighbours], weights, own, strict=True):
            result[charger] *= share
            for k in np.flatnonzero(abs(weight) > _LEAST_WEIGHT):
                result[charger] += weight[k] * result[near[k]]
    return result


def _conditionals(points: Floats) -> tuple[Ints, Draws, Draws]:
    """Each point's draw as a weighted sum of its earlier neighbours' and of its own noise (Vecchia's approximation)."""
    count, own_place = min(_NEIGHBOURS, len(points)), np.arange(len(points))[:, None]
    distance, near = cKDTree(points).query(points, min(_SEARCHED, len(points)))
    earlier_first = np.argsort(near >= own_place, axis=1, kind="stable")[:, :count]
    distance, near = (np.take_along_axis(one, earlier_first, axis=1) for one in (distance, near))
    earlier = near < own_place
    apart = np.sqrt(sum((axis[near][:, :, None] - axis[near][:, None]) ** 2 for axis in points.T))
    among = np.exp(-apart / CORRELATION_METRES) * earlier[:, :, None] * earlier[:, None]
    among[:, range(count), range(count)] = 1 + _NUGGET
    toward = np.exp(-distance / CORRELATION_METRES) * earlier
    weights = np.linalg.solve(among, toward[:, :, None])[:, :, 0]
    own = np.sqrt(np.maximum(1 - (weights * toward).sum(axis=1), 0))
    return near, weights.astype(np.float32), own.astype(np.float32)


@cache
def _noise() -> Draws:
    """Shuffles of the normal's quantiles, each twice over, so that any full window is a Latin hypercube sample."""
    quantiles = ndtri((np.arange(MOST_DRAWS) + 0.5) / MOST_DRAWS).astype(np.float32)
    return np.tile(np.random.default_rng(0).permuted(np.tile(quantiles, (_SHUFFLES, 1)), axis=1), 2)
