"""The power table split into clusters of devices, as flat arrays that kernels can read."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from chargerplace.basics.arrays import Floats, Ints

Indices = NDArray[np.uint32]
"""Unsigned, so that compiled code does not test each one for counting from the end."""


class Clusters(NamedTuple):
    """A cluster has a copy of each offer that reaches it. Its copies of one site's offers are neighbours.

    Cluster g has the devices `members[first_member[g]:first_member[g + 1]]` and the copies
    `first_copy[g]:first_copy[g + 1]`. For e in `first_entry[c]:first_entry[c + 1]`, copy c gives `power[e]` to the
    cluster's member number `member[e]`.
    """

    first_member: Ints
    members: Ints
    demand: Floats
    """In the order of `members`."""
    first_copy: Ints
    offer: Ints
    site: Ints
    first_entry: Ints
    member: Indices
    power: Floats


def split(power: sparse.csr_array, sites: Ints, demand: Floats, label: Ints) -> tuple[Clusters, Ints]:
    """The clusters with these labels, and the copy that each stored entry of `power` falls to."""
    edges, members = np.arange(label.max() + 2), np.argsort(label, kind="stable")
    first_member = np.searchsorted(label[members], edges)
    number = np.argsort(members) - first_member[label]
    order = np.argsort(label[power.indices], kind="stable")
    device, offer = power.indices[order], np.repeat(np.arange(len(sites)), np.diff(power.indptr))[order]
    opens = np.r_[True, (np.diff(offer) != 0) | (np.diff(label[device]) != 0)]
    copy = np.empty(len(order), dtype=np.int64)
    copy[order] = np.cumsum(opens) - 1
    clusters = Clusters(
        first_member,
        members,
        demand[members],
        np.searchsorted(label[device[opens]], edges),
        offer[opens],
        sites[offer[opens]],
        np.flatnonzero(np.r_[opens, True]),
        number[device].astype(np.uint32),
        power.data[order],
    )
    return clusters, copy
