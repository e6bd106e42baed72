"""Other ways to read a table's columns, where its numbers speak against the first guess."""

from dataclasses import dataclass

import numpy as np

from chargerplace.basics.errors import quoted
from chargerplace.importing.columns.evidence import decimals, look_like_degrees, sample
from chargerplace.importing.questions import Choices, Question, column_flags
from chargerplace.importing.table import Table

_FAR_DEGREES = 5


@dataclass(frozen=True)
class Doubt:
    text: str
    options: dict[str, Choices]
    """The possible answers, by label."""
    settled_by: tuple[str, ...]
    """Whoever chooses a column for one of these roles has answered."""
    plane: bool = False
    """Whether naming a unit of length answers too, and makes the positions a plane."""
    flags: str = ""
    """What settles it on the command line, if that is not the choice of columns."""

    def question(self, kind: str) -> Question:
        flags = "; or ".join(column_flags(kind, *choices) for choices in self.options.values())
        return Question(self.text, self.settled_by[0], self.options, self.flags or flags)


def numbered(**columns: int | None) -> Choices:
    return tuple((role, "none" if k is None else str(k + 1)) for role, k in columns.items())


def degree_options(table: Table, first: int, second: int) -> dict[str, Choices]:
    """Both orders of longitude and latitude, as far as the numbers allow them."""
    return {
        f"Latitude in column {lat + 1}, longitude in column {lon + 1}": numbered(lat=lat, lon=lon)
        for lat, lon in ((first, second), (second, first))
        if abs(sample(table, lat)).max() <= 90
    }


def about_degrees(table: Table, x: int, y: int) -> list[Doubt]:
    """Columns that were taken for a plane."""
    if not look_like_degrees(table, x, y):
        return []
    options = degree_options(table, x, y) | {"Plain x and y": numbered(x=x, y=y)}
    return [Doubt("The positions look like degrees. What are they?", options, ("x", "y"))]


def about_plane(table: Table, lon: int, lat: int) -> list[Doubt]:
    """Coordinates that are degrees by their format alone. Indoor maps use GeoJSON for metres all the same."""
    east, north = sample(table, lon), sample(table, lat)
    if len(east) == len(north):
        has_fix = (east != 0) | (north != 0)
        east, north = east[has_fix], north[has_fix]
    if not len(east):
        return []
    extent = max(min(np.ptp(east), np.ptp(east % 360)), np.ptp(north))
    from_corner = max(abs(east).min(), abs(north).min()) < extent / 2
    options = {"Plain x and y": numbered(x=lon, y=lat)}
    if abs(east).max() > 180 or abs(north).max() > 90:
        text = "GeoJSON is in longitude and latitude, but these numbers are too large for that. What are they?"
        if abs(east).max() <= 90 and abs(north).max() <= 180:
            options["Latitude first, then longitude"] = numbered(lat=lon, lon=lat)
    elif extent > _FAR_DEGREES and (from_corner or decimals(table, lon, lat) < 3):
        text = f"As longitude and latitude, these points lie about {111 * extent:,.0f} km apart. What are they?"
        options["Longitude and latitude"] = numbered(lon=lon, lat=lat)
    else:
        return []
    return [Doubt(text, options, ("x", "y"), plane=True)]


def about_level(table: Table, column: int, reason: str) -> Doubt:
    """A column of sites that is called Level."""
    options = {"The storey": numbered(floor=column), "The power level": numbered(level=column)}
    text = f"{reason} What does the column {quoted(table.header[column])} hold?"
    return Doubt(text, options | {"Neither": numbered(level=None)}, ("level", "floor"))
