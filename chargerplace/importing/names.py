"""The usual names of columns, and the units that may follow them."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from chargerplace.scenario.columns import Column
from chargerplace.scenario.editing import STATUSES
from chargerplace.scenario.points import Devices, Points, Sites
from chargerplace.scenario.units import known_unit

POINTS: dict[str, type[Points]] = {"devices": Devices, "sites": Sites}
DECLARED: dict[str, Column] = {one.name: one for points in POINTS.values() for one in points.declared()}

# Within a role, an earlier name is preferred. A declared column is also known by its own name.
NAMES = {
    "id": "id deviceid siteid sensorid nodeid moteid tagid name devicename sitename sensorname label device site "
    "sensor node mote charger tag mac key code serial uid identifier objectid fid no nr number",
    "x": "x xpos posx xposition positionx xcoord coordx xcoordinate coordinatex pointx locx locationx easting east",
    "y": "y ypos posy yposition positiony ycoord coordy ycoordinate coordinatey pointy locy locationy northing north",
    "lon": "lon long longitude lng gpslon gpslongitude",
    "lat": "lat latitude gpslat gpslatitude",
    "z": "z height altitude alt elevation elev zpos posz zcoord zposition positionz coordz zcoordinate coordinatez "
    "pointz locz locationz mountingheight ele",
    "demand": "demand powerdemand demandpower requiredpower need requirement consumption power load",
    "level": "level powerlevel ownlevel lvl",
    "status": "status",
    "floor": "floor storey story floorno floornr floornumber floorname floorid floorlevel buildinglevel buildingstorey "
    "etage étage geschoss stockwerk",
    "time": "time timestamp datetime t times seconds timesec timeseconds timems timeutc timestamputc timestampms epoch "
    "unixtime elapsed elapsedtime ts zeit date frame frameid frameno framenumber timestep tick",
    "aim_deg": "aim aimangle",
    "tilt_deg": "tilt downtilt tiltangle",
    "cost": "cost price sitecost chargercost chargerprice installationcost",
    "critical": "critical iscritical",
}
_RARE_NAMES = {
    "x": "e",
    "y": "n",
    "lon": "xlon lonx xlong longx xlng xlongitude longitudex decimallongitude lonwgs84 wgs84lon longitudewgs84",
    "lat": "ylat laty ylatitude latitudey decimallatitude latwgs84 wgs84lat latitudewgs84",
}
_ID_WORDS = {
    *("id", "uid", "uuid", "guid", "eui", "epc", "imei", "mac", "address", "addr", "serial", "name", "device", "tag"),
    *("beacon", "tracker", "track", "trajectory", "user", "person", "asset", "vehicle", "robot", "agent"),
}
RARE = 100
"""A name of this rank counts only with its partner, and where no usual names give a position."""

STATUS_WORDS = {name.lower(): code for code, name in enumerate(STATUSES)} | {"": 0, "existing": 1, "excluded": 2}
"""What a status column may say, and whether that means a candidate (0), installed (1) or excluded (2)."""
STATUS_FLAGS = ("installed", "excluded")

_ROLES = {
    **{name.replace("_", ""): (name, 0) for name in DECLARED},
    **{name: (role, rank) for role, names in NAMES.items() for rank, name in enumerate(names.split())},
    **{name: (role, RARE) for role, names in _RARE_NAMES.items() for name in names.split()},
}
_OTHER_UNITS = {"dbm": "dBm", **dict.fromkeys(("deg", "degree", "degrees", "dd", "°"), "deg")}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_HEMISPHERE = re.compile(
    r"(?:[\s_(\[]++(?:°|deg(?:rees)?)?+[\s_]*+|°\s*+)(n|s|e|w|north|south|east|west)[\s)\]]*+$", re.IGNORECASE
)


def roles_of(kind: str) -> tuple[str, ...]:
    """All that a column of a file of "devices" or "sites" may hold."""
    declared = [one.name for one in POINTS[kind].declared()]
    return ("id", *declared, *(["status"] if STATUS_FLAGS[0] in declared else ["time"]), "floor")


def role_of(heading: str) -> tuple[str, int, str]:
    """What a column holds, how usual its name is for that, and its unit. The role is "" for an unknown name.

    >>> role_of(" Pos_X [mm] "), role_of("demand_mW"), role_of("Longitude (°W)")
    (('x', 2, 'mm'), ('demand', 0, 'mW'), ('lon', 2, 'deg'))
    """
    return _role_of(heading[:100])


@lru_cache(maxsize=4096)
def _role_of(heading: str) -> tuple[str, int, str]:
    text = unicodedata.normalize("NFKC", heading).casefold()
    if (side := _HEMISPHERE.search(text)) and (found := role_of(text[: side.start()]))[0] in ("lon", "lat"):
        return found[0], found[1], "deg"
    unit = next(filter(None, (_unit(found.strip().removeprefix("in ")) for found in _BRACKETED.findall(text))), "")
    words = re.findall(r"[^\W_]+", _BRACKETED.sub(" ", text))
    if len(words) > 1 and _unit(words[-1]):
        unit = _unit(words.pop())
        if len(words) > 1 and words[-1] == "in":
            words.pop()
    return *_ROLES.get("".join(words), ("", 0)), unit


def words_of(heading: str) -> set[str]:
    """The words of a heading in lower case, however they are joined.

    >>> sorted(words_of("buildingFloor_ID"))
    ['building', 'floor', 'id']
    """
    return set(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading[:100]).casefold()))


def is_like_id(heading: str) -> bool:
    """Whether a heading that is no usual name still speaks of ids, as tag_mac and userId do."""
    return not role_of(heading)[0] and bool(words_of(heading) & _ID_WORDS)


def _unit(text: str) -> str:
    return _OTHER_UNITS.get(text) or known_unit(text)


def hemisphere_of(heading: str) -> str:
    """N, S, E or W, if the heading of a coordinate ends in one."""
    found = _HEMISPHERE.search(heading[:100])
    return found[1][0].upper() if found else ""


def strange_unit(heading: str) -> str:
    """What a heading has in brackets, if that is no known unit."""
    found = re.search(r"[(\[](.+)[)\]]", heading[:100])
    return found[1] if found and not role_of(heading)[2] else ""


def names_position(row: Iterable[object]) -> bool:
    """Whether a row is a header that names both coordinates."""
    roles = {role_of(cell)[0] for cell in row if isinstance(cell, str)}
    return {"x", "y"} <= roles or {"lon", "lat"} <= roles


def degree_order(heading: str) -> tuple[str, ...]:
    """Both of "lat" and "lon" as they stand in the heading of a column of pairs, or neither."""
    words = re.findall(r"lat|lon|lng", heading[:100].casefold())
    if len(words) != 2 or words.count("lat") != 1:
        return ()
    return ("lat", "lon") if words[0] == "lat" else ("lon", "lat")
