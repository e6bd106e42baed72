"""The centre lines of the bodies of walls. All lengths are metres.

A body's outline is dotted with points and triangulated. An inner edge that joins two opposite faces is a *rung*, and
its middle is on the centre line. The triangles between rungs make up *joints*: a plain stretch, a corner, a junction
or an end. Each joint becomes one point, where the lines through its rungs meet. So the centre lines are connected
just as the body is, and no corner leaks.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, KDTree

from chargerplace.basics.arrays import Bools, Floats, Ints
from chargerplace.drawings.bodies import SKIN

_STEP = 0.1
"""The spacing of the points on an outline."""
_OPPOSITE = np.cos(np.radians(10))
_LARGEST_JOINT = 2.0
_LEFT = np.array([[0, 1], [-1, 0]])
_ROUNDS = 4
_POST = 0.1
"""A body smaller than this is a speck, not a post."""


@dataclass(frozen=True)
class Stretches:
    """Short stretches of centre line. Those that are connected share their ends exactly."""

    points: Floats
    """The shape is (n, 3, 2): from a joint through the middle of a rung to the next joint."""
    across: Floats
    """The unit vector across the wall, or zero where the wall has no clear direction."""
    thickness: Floats


def centre_lines(body: shapely.Polygon) -> Stretches:
    """The centre lines of one body. A post, which is about as thick as it is long, is one line along it."""
    if body.convex_hull.length**2 < 18 * body.area:
        return _post(body)
    xy, following, mesh = _meshed(body)
    after = _unit(xy[following] - xy) @ _LEFT
    before = after[np.argsort(following)]
    triangles, chords, sides = _inside(body, xy, mesh)
    across, thickness = _across(xy, before, after, chords)
    middles, corners = xy[chords].mean(axis=1), xy[triangles]
    # Beside a column, two opposite faces may be joined past a third one that is nearer.
    across[KDTree(xy).query(middles)[0] < 0.47 * thickness] = 0
    rung: Bools = np.asarray(across.any(axis=1))
    # A long wall with ragged faces has no rungs. It is followed from chord to chord instead.
    rung |= _in_large_joint(corners, sides, rung)

    for _ in range(_ROUNDS):
        joint = _groups(len(triangles), sides[~rung])
        rung &= joint[sides[:, 0]] != joint[sides[:, 1]]
        if not rung.any():
            return _post(body)
        ends = joint[sides[rung]]
        places = _meeting_points(body, middles[rung], across[rung], ends, _boxes(corners, joint))
        _reach_ends(places, middles[rung], across[rung], ends, corners, joint)
        points = np.stack([places[ends[:, 0]], middles[rung], places[ends[:, 1]]], axis=1)
        found = Stretches(points, across[rung], thickness[rung])
        kept = rung.copy()
        kept[rung] = ~_stubs(found, ends)
        kept |= rung & _in_large_joint(corners, sides, kept)
        if (kept == rung).all():
            break
        rung = kept
    return found


def _meshed(body: shapely.Polygon) -> tuple[Floats, Ints, Delaunay]:
    """Points on the outline, the point that follows each with the body on the left, and their triangulation.

    A piece of the outline that is not an edge of a triangle could let a thin body fall apart, so it is halved.
    """
    rings = shapely.get_rings(shapely.segmentize(shapely.orient_polygons(body), _STEP))
    points = [shapely.get_coordinates(ring)[:-1] for ring in rings]
    xy, starts = np.vstack(points), np.cumsum([0, *map(len, points)])
    following = np.arange(1, len(xy) + 1)
    following[starts[1:] - 1] = starts[:-1]
    while True:
        # Qhull is slow on points in a row or on a circle. A frame and a shake far below a millimetre rule those out.
        shaken = xy - xy.mean(axis=0) + np.random.default_rng(0).uniform(-2e-5, 2e-5, xy.shape)
        frame = (2 * abs(shaken).max() + 1) * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
        mesh = Delaunay(np.vstack([shaken, frame]))
        first, second = mesh.simplices.ravel(), np.roll(mesh.simplices, 1, axis=1).ravel()
        missing = np.hypot(*(xy[following] - xy).T) > SKIN
        missing[first[np.r_[following, -1, -1, -1, -1][first] == second]] = False
        if not missing.any():
            return xy, following, mesh
        added, onward = len(xy) + np.arange(missing.sum()), following[missing]
        xy = np.vstack([xy, (xy[missing] + xy[onward]) / 2])
        following[missing] = added
        following = np.r_[following, onward]


def _inside(body: shapely.Polygon, xy: Floats, mesh: Delaunay) -> tuple[Ints, Ints, Ints]:
    """The triangles in the body; and for each edge between two of them, its two points and those two triangles."""
    inside = (mesh.simplices < len(xy)).all(axis=1)
    shapely.prepare(body)
    inside[inside] = shapely.contains_xy(body, *xy[mesh.simplices[inside]].mean(axis=1).T)
    triangles = mesh.simplices[inside].astype(np.int64)
    number = np.r_[np.where(inside, np.cumsum(inside) - 1, -1), -1]
    neighbours = number[mesh.neighbors[inside]]
    own, corner = np.nonzero(neighbours > np.arange(len(triangles))[:, None])
    chords = np.column_stack([triangles[own, (corner + 1) % 3], triangles[own, (corner + 2) % 3]])
    return triangles, chords, np.column_stack([own, neighbours[own, corner]])


def _across(xy: Floats, before: Floats, after: Floats, chords: Ints) -> tuple[Floats, Floats]:
    """The direction across the wall at each chord, or zero if it is no rung; and the wall's thickness there."""
    a, b = chords.T
    span = xy[b] - xy[a]
    total, count = np.zeros(span.shape), np.zeros(len(span))
    for here in (before[a], after[a]):
        for there in (before[b], after[b]):
            facing: Bools = (_dot(here, there) < -_OPPOSITE) & (_dot(here - there, span) > 2 * SKIN)
            total += facing[:, None] * (here - there) / 2
            count += facing
    # The diagonal of a corner or a crossing joins opposite faces of two walls at once, and belongs to neither.
    across = _unit(total) * (np.hypot(*total.T) > 0.98 * count)[:, None]
    return across, np.where(across.any(axis=1), _dot(across, span), np.hypot(*span.T))


def _groups(count: int, pairs: Ints) -> Ints:
    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(count, count))
    return connected_components(graph, directed=False)[1]


def _boxes(corners: Floats, joint: Ints) -> Floats:
    """The lower left corners of the rectangles around the joints, and the upper right ones."""
    boxes = np.full((2, joint.max(initial=0) + 1, 2), [[[np.inf]], [[-np.inf]]])
    np.minimum.at(boxes[0], joint, corners.min(axis=1))
    np.maximum.at(boxes[1], joint, corners.max(axis=1))
    return boxes


def _in_large_joint(corners: Floats, sides: Ints, rung: Bools) -> Bools:
    """The chords inside joints that are too large to become one point: such a joint could swallow a small room."""
    joint = _groups(len(corners), sides[~rung])
    low, high = _boxes(corners, joint)
    return ~rung & (np.hypot(*(high - low).T)[joint[sides[:, 0]]] > _LARGEST_JOINT)


def _stubs(found: Stretches, ends: Ints) -> Bools:
    """The rungs of branches that stay within a junction: a spur into its corner, or a link between its two halves."""
    joint, rung = ends.ravel(), np.arange(len(ends)).repeat(2)
    degree = np.bincount(joint)[joint]
    plain = np.flatnonzero(degree == 2)
    branch = _groups(len(ends), rung[plain[np.argsort(joint[plain], kind="stable")]].reshape(-1, 2))
    length = np.bincount(branch, np.linalg.norm(np.diff(found.points, axis=1), axis=2).sum(axis=1))
    room, thickest = np.zeros(len(length)), np.zeros(joint.max() + 1)
    np.maximum.at(thickest, joint, found.thickness[rung])
    np.maximum.at(room, branch[rung[degree > 2]], thickest[joint[degree > 2]] / 2 + SKIN)
    dangling = np.bincount(branch[rung], degree == 1) > 0
    return (length < np.where(dangling, 1.5, 0.75) * room)[branch]


def _meeting_points(body: shapely.Polygon, middles: Floats, across: Floats, ends: Ints, boxes: Floats) -> Floats:
    """For each joint, the least-squares point of the lines through its rungs, or their mean if that lies elsewhere."""
    count = boxes.shape[1]
    joint, middles, across = ends.ravel(), middles.repeat(2, axis=0), across.repeat(2, axis=0)
    means, right_sides, normal_matrices = np.zeros((count, 2)), np.zeros((count, 2)), np.zeros((count, 2, 2))
    np.add.at(means, joint, middles / np.bincount(joint)[joint, None])
    np.add.at(right_sides, joint, across * _dot(across, middles - means[joint])[:, None])
    np.add.at(normal_matrices, joint, across[:, :, None] * across[:, None, :])
    # Lines within about 11 degrees of each other count as parallel.
    places = means + np.einsum("nij,nj->ni", np.linalg.pinv(normal_matrices, rcond=0.01, hermitian=True), right_sides)
    near = np.hypot(*(places - means).T) < np.hypot(*(boxes[1] - boxes[0]).T)
    return np.where((near & shapely.contains_xy(body, *places.T))[:, None], places, means)


def _reach_ends(places: Floats, middles: Floats, across: Floats, ends: Ints, corners: Floats, joint: Ints) -> None:
    """Move each joint that has one rung along the wall, to where the drawn lines end."""
    rung, side = np.nonzero(np.bincount(ends.ravel())[ends] == 1)
    last = ends[rung, side]
    along = np.zeros(places.shape)
    along[last] = across[rung] @ _LEFT
    offsets = np.einsum("nkj,nj->nk", corners - places[joint, None], along[joint])
    along *= np.sign(np.bincount(joint, offsets.sum(axis=1)))[:, None]
    reach = np.zeros(len(places))
    np.maximum.at(reach, joint, np.einsum("nkj,nj->nk", corners - places[joint, None], along[joint]).max(axis=1))
    places[last] = middles[rung] + along[last] * np.maximum(reach[last] - SKIN, 0)[:, None]


def _post(body: shapely.Polygon) -> Stretches:
    box = shapely.get_coordinates(shapely.oriented_envelope(body))
    short, long = sorted(np.diff(box[:3], axis=0), key=lambda side: float(side @ side))
    half = long / 2 - SKIN * _unit(long[None])[0]
    points = (box[0] + box[2]) / 2 + np.array([[-half, 0 * half, half]])
    count = int(np.hypot(*long) >= _POST)
    return Stretches(points[:count], np.zeros((count, 2)), np.full(count, np.hypot(*short)))


def _dot(a: Floats, b: Floats) -> Floats:
    return (a * b).sum(axis=1)


def _unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.hypot(*vectors.T), 1e-12)[:, None]
