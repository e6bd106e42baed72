"""Rooms from the walls that enclose them, named from the text inside."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

import numpy as np
import shapely
from numpy.typing import ArrayLike

from chargerplace.basics.arrays import tidy
from chargerplace.basics.errors import ScenarioError
from chargerplace.drawings.capped import capped
from chargerplace.drawings.drawing import Text
from chargerplace.scenario.enclosure import closed_faces
from chargerplace.scenario.ground import Wall
from chargerplace.scenario.rooms import Room, middles, room_index
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import factor

_NARROWEST, _SMALLEST = 0.8, 1.2
"""A room's width in metres and its area in square metres, between the middles of its walls."""
_GATE = 6.0
_UNNAMED = re.compile(r"Room \d+")
_MEASURE = re.compile(
    r"[(\[]?(?:\w{1,4} ?[=:] ?)?[-+±]?\d[\d.,]* ?"
    r"(?:m[²2³]|sq\.? ?(?:m|ft)\.?|sf|ft[²2]|qm|[mc]?m|кв\.? ?м|м[²2]|㎡)(?!\w)[)\]]?",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[A-Z]{0,2}[-.]?\d{1,3}(?:[-.]\d{1,3})?[a-zA-Z]?")
"""A room's number. Four digits are the size of a door or a window."""
_NO_NAME = re.compile(
    r"""\d ?['"°]|\d ?[x\u00d7:] ?\d|^\d{4}\b|[=@]|^(?:up|dn|down|typ\.?|n)$|\bscale\b""", re.IGNORECASE
)
_ROOM_WORD = re.compile(
    r"room|kitchen|bath|hall|office|garage|living|dining|stor|lobby|corridor|closet|toil|\bwc\b|entr|util|laundry|pantry"
    r"|study|zimmer|küche|\bbad\b|flur|büro|raum|chambre|cuisine|salle|séjour|bureau|cocina|baño|dormitorio|sal[aó]",
    re.IGNORECASE,
)
_LONGEST_NAME, _MOST_NAMES = 32, 3


def room_faces(lines: Sequence[ArrayLike], metre: float = 1.0) -> list[shapely.Polygon]:
    """What the walls enclose with their doors closed, if a person fits in."""
    return [
        face
        for face in (closed_faces(lines, metre) if lines else [])
        if face.area >= _SMALLEST * metre**2 and not face.buffer(-_NARROWEST * metre / 2).is_empty
    ]


def _halls(lines: Sequence[ArrayLike], faces: list[shapely.Polygon], metre: float) -> list[shapely.Polygon]:
    """Wide spaces that have walls nearly all around, but a gate that is no door: a morphological closing."""
    walls, reach = np.array([shapely.LineString(line) for line in lines]), _GATE * metre / 2
    parts = shapely.get_parts(shapely.union_all([*faces, *shapely.buffer(walls, 0.005 * metre, quad_segs=1)]))
    built = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(parts)))
    grown = shapely.get_parts(built.buffer(reach))
    cores = [shapely.Polygon(ring) for part in grown for ring in part.interiors]
    if not cores:
        return []
    closed = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(grown))).buffer(-reach)
    spaces = shapely.get_parts((closed - built).buffer(-0.1 * metre).buffer(0.1 * metre, join_style="mitre"))
    near = built.buffer(0.1 * metre, quad_segs=1)
    return [
        space
        for space in spaces
        if shapely.intersects(space, cores).any() and (space.exterior & near).length > 0.8 * space.exterior.length
    ]


def rooms_of(walls: Sequence[Wall], metre: float, texts: Sequence[Text] = ()) -> tuple[Room, ...]:
    """The rooms within the walls of full height, in reading order. Each has a name that no other has."""
    if not (lines := [wall.points for wall in walls if wall.height is None]):
        return ()
    faces = room_faces(lines, metre)
    faces += _halls(lines, faces, metre)
    faces.sort(key=lambda face: (-round(face.bounds[3] / metre), face.bounds[0]))
    outlines = (shapely.Polygon(face.exterior).simplify(0.02 * metre) for face in faces)
    rooms = [Room(tidy(shapely.get_coordinates(one)[:-1]).tolist()) for one in outlines]
    inside = defaultdict(list)
    for text, k in zip(texts, room_index(rooms, np.reshape([(t.x, t.y) for t in texts], (-1, 2))), strict=True):
        inside[k].append(text)
    names = _distinct([_name(inside[k]) for k in range(len(rooms))])
    return tuple(replace(room, name=name) for room, name in zip(rooms, names, strict=True))


def with_rooms(scenario: Scenario) -> Scenario:
    """With the rooms of its walls as they are now, such as after tracing. Rooms keep their names."""
    rooms = capped(rooms_of, scenario.walls, factor("length", "m", scenario.units.length))
    if not rooms:
        raise ScenarioError("The walls enclose no room. Draw the missing ones with the Wall tool.")
    drawn = any(wall.from_drawing for wall in scenario.walls)
    return scenario.replace(rooms=keeping_names([replace(one, from_drawing=drawn) for one in rooms], scenario.rooms))


def keeping_names(rooms: Sequence[Room], earlier: Sequence[Room]) -> tuple[Room, ...]:
    """A room takes the name of an earlier one, if each holds the other's middle."""
    names = ["" if _UNNAMED.fullmatch(room.name) else room.name for room in rooms]
    successors = room_index(rooms, middles(earlier))
    for k, old in enumerate(room_index(earlier, middles(rooms))):
        if old >= 0 and successors[old] == k and not _UNNAMED.fullmatch(earlier[old].name):
            names[k] = earlier[old].name
    return tuple(replace(room, name=name) for room, name in zip(rooms, _distinct(names), strict=True))


def _name(texts: Sequence[Text]) -> str:
    """The tallest words in a room. An open plan may have several names, and a room may have only a number."""
    texts = [text._replace(words=" ".join(_MEASURE.sub("", text.words).split()).strip(" ,;:-")) for text in texts]
    numbers = [text for text in texts if _NUMBER.fullmatch(text.words)]
    names = [
        text
        for text in texts
        if len(text.words) <= _LONGEST_NAME and not (_NUMBER.fullmatch(text.words) or _NO_NAME.search(text.words))
        if sum(map(str.isalpha, text.words)) >= 2 and (text.words.count(" ") < 3 or _ROOM_WORD.search(text.words))
    ]
    if not names:
        return max(numbers, key=lambda text: text.height).words if numbers else ""
    tallest, labels = max(text.height for text in names), list[list[Text]]()
    for text in sorted((text for text in names if text.height > 0.9 * tallest), key=lambda text: -text.y):
        if above := next((label for label in labels if _is_next_line(label[-1], text)), None):
            above.append(text)
        else:
            labels.append([text])
    titles = list(dict.fromkeys(" ".join(text.words for text in label[:2]) for label in labels))
    own = [one.words for one in numbers if len(labels) == 1 and any(_is_next_line(one, line) for line in labels[0])]
    titles = [title for title in titles if _ROOM_WORD.search(title)] or titles[:1]
    return " ".join([" / ".join(titles[:_MOST_NAMES]), *own[:1]])


def _is_next_line(one: Text, other: Text) -> bool:
    height = max(one.height, other.height)
    return abs(one.y - other.y) < 2.2 * height and abs(one.x - other.x) < 4 * height


def _distinct(names: Sequence[str]) -> list[str]:
    """Rooms without a name, and those that share one, are numbered."""
    counts, taken, distinct = Counter(names), set(names), []
    numbers: defaultdict[str, count[int]] = defaultdict(lambda: count(1))
    for name in names:
        own = name
        while (not name or counts[name] > 1) and own in taken:
            own = f"{name or 'Room'} {next(numbers[name])}"
        taken.add(own)
        distinct.append(own)
    return distinct
