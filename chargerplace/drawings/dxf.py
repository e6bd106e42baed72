"""Reads a DXF file."""

import io
import re
from dataclasses import replace
from typing import Any

from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.limits import require
from chargerplace.drawings import limits
from chargerplace.drawings.capped import SIMPLIFY, capped
from chargerplace.drawings.drawing import Drawing
from chargerplace.drawings.dxf_text import code_page_of, mended
from chargerplace.drawings.kinds import BINARY_DXF, require_kind

_RECORD = re.compile(rb"\n[ \t]*0\r?\n(?:3D)?[A-Z]")
_WHOLE_ENTITIES = re.compile(rb"\n\s*ENTITIES\s.*?\n\s*(?:ENDSEC|EOF)\b", re.DOTALL)
_DAMAGED = "The DXF file is damaged or cut short. Open it in a CAD program and save it again, or ask for a new copy."


def read_dxf(data: bytes, encoding: str | None = None) -> Drawing:
    """A text or binary DXF, read under the caps on time and memory. `encoding` is the code page to try first."""
    require_kind(data, "dxf")
    return capped(parse, data, encoding)


def parse(data: bytes, encoding: str | None = None) -> Drawing:
    """`read_dxf` in this process, with no cap on time or memory."""
    from chargerplace.drawings.entities import Flattener

    if not data.startswith(BINARY_DXF):
        data = data.removeprefix(b"\xef\xbb\xbf").lstrip()
        data = data if b"\n" in data else data.replace(b"\r", b"\n")
        require(sum(1 for _ in _RECORD.finditer(data)), limits.ENTITIES, "entities in the drawing", SIMPLIFY)
    notes: list[str] = []
    try:
        document = _document(data, encoding, notes)
        model, code = document.modelspace(), int(document.header.get("$INSUNITS", 0))
        papers = sorted((layout for layout in document.layouts if layout.is_any_paperspace), key=len)
    except (MemoryError, ScenarioError):
        raise
    except Exception as error:  # A parser fed with damaged bytes fails in any way.
        raise ScenarioError(_DAMAGED) from error
    if data.startswith(BINARY_DXF):
        require(len(document.entitydb), limits.ENTITIES, "entities in the drawing", SIMPLIFY)
    # ezdxf makes up a header, in metres, for a file that has none.
    code = code if b"$INSUNITS" in data else 0

    def flattened(space: Any) -> Drawing:
        flattener = Flattener(document)
        layers, texts = flattener.flattened(space)
        return Drawing(layers, code, (*notes, *flattener.notes()), texts, on_paper=space is not model)

    drawing = flattened(model)
    if papers and not drawing.likely_walls():
        paper = flattened(papers[-1])
        if paper.likely_walls() or (paper.layers and not drawing.layers):
            where = f"The plan was taken from paper space, from the layout {quoted(papers[-1].name)}. Check its size."
            drawing = replace(paper, notes=(where, *drawing.notes, *(n for n in paper.notes if n not in drawing.notes)))
    if not drawing.layers:
        advice = "Export the floor plan itself as 2D lines, or use a PDF or a picture of it."
        raise ScenarioError(" ".join(["The drawing holds no lines.", *drawing.notes, advice]))
    return drawing


def _document(data: bytes, encoding: str | None, notes: list[str]) -> Any:
    """The ezdxf document. Whatever had to be guessed or repaired is added to `notes`."""
    from ezdxf import document, filemanagement, recover
    from ezdxf.lldxf.tagger import binary_tags_loader

    if data.startswith(BINARY_DXF):
        return document.Drawing.load(binary_tags_loader(data))

    def text(code_page: str) -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(data), code_page, errors="replace")

    data = mended(data, notes)
    try:
        stated = filemanagement.dxf_stream_info(text("utf-8")).encoding
        return filemanagement.read(text(code_page_of(data, stated, encoding, notes)))
    except (MemoryError, ScenarioError):
        raise
    except Exception:
        if not _WHOLE_ENTITIES.search(data):  # Half a floor is worse than none.
            raise
    notes.append("The file was damaged and has been repaired. Check that nothing is missing.")
    return recover.read(io.BytesIO(data), errors="replace")[0]
