"""A CAD drawing or a page of a PDF as layers of lines, in its own coordinates."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import listed
from chargerplace.drawings.layer_names import says_walls
from chargerplace.scenario.drawing_units import UNIT_CODES
from chargerplace.scenario.ground import FloorPlan
from chargerplace.scenario.placement import Placement


def segments_of(points: Floats) -> Floats:
    """The straight pieces of one path, in an array of the shape (n, 2, 2)."""
    return np.stack([points[:-1], points[1:]], axis=1)


def lengths(segments: Floats) -> Floats:
    return np.hypot(*(segments[:, 1] - segments[:, 0]).T)


class Text(NamedTuple):
    """A line of text, and a point on it."""

    words: str
    x: float
    y: float
    height: float


@dataclass(frozen=True, eq=False)
class Layer:
    """The lines on one layer, or in one style of a PDF, with blocks expanded and curves made of straight pieces."""

    name: str
    points: Floats
    """The (x, y) of all paths, end to end. A closed path ends on its first point."""
    starts: Ints
    """The row at which each path starts."""
    hidden: bool = False
    """Whether the layer is switched off or frozen in the file, or painted in white."""
    filled: bool = False
    """Whether most of its paths are the outlines of fills or hatches."""
    pen: float = 0.0
    """The width of a PDF's strokes."""
    darkness: float = 1.0
    """How dark a PDF paints it, from 0 to 1."""
    dashed: bool = False

    @property
    def short_name(self) -> str:
        """The name without the prefix of an external reference."""
        return re.split(r"\$\d+\$|\|", self.name)[-1] or self.name

    @property
    def paths(self) -> list[Floats]:
        return np.split(self.points, self.starts[1:])

    @property
    def segments(self) -> Floats:
        """Every straight piece that has a length."""
        pieces = np.delete(segments_of(self.points), self.starts[1:] - 1, axis=0)
        return pieces[(pieces[:, 0] != pieces[:, 1]).any(axis=1)]


@dataclass(frozen=True)
class PdfPage:
    """What a page of a PDF has besides its lines."""

    number: int
    count: int
    """How many pages the file has."""
    size: tuple[float, float]
    picture: FloorPlan
    """The page without its blank margins."""
    scanned: bool
    """Whether it is a picture for the most part."""


@dataclass(frozen=True, eq=False)
class Drawing:
    """The layers that hold lines, in the order of their names."""

    layers: tuple[Layer, ...]
    unit_code: int = 0
    """The file's $INSUNITS. 0 is none."""
    notes: tuple[str, ...] = ()
    """What was repaired or left out, in words fit for a user."""
    texts: tuple[Text, ...] = ()
    on_paper: bool = False
    """Whether its lengths are those of a sheet, so that it may need a scale."""
    page: PdfPage | None = None

    @property
    def layer_noun(self) -> str:
        return "style" if self.page else "layer"

    def enlarged(self, scale: float) -> Self:
        """A sheet at its real size, about the origin."""
        return replace(
            self,
            layers=tuple(replace(one, points=one.points * scale, pen=one.pen * scale) for one in self.layers),
            texts=tuple(Text(words, x * scale, y * scale, size * scale) for words, x, y, size in self.texts),
            page=self.page and replace(self.page, picture=self.page.picture.placed(Placement(scale))),
        )

    @property
    def unit(self) -> str:
        """The unit that the file states, or "". It is often wrong."""
        return next((unit for unit, code in UNIT_CODES.items() if code == self.unit_code), "")

    def layer(self, name: str) -> Layer:
        """The one layer with this name: exactly, in any case, after a reference's prefix, or by its end or start."""
        folded, noun = name.strip().casefold(), self.layer_noun
        for found in (
            [one for one in self.layers if one.name == name],
            [one for one in self.layers if one.name.casefold() == folded],
            [one for one in self.layers if one.short_name.casefold() == folded],
            [one for one in self.layers if folded and one.name.casefold().endswith(folded)],
            [one for one in self.layers if self.page and one.name.casefold().startswith(f"{folded} ")],
        ):
            if len(found) == 1:
                return found[0]
            if found:
                raise ScenarioError(f"Several {noun}s match {quoted(name)}: {self.listed(found)}. Name one of them.")
        likely = self.likely_walls()
        layers = sorted(self.layers, key=lambda one: one.name not in likely)
        raise ScenarioError(f"No {noun} with lines is called {quoted(name)}. There are: {self.listed(layers)}.")

    def chosen(self, names: Iterable[str] | None) -> list[Layer]:
        """The layers of these names, each once. Without names, those that the file shows."""
        if names is None:
            return [one for one in self.layers if not one.hidden] or list(self.layers)
        if not (layers := list(dict.fromkeys(map(self.layer, names)))):
            raise ScenarioError(f"Choose at least one {self.layer_noun} of the drawing.")
        return layers

    def likely_walls(self) -> tuple[str, ...]:
        """The layers on show whose names say walls."""
        return tuple(one.name for one in self.layers if not one.hidden and says_walls(one.short_name))

    def listed(self, layers: Sequence[Layer]) -> str:
        """A long prefix is left out where the rest tells the layers apart, since a long name is cut at its end."""
        short = [one.short_name for one in self.layers]
        plain = len(set(short)) == len(short)
        return listed([one.short_name if plain and len(one.name) > 60 else one.name for one in layers], 40)
