"""Which devices go together.

The bound is loose where two groups share sites that are undecided, since each may combine them in its own way. So a
device is described by how uncertain its power from each site is, and devices that are alike in this go together.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from chargerplace.basics.arrays import Floats, Ints

_CERTAIN = 0.02
"""What a site that is decided still counts for."""
_REFINEMENTS = 2


def likeness(power: sparse.csr_array, sites: Ints, taken: Floats) -> sparse.csr_array:
    """By device and site: the standard deviation of the power, if each offer is taken with this probability."""
    expected = _sums(sites, np.clip(taken, 0, 1))
    mean = expected @ power
    spread = abs(expected @ (power * power) - mean * mean).sqrt()
    return sparse.csr_array((spread + _CERTAIN * _sums(sites, 1 / np.bincount(sites)[sites]) @ power).T)


def drawn(traits: sparse.csr_array, cells: Ints, load: Floats, check_in: Callable[[], None]) -> Ints:
    """A group for each device. Cells are joined in pairs, again and again, while a pair's load is at most 1."""
    label = _numbered(cells)
    while True:
        check_in()
        joined = _paired(_centres(traits, label), np.bincount(label, load).astype(float))[label]
        if joined.max() >= 0.95 * label.max():
            return joined
        label = joined
        for _ in range(_REFINEMENTS):
            check_in()
            label = _numbered(strongest(traits @ _centres(traits, label).T))


def strongest(matrix: sparse.csr_array) -> Ints:
    """The column of each row's largest entry. No row may be empty."""
    starts = matrix.indptr[:-1]
    tops = np.flatnonzero(matrix.data == np.repeat(np.maximum.reduceat(matrix.data, starts), np.diff(matrix.indptr)))
    return np.asarray(matrix.indices[tops[np.searchsorted(tops, starts)]], dtype=np.int64)


def _paired(centres: sparse.csr_array, load: Floats) -> Ints:
    """New numbers for the groups, after a greedy matching by cosine that favours light ones."""
    pairs = sparse.triu(centres @ centres.T, 1, format="coo")
    together = load[pairs.row] + load[pairs.col]
    fitting = np.flatnonzero(together <= 1)
    order = fitting[np.argsort(-(pairs.data / together**0.3)[fitting])[: 8 * len(load)]]
    partner, free = np.arange(len(load)), [True] * len(load)
    for one, other in zip(pairs.row[order].tolist(), pairs.col[order].tolist(), strict=True):
        if free[one] and free[other]:
            partner[other], free[one], free[other] = one, False, False
    return _numbered(partner)


def _centres(traits: sparse.csr_array, label: Ints) -> sparse.csr_array:
    total = _sums(label, np.ones(len(label))) @ traits
    return sparse.csr_array(sparse.diags_array((total * total).sum(axis=1) ** -0.5) @ total)


def _sums(label: Ints, weight: Floats) -> sparse.csr_array:
    """The matrix that adds up the weighted rows of each label."""
    return sparse.csr_array((weight, (label, np.arange(len(label)))))


def _numbered(label: Ints) -> Ints:
    return np.unique(label, return_inverse=True)[1]
