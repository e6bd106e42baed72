"""Turns the entities of an ezdxf document into paths. Each block is flattened once, and its copies are arrays."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely
from ezdxf import path as curves
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.xclip import XClip

from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats, Ints
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.limits import LARGEST, require
from chargerplace.basics.wording import listed
from chargerplace.drawings import limits
from chargerplace.drawings.capped import SIMPLIFY
from chargerplace.drawings.drawing import Layer, Text

_FILLS = {"SOLID", "TRACE", "HATCH", "MPOLYGON"}
_LINES = {"LINE", "MLINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "3DFACE", *_FILLS}
_TEXTS = {"TEXT", "MTEXT", "ATTRIB"}
_FOREIGN = {"ACAD_PROXY_ENTITY", "3DSOLID", "REGION", "BODY", "MESH"}
_MOST_LINES = 10
_SPLINE_FRAME = 16
"""The flag of a POLYLINE's vertex that steers its spline, and is not on it."""
_SAG = 1 / 2000
"""How far a straight piece may stray from its curve, as a share of the entity's size."""


@dataclass
class _Content:
    """What a block holds, by layer: runs of (x, y, z) rows, with the number of rows in each of their paths."""

    runs: defaultdict[str, list[tuple[Floats, Ints]]] = field(default_factory=lambda: defaultdict(list))
    entities: Counter[str] = field(default_factory=Counter)
    fills: Counter[str] = field(default_factory=Counter)
    texts: list[tuple[str, Text]] = field(default_factory=list)
    entity_count: int = 0
    point_count: int = 0
    depth: int = 0

    def reserve(self, entities: int, points: int) -> None:
        self.entity_count += entities
        self.point_count += points
        require(self.entity_count, limits.EXPANDED_ENTITIES, "entities once the blocks are expanded", SIMPLIFY)
        require(self.point_count, limits.POINTS, "points in the drawing", SIMPLIFY)

    def join(self) -> None:
        """Make one run of each layer's."""
        for runs in self.runs.values():
            runs[:] = [(np.vstack([run[0] for run in runs]), np.concatenate([run[1] for run in runs]))]

    def clipped(self, boundary: shapely.Geometry, *, inverted: bool) -> "_Content":
        """What lies within the boundary, or else outside it."""
        cut = shapely.difference if inverted else shapely.intersection
        texts = [one for one in self.texts if shapely.contains_xy(boundary, one[1].x, one[1].y) != inverted]
        kept = replace(self, runs=defaultdict(list), texts=texts)
        for layer, ((points, sizes),) in self.runs.items():
            lines = shapely.linestrings(points, indices=np.arange(len(sizes)).repeat(sizes))
            parts = shapely.get_parts(cut(lines, boundary))
            if len(parts := parts[shapely.length(parts) > 0]):
                points = np.nan_to_num(shapely.get_coordinates(parts, include_z=True))
                kept.runs[layer].append((points, shapely.get_num_coordinates(parts)))
        return kept


class Flattener:
    """Flattens one document, and remembers what it had to leave out."""

    def __init__(self, document: Any) -> None:
        self._document = document
        self._table = {_name(layer.dxf.name).casefold(): layer for layer in document.layers}
        self._names = {key: _name(layer.dxf.name) for key, layer in self._table.items()}
        self._blocks: dict[str, _Content] = {}
        self._missing: set[str] = set()
        self._unread: Counter[str] = Counter()

    def flattened(self, space: Iterable[Any]) -> tuple[tuple[Layer, ...], tuple[Text, ...]]:
        """The layers of a layout and the text that it shows, seen from above."""
        content, layers = self._content(space, ()), []
        for key, ((points, sizes),) in sorted(content.runs.items()):
            if not (abs(points) < LARGEST).all():
                raise ScenarioError("A block of the drawing has a damaged scale or position. Export the drawing again.")
            starts, filled = np.cumsum(sizes) - sizes, 2 * content.fills[key] > content.entities[key]
            layer = Layer(self._names[key], points[:, :2].copy(), starts, self._is_hidden(key), filled)
            if len(layer.segments):
                layers.append(layer)
        return tuple(layers), tuple(text for key, text in content.texts if not self._is_hidden(key))

    def notes(self) -> list[str]:
        notes = []
        if self._missing:
            notes.append(
                f"These blocks or external references are not in the file: {listed(sorted(self._missing))}. "
                "Bind them in the CAD program to include them."
            )
        if self._unread:
            notes.append(
                f"Entities that cannot be read as lines were left out: {self._unread.total():,}, "
                f"of the types {listed(sorted(self._unread))}."
            )
        return notes

    def _is_frozen(self, layer: str) -> bool:
        return layer in self._table and self._table[layer].is_frozen()

    def _is_hidden(self, layer: str) -> bool:
        return self._is_frozen(layer) or (layer in self._table and self._table[layer].is_off())

    def _content(self, entities: Iterable[Any], inside: tuple[str, ...]) -> _Content:
        content = _Content()
        for entity in entities:
            kind = entity.dxftype()
            if kind in _FOREIGN or kind.startswith("AEC"):
                self._unread[kind] += 1
            elif kind in _TEXTS:
                _add_text(content, entity)
            elif (kind in _LINES or kind == "INSERT") and not entity.dxf.get("invisible"):
                name = _name(entity.dxf.layer)
                self._names.setdefault(name.casefold(), name)
                try:
                    if kind == "INSERT":
                        self._insert(content, entity, name.casefold(), inside)
                    else:
                        _add(content, entity, name.casefold())
                except (ScenarioError, MemoryError):
                    raise
                except Exception:  # One malformed entity does not spoil the drawing.
                    self._unread[kind] += 1
        content.join()
        return content

    def _insert(self, content: _Content, insert: Any, layer: str, inside: tuple[str, ...]) -> None:
        block = self._block(insert.dxf.name, inside)
        content.depth = max(content.depth, block.depth + 1)
        _require_depth(len(inside) + content.depth)
        # A frozen layer hides the whole of a block that is inserted on it. One that is off hides only its own lines.
        frozen = self._is_frozen(layer) and (layer != "0" or not inside)
        for attribute in () if frozen else insert.attribs:
            _add_text(content, attribute)
        if (clip := XClip(insert)).is_clipping_enabled:
            path = clip.get_block_clipping_path()
            boundary = shapely.Polygon([(corner.x, corner.y) for corner in path.inner_polygon()])
            block = block.clipped(shapely.make_valid(boundary), inverted=path.is_inverted_clip)
        dxf = insert.dxf
        columns = max(1, dxf.column_count) if dxf.column_spacing else 1
        rows = max(1, dxf.row_count) if dxf.row_spacing else 1
        content.reserve(columns * rows * block.entity_count, columns * rows * block.point_count)
        matrix = np.array(list(insert.matrix44().rows()))
        shifts = matrix[3:, :3]
        if columns * rows > 1:  # The grid of an array turns with the insert, but is not scaled.
            cos, sin = np.cos(np.radians(dxf.rotation)), np.sin(np.radians(dxf.rotation))
            axes = np.array([insert.ocs().to_wcs(axis).xyz for axis in ((cos, sin, 0), (-sin, cos, 0))])
            cells = np.indices((columns, rows)).reshape(2, -1).T
            shifts = shifts + (cells * (dxf.column_spacing, dxf.row_spacing)) @ axes
        for own, ((points, sizes),) in block.runs.items():
            key = layer if own == "0" or frozen else own
            placed = (points @ matrix[:3, :3] + shifts[:, None]).reshape(-1, 3)
            content.runs[key].append((placed, np.tile(sizes, len(shifts))))
            content.entities[key] += len(shifts) * block.entities[own]
            content.fills[key] += len(shifts) * block.fills[own]
        for own, (words, x, y, height) in () if frozen else block.texts[: max(0, limits.TEXTS - len(content.texts))]:
            x, y, _ = ((x, y, 0) @ matrix[:3, :3] + shifts[0]).tolist()
            content.texts.append((layer if own == "0" else own, Text(words, x, y, height * abs(dxf.yscale))))

    def _block(self, name: str, inside: tuple[str, ...]) -> _Content:
        key = name.casefold()
        if key in inside:
            raise ScenarioError(
                f"The block {quoted(name)} contains itself. Repair the drawing in a CAD program (AUDIT), and save it."
            )
        if key not in self._blocks:
            _require_depth(len(inside) + 1)
            block = self._document.blocks.get(name)
            if block is None or (block.block.is_xref and not len(block)):
                self._missing.add(_name(name))
            self._blocks[key] = self._content(block or (), (*inside, key))
        return self._blocks[key]


def _require_depth(depth: int) -> None:
    require(depth, limits.BLOCK_DEPTH, "levels of blocks within blocks", "Explode the blocks in a CAD program.")


def _name(raw: str) -> str:
    return checks.printable(decode_mif_to_unicode(decode_dxf_unicode(raw)))


def _add(content: _Content, entity: Any, layer: str) -> None:
    paths = [points for points in _paths(entity) if len(points) > 1]
    if paths:
        points = np.vstack(paths)
        if not (abs(points) < LARGEST).all():
            raise ArithmeticError
        content.reserve(1, len(points))
        content.runs[layer].append((points, np.array([len(one) for one in paths])))
        content.entities[layer] += 1
        content.fills[layer] += entity.dxftype() in _FILLS


def _add_text(content: _Content, entity: Any) -> None:
    """Text only names rooms, so what cannot be read is passed over."""
    dxf, kind = entity.dxf, entity.dxftype()
    if len(content.texts) >= limits.TEXTS or dxf.get("invisible") or (kind == "ATTRIB" and entity.is_invisible):
        return
    with suppress(AttributeError, ValueError, TypeError, ArithmeticError):
        if kind == "MTEXT":
            entity.text = decode_mif_to_unicode(decode_dxf_unicode(entity.text))
            place, height = dxf.insert, dxf.char_height
        else:
            _, first, second = entity.get_placement()
            place, height = entity.ocs().to_wcs(first if second is None else first.lerp(second)), dxf.height
        for row, words in enumerate(entity.plain_text().splitlines()[:_MOST_LINES]):
            text = Text(_name(words).strip(), place.x, place.y - 1.5 * row * height, height)
            if text.words and np.isfinite(text[1:]).all():
                content.texts.append((_name(dxf.layer).casefold(), text))


def _paths(entity: Any) -> Iterator[Floats]:
    """An entity's paths as (x, y, z) rows in the coordinates of its block."""
    kind = entity.dxftype()
    if kind == "LINE":
        yield np.array([entity.dxf.start.xyz, entity.dxf.end.xyz])
    elif kind == "MLINE" or (kind == "POLYLINE" and entity.is_poly_face_mesh):
        for part in entity.virtual_entities():
            if part.dxftype() != "HATCH":
                yield from _paths(part)
    else:
        if kind == "POLYLINE":
            on_curve = [one for one in entity.vertices if not one.dxf.flags & _SPLINE_FRAME]
            entity.vertices[:] = on_curve or entity.vertices
        for path in curves.make_path(entity).sub_paths():
            points = np.array([vertex.xyz for vertex in path.control_vertices()]).reshape(-1, 3)
            if path.has_curves and 0 < (size := float(np.ptp(points, axis=0).max())) < LARGEST:
                sag = max(_SAG * size, 1e-12 * float(abs(points).max()))
                points = np.array([vertex.xyz for vertex in path.flattening(sag, segments=2)])
            yield points
