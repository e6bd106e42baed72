"""A building's file: a list of whole scenario files, one for each storey. docs/files.md describes the keys."""

from collections.abc import Sequence
from typing import Any

from chargerplace.basics import checks, limits
from chargerplace.basics.errors import ScenarioError
from chargerplace.files.records import RecordReader, number
from chargerplace.files.scenario_format import VERSION, require_version

FORMAT = "chargerplace-building"


def is_building(data: Any) -> bool:
    return isinstance(data, dict) and data.get("format") == FORMAT


def storeys_in(data: Any, reader: RecordReader) -> tuple[list[Any], int]:
    """Each storey's data, and the position of the one that was on show."""
    require_version(data)
    top = reader.record(data, "the building", ("format", "version", "storeys"), ("shown",))
    if not isinstance(storeys := top["storeys"], list) or not storeys:
        raise ScenarioError('"storeys" must be a list in square brackets, with at least one scenario in it.')
    limits.require(len(storeys), limits.STOREYS, "storeys")
    return storeys, checks.whole(number(top.get("shown", 0), '"shown"'), '"shown"', 0, len(storeys) - 1)


def joined(storeys: Sequence[bytes], shown: int) -> bytes:
    """The building's file, from the scenario files of its storeys."""
    head = f'{{\n "format": "{FORMAT}",\n "version": {VERSION},\n "shown": {shown},\n "storeys": [\n'
    content = head.encode() + b",\n".join(one.rstrip() for one in storeys) + b"\n ]\n}\n"
    limits.require_size(len(content), limits.FILE_BYTES, "The building's file could not be opened again, since it")
    return content
