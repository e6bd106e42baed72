"""A CAD drawing as layers of lines, in its own coordinates."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from chargerplace.basics.arrays import Floats, Ints
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import listed

UNIT_CODES = {"in": 1, "ft": 2, "mm": 4, "cm": 5, "m": 6, "km": 7, "yd": 10}
"""The values of a DXF's $INSUNITS."""

_WALL = re.compile(
    r"wall(?!paper)|partition|(?<![a-z])(?:(?:aussen|innen|trenn)?w(?:a|ä|ae)nde?n?|mauer(?:werk)?|mur[soie]?s?|muur"
    r"|cloisons?|pared(?:es?)?|paret[ei]|vägg(?:ar)?)(?![a-z])|стен|墙|壁"
)
_NOT_WALL = re.compile(
    r"(?<![a-z])(?:stem|foot|fndn|found|patt|hatch|iden|anno|text|dim|tag|note|demo|head|abov|below|elev|sect|cntr)"
)


@dataclass(frozen=True, eq=False)
class Layer:
    """The lines on one layer, with blocks expanded and curves made of straight pieces."""

    name: str
    entities: int
    points: Floats
    """The (x, y) of all paths, end to end. A closed path ends on its first point."""
    starts: Ints
    """The row at which each path starts."""
    hidden: bool = False
    """Whether the layer is switched off or frozen in the file."""

    @property
    def short_name(self) -> str:
        """The name without the prefix of an external reference."""
        return re.split(r"\$\d+\$|\|", self.name)[-1] or self.name

    @property
    def paths(self) -> list[Floats]:
        return np.split(self.points, self.starts[1:])

    @property
    def segments(self) -> Floats:
        """Every straight piece that has a length, in an array of the shape (n, 2, 2)."""
        pieces = np.delete(np.stack([self.points[:-1], self.points[1:]], axis=1), self.starts[1:] - 1, axis=0)
        return pieces[(pieces[:, 0] != pieces[:, 1]).any(axis=1)]


@dataclass(frozen=True, eq=False)
class Drawing:
    """The layers that hold lines, in the order of their names."""

    layers: tuple[Layer, ...]
    unit_code: int = 0
    """The file's $INSUNITS. 0 is none."""
    notes: tuple[str, ...] = ()
    """What was repaired or left out, in words fit for a user."""

    @property
    def unit(self) -> str:
        """The unit that the file states, or "". It is often wrong."""
        return next((unit for unit, code in UNIT_CODES.items() if code == self.unit_code), "")

    def layer(self, name: str) -> Layer:
        """The one layer with this name: exactly, in any case, after a reference's prefix, or as an ending."""
        folded = name.strip().casefold()
        for found in (
            [one for one in self.layers if one.name == name],
            [one for one in self.layers if one.name.casefold() == folded],
            [one for one in self.layers if one.short_name.casefold() == folded],
            [one for one in self.layers if folded and one.name.casefold().endswith(folded)],
        ):
            if len(found) == 1:
                return found[0]
            if found:
                raise ScenarioError(f"Several layers match {quoted(name)}: {self._listed(found)}. Name one of them.")
        likely = self.likely_walls()
        layers = sorted(self.layers, key=lambda one: one.name not in likely)
        raise ScenarioError(f"No layer with lines is called {quoted(name)}. There are: {self._listed(layers)}.")

    def chosen(self, names: Iterable[str] | None) -> list[Layer]:
        """The layers of these names, each once. Without names, those that the file shows."""
        if names is None:
            return [one for one in self.layers if not one.hidden] or list(self.layers)
        if not (layers := list(dict.fromkeys(map(self.layer, names)))):
            raise ScenarioError("Choose at least one layer of the drawing.")
        return layers

    def likely_walls(self) -> tuple[str, ...]:
        """The layers whose names say walls, but not foundations, hatching or notes. Or the only layer there is."""
        shown = self.chosen(None)
        names = {one.name: one.short_name.casefold() for one in shown}
        walls = (name for name, text in names.items() if _WALL.search(text) and not _NOT_WALL.search(text))
        return tuple(names if len(shown) == 1 else walls)

    def _listed(self, layers: list[Layer]) -> str:
        """A long prefix is left out where the rest tells the layers apart, since a long name is cut at its end."""
        short = [one.short_name for one in self.layers]
        plain = len(set(short)) == len(short)
        return listed([one.short_name if plain and len(one.name) > 60 else one.name for one in layers], 40)
