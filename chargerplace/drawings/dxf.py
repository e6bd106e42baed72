"""Reads a DXF file."""

import io
import re
from typing import Any

from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.limits import require
from chargerplace.drawings import limits
from chargerplace.drawings.capped import SIMPLIFY, capped
from chargerplace.drawings.drawing import Drawing
from chargerplace.drawings.kinds import BINARY_DXF, require_kind

_RECORD = re.compile(rb"\n[ \t]*0\r?\n(?:3D)?[A-Z]")
_WHOLE_ENTITIES = re.compile(rb"\n\s*ENTITIES\s.*?\n\s*(?:ENDSEC|EOF)\b", re.DOTALL)
_DAMAGED = "The DXF file is damaged or cut short. Open it in a CAD program and save it again, or ask for a new copy."


def read_dxf(data: bytes) -> Drawing:
    """The model space of a text or binary DXF, read under the caps on time and memory."""
    require_kind(data, "dxf")
    return capped(parse, data)


def parse(data: bytes) -> Drawing:
    """`read_dxf` in this process, with no cap on time or memory."""
    from chargerplace.drawings.entities import Flattener

    if not data.startswith(BINARY_DXF):
        data = data.removeprefix(b"\xef\xbb\xbf").lstrip()
        data = data if b"\n" in data else data.replace(b"\r", b"\n")
        require(sum(1 for _ in _RECORD.finditer(data)), limits.ENTITIES, "entities in the drawing", SIMPLIFY)
    try:
        document, repaired = _document(data)
        space, code = document.modelspace(), int(document.header.get("$INSUNITS", 0))
    except MemoryError:
        raise
    except Exception as error:  # A parser fed with damaged bytes fails in any way.
        raise ScenarioError(_DAMAGED) from error
    if data.startswith(BINARY_DXF):
        require(len(document.entitydb), limits.ENTITIES, "entities in the drawing", SIMPLIFY)
    flattener = Flattener(document)
    layers = flattener.layers(space)
    notes = ["The file was damaged and has been repaired. Check that nothing is missing."] * repaired
    notes += flattener.notes()
    if not layers:
        advice = "Export the floor plan itself as 2D lines, or use a PDF or a picture of it."
        raise ScenarioError(" ".join(["The drawing's model space holds no lines.", *flattener.notes(), advice]))
    # ezdxf makes up a header, in metres, for a file that has none.
    return Drawing(layers, code if b"$INSUNITS" in data else 0, tuple(notes))


def _document(data: bytes) -> tuple[Any, bool]:
    """The ezdxf document, and whether it had to be repaired."""
    from ezdxf import document, filemanagement, recover
    from ezdxf.lldxf.tagger import binary_tags_loader

    if data.startswith(BINARY_DXF):
        return document.Drawing.load(binary_tags_loader(data)), False

    def text(encoding: str) -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(data), encoding, errors="replace")

    try:
        return filemanagement.read(text(filemanagement.dxf_stream_info(text("utf-8")).encoding)), False
    except MemoryError:
        raise
    except Exception:
        if not _WHOLE_ENTITIES.search(data):  # Half a floor is worse than none.
            raise
    return recover.read(io.BytesIO(data), errors="replace")[0], True
