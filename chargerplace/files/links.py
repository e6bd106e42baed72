"""A file packed into the text of a link."""

import base64
import zlib

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError
from chargerplace.files.documents import Opened, building_bytes, open_bytes
from chargerplace.planning.building import Building
from chargerplace.planning.document import Document

_BYTES_PER_POINT = 40


def pack(work: Document | Building) -> str | None:
    """URL-safe text, or None if it would be too long for a link."""
    building = work if isinstance(work, Building) else Building((work,))
    if sum(len(one.scenario.positions) for one in building.storeys) * _BYTES_PER_POINT > limits.LINK_UNPACKED_BYTES:
        return None
    return pack_bytes(building_bytes(building))


def pack_bytes(content: bytes) -> str | None:
    if len(content) > limits.LINK_UNPACKED_BYTES:
        return None
    text = base64.urlsafe_b64encode(zlib.compress(content, 9)).decode().rstrip("=")
    return text if len(text) <= limits.LINK_CHARACTERS else None


def unpack(text: str) -> Opened:
    return open_bytes(unpack_bytes(text), "The link")


def unpack_bytes(text: str, kind: str = "scenario") -> bytes:
    limits.require(len(text), limits.LINK_CHARACTERS, "characters in the link")
    damaged = ScenarioError(f"The link is damaged or was cut short. Ask for it again, or for the {kind} file.")
    stream = zlib.decompressobj()
    try:
        content = stream.decompress(base64.urlsafe_b64decode(text + "=="), limits.LINK_UNPACKED_BYTES + 1)
    except (ValueError, zlib.error):
        raise damaged from None
    limits.require_size(len(content), limits.LINK_UNPACKED_BYTES, "What the link unpacks to")
    if not stream.eof:
        raise damaged
    return content
