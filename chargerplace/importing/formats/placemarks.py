"""The points of KML, KMZ and GPX files as a table."""

import io
import re
import zipfile
import zlib
from xml.parsers import expat

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import counted
from chargerplace.files.decoding import decode
from chargerplace.importing.formats.archives import unpacked
from chargerplace.importing.formats.json_records import from_records
from chargerplace.importing.names import role_of
from chargerplace.importing.table import Table

_DEPTH = 100
_MODE = "altitude mode"
_ATTRIBUTES = 50_000
_LONG_STRETCH = re.compile(rf"<(?![!?])[^<]{{{_ATTRIBUTES},}}+")
_POINTS = ("Placemark", "wpt", "rtept", "trkpt")
"""In the order of preference: a route or a track is read only from a file that has no waypoints."""


def kml_in(data: bytes) -> bytes | None:
    """The main document of a KMZ archive, or None for any other archive."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        return None
    members = [one for one in archive.infolist() if one.filename.lower().endswith(".kml")]
    if not members:
        return None
    member = min(members, key=lambda one: one.filename.count("/"))
    limits.require_size(member.file_size, limits.FILE_BYTES, "What the KMZ file unpacks to")
    try:
        return b"".join(unpacked(archive, member))
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError):
        raise ScenarioError("This is not a readable KMZ file. Save it again as KML.") from None


def is_xml(text: str) -> bool:
    return bool(re.match(r"\s*+<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?(?:kml|gpx)\b)", text))


def xml_text(data: bytes, notes: list[str], encoding: str | None) -> str:
    """Like `decode`, but an XML declaration may name the code page."""
    declared = re.match(rb"<\?xml[^>]{0,60}encoding=[\"']((?!utf)[\w-]{1,30})", data, re.IGNORECASE)
    return decode(data, notes, encoding or (declared[1].decode() if declared else None))


def read_placemarks(text: str, notes: list[str], tracks: bool) -> Table:
    """With `tracks`, a GPX file's tracks come before its waypoints."""
    limits.require(text.count("<") + text.count("="), limits.VALUES, "values in the file")
    for stretch in _LONG_STRETCH.finditer(text):
        limits.require(stretch[0].count("="), _ATTRIBUTES, "attributes in one tag")
    reader = _Reader()
    try:
        reader.parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        raise ScenarioError(f"Line {error.lineno} is not valid XML: {expat.ErrorString(error.code)}.") from None
    preferred = ("trkpt", *_POINTS) if tracks else _POINTS
    if not (tag := next((tag for tag in preferred if reader.points[tag]), None)):
        raise ScenarioError("The file holds no points. Lines and areas are not read.")
    found = reader.points[tag]
    others = reader.shapes + sum(map(len, reader.points.values())) - len(found)
    if tag == "Placemark":
        notes += [f"Skipped {counted(others, 'placemark')} without a point."] if others else []
        notes += _settle_altitudes([record for _, record in found])
    elif others:
        skipped = "waypoints and routes" if tracks else "routes and tracks"
        notes.append(f"Skipped {counted(others, 'point')} of {skipped}.")
    if tag in ("rtept", "trkpt") and not tracks:
        notes.append("The file has no waypoints, so the points of its route or track were read.")
    return from_records([record for _, record in found], lambda k: f"line {found[k][0]}", notes)


def _settle_altitudes(records: list[dict[str, str]]) -> list[str]:
    """KML has three scales. A point that is clamped to the ground lies on it, whatever altitude it states."""
    modes = [record.pop(_MODE, "") for record in records]
    stated = [bool(record.get("altitude", "").strip("0. \n")) for record in records]
    if not any(stated):
        return []
    if not any(modes):
        return ["The points have altitudes but no altitudeMode. Viewers put them on the ground, so check any heights."]
    if set(modes) == {"absolute"}:
        return ["The altitudes are above sea level. If they are read as heights, give the floor's level."]
    clamped = 0
    for record, mode, has_altitude in zip(records, modes, stated, strict=True):
        if mode == "absolute":  # It stops an import only if that reads the heights.
            record["altitude"] = f"{record.get('altitude', 0)} above sea level (altitudeMode), unlike others"
        elif not mode.startswith("relative"):
            record["altitude"], clamped = "0", clamped + has_altitude
    note = f"By their altitudeMode, {counted(clamped, 'point')} with an altitude lie on the ground."
    return [note] if clamped else []


class _Reader:
    """Takes the points from the stream of tags, and builds no tree."""

    def __init__(self) -> None:
        self.points: dict[str, list[tuple[int, dict[str, str]]]] = {tag: [] for tag in _POINTS}
        self.shapes = 0
        self.path: list[str] = []
        self.folders: list[str] = []
        self.text: list[str] = []
        self.record: dict[str, str] | None = None
        self.places: list[str] = []
        self.key, self.line = "", 0
        self.tracks: list[str] = []
        self.parser = expat.ParserCreate()
        self.parser.buffer_text = True
        self.parser.StartElementHandler = self._start
        self.parser.EndElementHandler = self._end
        self.parser.CharacterDataHandler = self.text.append
        self.parser.StartDoctypeDeclHandler = self._refuse_doctype

    def _refuse_doctype(self, *_: object) -> None:
        raise ScenarioError("The file has a DOCTYPE, which KML and GPX do not use, and which can expand without end.")

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2]
        if not self.path and tag not in ("kml", "gpx", "Document", "Folder"):
            raise ScenarioError(f"This is XML of the kind {quoted(tag)}. Only KML and GPX are read.")
        self.path.append(tag)
        limits.require(len(self.path), _DEPTH, "levels of nesting")
        self.text.clear()
        if tag in _POINTS:
            self.record = {key: attributes.get(key, "") for key in ("lon", "lat") if tag != "Placemark"}
            self.places, self.line = [], self.parser.CurrentLineNumber
        elif tag == "Folder":
            self.folders.append("")
        elif tag == "trk":
            self.tracks.append(f"track {len(self.tracks) + 1}")
        elif tag in ("Data", "SimpleData"):
            self.key = attributes.get("name", "")

    def _end(self, _: str) -> None:
        tag, text = self.path.pop(), "".join(self.text).strip()
        parent = self.path[-1] if self.path else ""
        self.text.clear()
        if tag == "Folder":
            self.folders.pop()
        elif (parent, tag) == ("Folder", "name"):
            self.folders[-1] = text
        elif (parent, tag) == ("trk", "name") and text:
            self.tracks[-1] = text
        elif self.record is None:
            return
        elif tag in _POINTS:
            self._keep(tag, self.record)
            self.record = None
        elif (parent, tag) == ("Point", "coordinates"):
            self.places.append(text)
        elif parent in _POINTS and tag in ("name", "ele", "time") and text:
            self.record[tag] = text
        elif (parent, tag) == ("TimeStamp", "when"):
            self.record["time"] = text
        elif (parent, tag) == ("Point", "altitudeMode"):
            self.record[_MODE] = text
        elif tag == "SimpleData" or (parent, tag) == ("Data", "value"):
            taken = self.key.casefold() == "name" and "name" in self.record
            if not taken and role_of(self.key)[0] not in ("x", "y", "lon", "lat"):
                self.record[self.key] = text

    def _keep(self, tag: str, record: dict[str, str]) -> None:
        if tag == "Placemark":
            if not self.places:
                self.shapes += 1
                return
            parts = self.places[0].split(",", 3)
            if len(self.places) > 1 or len(parts) > 3:
                name = quoted(record.get("name", ""))
                raise ScenarioError(f"Line {self.line}: the placemark {name} is not a single point.")
            record |= dict(zip(("lon", "lat", "altitude"), parts, strict=False))
            if self.folders:
                record.setdefault("folder", self.folders[-1])
        elif tag == "trkpt" and "time" in record and self.tracks:
            record["track"] = self.tracks[-1]
        self.points[tag].append((self.line, record))
