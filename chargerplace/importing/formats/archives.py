"""Members of a zip archive, which may be far larger than they say."""

import copy
import sys
import zipfile
from collections.abc import Iterator

from chargerplace.basics.errors import ScenarioError


def unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> Iterator[bytes]:
    """A member in small pieces, held to its stated size. Read whole, it would be unpacked first and cut afterwards."""
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile("zipfile cannot unpack any other compression in pieces.")
    unlimited, left = copy.copy(member), member.file_size
    unlimited.file_size = sys.maxsize
    with archive.open(unlimited) as content:
        while chunk := content.read(2**18):
            if (left := left - len(chunk)) < 0:
                raise ScenarioError("The file is damaged: a part of it is larger than it says.")
            yield chunk
