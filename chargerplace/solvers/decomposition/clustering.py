"""Which devices go together: agglomerative clustering by cosine similarity, refined by spherical k-means.

The bound is loose where two clusters share sites that are undecided, since each may combine them in its own way. So a
device's features are how uncertain its power from each site is.

Dhillon and Modha, "Concept decompositions for large sparse text data using clustering", Machine Learning, 2001.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from chargerplace.basics.arrays import Floats, Ints

_DECIDED = 0.02
"""What a site that is decided still counts for."""
_K_MEANS_STEPS = 2


def device_features(power: sparse.csr_array, sites: Ints, probability: Floats) -> sparse.csr_array:
    """By device and site: the standard deviation of the power, if each offer is taken with this probability."""
    expected = _sums(sites, np.clip(probability, 0, 1))
    mean = expected @ power
    deviation = abs(expected @ (power * power) - mean * mean).sqrt()
    return sparse.csr_array((deviation + _DECIDED * _sums(sites, 1 / np.bincount(sites)[sites]) @ power).T)


def cluster_labels(features: sparse.csr_array, initial: Ints, load: Floats, checkpoint: Callable[[], None]) -> Ints:
    """A label for each device. Clusters are merged in pairs, again and again, while a pair's load is at most 1."""
    label = _renumbered(initial)
    while True:
        checkpoint()
        merged = _matched(_centroids(features, label), np.bincount(label, load).astype(float))[label]
        if merged.max() >= 0.95 * label.max():
            return merged
        label = merged
        for _ in range(_K_MEANS_STEPS):
            checkpoint()
            label = _renumbered(row_argmax(features @ _centroids(features, label).T))


def row_argmax(matrix: sparse.csr_array) -> Ints:
    """The column of each row's largest entry. No row may be empty. SciPy's own loops over the rows in Python."""
    starts = matrix.indptr[:-1]
    tops = np.flatnonzero(matrix.data == np.repeat(np.maximum.reduceat(matrix.data, starts), np.diff(matrix.indptr)))
    return np.asarray(matrix.indices[tops[np.searchsorted(tops, starts)]], dtype=np.int64)


def _matched(centroids: sparse.csr_array, load: Floats) -> Ints:
    """New numbers for the clusters, after a greedy matching by cosine that favours light ones."""
    pairs = sparse.triu(centroids @ centroids.T, 1, format="coo")
    together = load[pairs.row] + load[pairs.col]
    fitting = np.flatnonzero(together <= 1)
    order = fitting[np.argsort(-(pairs.data / together**0.3)[fitting])[: 8 * len(load)]]
    partner, free = np.arange(len(load)), [True] * len(load)
    for one, other in zip(pairs.row[order].tolist(), pairs.col[order].tolist(), strict=True):
        if free[one] and free[other]:
            partner[other], free[one], free[other] = one, False, False
    return _renumbered(partner)


def _centroids(features: sparse.csr_array, label: Ints) -> sparse.csr_array:
    total = _sums(label, np.ones(len(label))) @ features
    return sparse.csr_array(sparse.diags_array((total * total).sum(axis=1) ** -0.5) @ total)


def _sums(label: Ints, weight: Floats) -> sparse.csr_array:
    """The matrix that adds up the weighted rows of each label."""
    return sparse.csr_array((weight, (label, np.arange(len(label)))))


def _renumbered(label: Ints) -> Ints:
    return np.unique(label, return_inverse=True)[1]
