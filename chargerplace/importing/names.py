"""The usual names of columns, and the units that may follow them."""

import re
import unicodedata
from collections.abc import Iterable

from chargerplace.basics.arrays import Floats
from chargerplace.basics.errors import quoted
from chargerplace.scenario.editing import STATUSES
from chargerplace.scenario.units import METRES, WATTS

# Within a role, an earlier name is preferred.
NAMES = {
    "id": "id deviceid siteid sensorid nodeid moteid tagid name devicename sitename sensorname label device site "
    "sensor node mote charger tag mac key code serial uid identifier objectid fid no nr number",
    "x": "x xpos posx xposition positionx xcoord coordx xcoordinate coordinatex pointx locx locationx easting east",
    "y": "y ypos posy yposition positiony ycoord coordy ycoordinate coordinatey pointy locy locationy northing north",
    "lon": "lon long longitude lng gpslon gpslongitude",
    "lat": "lat latitude gpslat gpslatitude",
    "height": "z height altitude alt elevation elev zpos posz zcoord",
    "demand": "demand powerdemand demandpower requiredpower need requirement consumption power load",
    "level": "level powerlevel ownlevel lvl",
    "status": "status",
    "installed": "installed",
    "excluded": "excluded",
}
STATUS_WORDS = {name.lower(): code for code, name in enumerate(STATUSES)} | {"": 0, "existing": 1, "excluded": 2}
"""What a status column may say, and whether that means a candidate (0), installed (1) or excluded (2)."""

_ROLES = {name: (role, rank) for role, names in NAMES.items() for rank, name in enumerate(names.split())}
_UNITS = {
    **{unit.casefold(): unit for unit in (*METRES, *WATTS, "dBm", "deg")},
    **dict.fromkeys(("metre", "metres", "meter", "meters"), "m"),
    **dict.fromkeys(("degrees", "dd", "°"), "deg"),
    "feet": "ft",
    "uw": "µW",
}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


def role_of(heading: str) -> tuple[str, int, str]:
    """What a column holds, how usual its name is for that, and its unit. The role is "" for an unknown name.

    >>> role_of(" Pos_X [mm] "), role_of("demand_mW")
    (('x', 2, 'mm'), ('demand', 0, 'mW'))
    """
    text = unicodedata.normalize("NFKC", heading[:100]).casefold()
    unit = next((_UNITS[found.strip()] for found in _BRACKETED.findall(text) if found.strip() in _UNITS), "")
    words = re.findall(r"[^\W_]+", _BRACKETED.sub(" ", text))
    if len(words) > 1 and words[-1] in _UNITS:
        unit = _UNITS[words.pop()]
        if len(words) > 1 and words[-1] == "in":
            words.pop()
    return *_ROLES.get("".join(words), ("", 0)), unit


def converted(values: Floats, unit: str, wanted: str, sizes: dict[str, float], notes: list[str]) -> Floats:
    if not unit or unit == wanted:
        return values
    if wanted not in sizes:
        notes.append(f"Values in {unit} were taken as they are, since the scenario's unit, {wanted}, is not known.")
        return values
    notes.append(f"Values in {unit} were converted to {wanted}.")
    return values * (sizes[unit] / sizes[wanted])


def unknown_units(headings: Iterable[str]) -> list[str]:
    """A note for each heading that has something other than a known unit in brackets."""
    return [
        f"The unit {quoted(unit[1])} is not known, so its values were taken as they are."
        for heading in headings
        if (unit := re.search(r"[(\[](.+)[)\]]", heading)) and not role_of(heading)[2]
    ]


def names_position(row: Iterable[object]) -> bool:
    """Whether a row is a header that names both coordinates."""
    roles = {role_of(cell)[0] for cell in row if isinstance(cell, str)}
    return {"x", "y"} <= roles or {"lon", "lat"} <= roles
