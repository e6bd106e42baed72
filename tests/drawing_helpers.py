"""DXF files, and floors drawn from known centre lines. Lengths are metres."""

import io
from itertools import pairwise

import numpy as np
import shapely

from chargerplace.drawings.walls import trace
from chargerplace.physics.walls import WallIndex
from chargerplace.scenario.ground import Wall

STYLES = ("outline", "loose", "boxes", "cavity", "single")


def saved(document, binary=False):
    stream = io.BytesIO() if binary else io.StringIO()
    document.write(stream, "bin" if binary else "asc")
    return stream.getvalue() if binary else document.encode(stream.getvalue())


def segments_of(shapes):
    parts = shapely.get_parts(shapely.get_parts(shapes))
    lines = [line for part in parts for line in (shapely.get_rings(part) if part.area else [part])]
    return np.vstack([np.stack([xy[:-1], xy[1:]], axis=1) for xy in map(shapely.get_coordinates, lines)])


def random_floor(rng, columns=4, rows=3):
    """Centre lines and their thicknesses: rooms, closets and corridors, doors, a slanting wall and a round bay."""
    xs, ys = (np.r_[0, np.cumsum(rng.choice([0.95, 1.6, 3.0, 4.5], count))] for count in (columns, rows))
    xs, ys = np.r_[-4, xs], np.r_[-4, ys]
    walls = []
    for flip, (along, over) in enumerate([(xs, ys), (ys, xs)]):
        for k, level in enumerate(over):
            outer = k in (0, len(over) - 1)
            thickness = 0.3 if outer else rng.choice([0.08, 0.12, 0.2])
            for a, b in pairwise(along):
                draw, door = rng.random(), a + 0.4 + rng.random() * (b - a - 1.6)
                if not outer and draw < 0.2 and a >= 0:
                    continue
                for span in [(a, door), (door + 0.8, b)] if draw > 0.6 and b - a > 2 and a >= 0 else [(a, b)]:
                    points = np.array([(x, level) for x in span])
                    walls.append((points[:, ::-1] if flip else points, thickness))
    walls.append((np.array([(-4, -rng.uniform(1, 3)), (-rng.uniform(1, 3), -4)]), 0.12))
    turn = np.linspace(0, np.pi, 37)
    walls.append((np.column_stack([-2 + 1.5 * np.cos(turn), ys[-1] + 1.5 * np.sin(turn)]), 0.2))
    return walls


def drawn(walls, style, rng):
    """The lines that an architect would draw."""
    if style == "single":
        return segments_of([shapely.LineString(points) for points, _ in walls])

    def solids(share):
        kinds = dict.fromkeys(t for _, t in walls)
        joined = {t: shapely.line_merge(shapely.MultiLineString([p for p, own in walls if own == t])) for t in kinds}
        return [shapely.buffer(line, share * t / 2, cap_style="flat", join_style="mitre") for t, line in joined.items()]

    if style == "boxes":
        return segments_of([shapely.buffer(shapely.LineString(p), t / 2, cap_style="flat") for p, t in walls])
    segments = segments_of(shapely.union_all(solids(1)))
    if style == "cavity":
        return np.vstack([segments, segments_of(shapely.union_all(solids(0.4)))])
    if style == "loose":  # No jambs, some lines twice, and ends that miss each other.
        length = np.hypot(*(segments[:, 1] - segments[:, 0]).T)
        ends = shapely.multipoints(np.vstack([points[[0, -1]] for points, _ in walls]))
        segments = segments[(length > 0.31) | (shapely.distance(shapely.points(segments.mean(axis=1)), ends) > 1e-6)]
        segments = np.vstack([segments, segments[::3, ::-1]])
        return segments + rng.uniform(-0.001, 0.001, segments.shape)
    return segments


def traced(segments, **options):
    return [line.points for line in trace(np.array(segments, dtype=float), np.zeros(len(segments), int), **options)]


def crossings(lines, links):
    """How often the product's physics finds each link weakened."""
    walls = tuple(Wall(tuple(map(tuple, line.tolist())), 1.0) for line in lines)
    return WallIndex(walls).loss(np.array(links, dtype=float).reshape(-1, 4), 1e-6).round().astype(int)


def true_crossings(centres, links):
    """The same count by shapely, from the centre lines."""
    met = shapely.intersection(shapely.linestrings(links), shapely.MultiLineString(centres))
    return shapely.get_num_coordinates(met)


def random_links(rng, centres, count, clear=0.25):
    """Links that end outside the walls, and whether each stays clear of the ends of the centre lines."""
    every = np.vstack(centres)
    points = rng.uniform(every.min(axis=0) - 1, every.max(axis=0) + 1, (8 * count, 2))
    points = points[shapely.distance(shapely.points(points), shapely.MultiLineString(centres)) > 0.17]
    links = points[: 2 * count].reshape(-1, 2, 2)
    ends = shapely.multipoints(np.vstack([line[[0, -1]] for line in centres]))
    return links, shapely.distance(shapely.linestrings(links), ends) > clear


def pdf(*contents, page=b"", size=(200, 100), root=b"", trailer=b"", extra=b"null"):
    """A page for each content stream. `extra` is object 3, and `page` may name the font /F."""
    kids = b" ".join(b"%d 0 R" % (4 + 2 * k) for k in range(len(contents)))
    font = b"/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>"
    objects = [
        b"<</Type/Catalog/Pages 2 0 R%s>>" % root,
        b"<</Type/Pages/Count %d/Kids[%s]/MediaBox[0 0 %g %g]%s>>" % (len(contents), kids, *size, font),
        extra,
    ]
    for k, content in enumerate(contents):
        objects += [b"<</Type/Page/Parent 2 0 R/Contents %d 0 R%s>>" % (5 + 2 * k, page), stream(content)]
    data, table = b"%PDF-1.6\n", b"xref\n0 %d\n0000000000 65535 f \n" % (len(objects) + 1)
    for number, body in enumerate(objects, 1):
        table += b"%010d 00000 n \n" % len(data)
        data += b"%d 0 obj\n%s\nendobj\n" % (number, body)
    ending = b"trailer\n<</Size %d/Root 1 0 R%s>>\nstartxref\n%d\n%%%%EOF" % (len(objects) + 1, trailer, len(data))
    return data + table + ending


def stream(content, keys=b""):
    return b"<<%s/Length %d>>stream\n%s\nendstream" % (keys, len(content), content)


def sheet(shape, *lines):
    """At 1:100, with the origin 2 m from the left and 1 m from the bottom."""
    points = 72 / 0.0254 / 100
    strokes = b" ".join(
        b"%f %f m %f %f l S" % tuple(piece.ravel()) for piece in np.add(segments_of(shape), (2, 1)) * points
    )
    texts = (b"BT /F 9 Tf 100 %d Td (%s) Tj ET" % (y, line) for y, line in zip((400, 150), lines, strict=False))
    return b" ".join([b"1.2 w", strokes, b"0.2 w 20 15 m 400 15 l S", *texts])


def solid(thickness, *lines):
    shapes = [shapely.LineString(line).buffer(thickness / 2, cap_style="flat", join_style="mitre") for line in lines]
    return shapely.union_all(shapes)


OUTER = [(5, 0), (12, 0), (12, 8), (0, 8), (0, 0), (4, 0)]
INNER = [[(6, 0), (6, 3)], [(6, 3.9), (6, 8)], [(6, 5), (9, 5)], [(9.9, 5), (12, 5)]]
FLAT = solid(0.3, OUTER) | solid(0.12, *INNER)
"""Three rooms, with a door in each wall."""
