"""A page of a PDF as lines and as a picture. PDFium is not thread-safe, so it runs only in the child process."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from PIL import Image, ImageFilter

from chargerplace.basics import checks
from chargerplace.basics.arrays import Bools
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.limits import IMAGE_BYTES, require, require_size
from chargerplace.drawings import limits
from chargerplace.drawings.capped import LimitError, capped
from chargerplace.drawings.drawing import Drawing, Layer, PdfPage
from chargerplace.drawings.kinds import require_kind
from chargerplace.files.images import LONGEST_SIDE, encoded
from chargerplace.scenario.drawing_units import UNIT_CODES
from chargerplace.scenario.ground import Field, FloorPlan

_POINT = 0.0254 / 72
"""A PDF's unit, in metres."""
_PAPER, _SCANNED_PAPER = 250, 215
"""The grey above which a pixel is blank."""
_MARGIN = 0.015
"""What is left of the margins, as a share of the longer side."""
_EDGE = 4
"""Pixels along the page's edge, where scanners and programs leave a line."""
_FEW_POINTS = 500
"""A stamp or a frame on a scan has fewer."""


def read_pdf(data: bytes, number: int = 1) -> Drawing:
    """A page with each style of path as a layer, in metres of paper from its lower left corner as it is shown.

    A page whose lines are past a limit comes as a picture alone, with a note.
    """
    require_kind(data, "pdf")
    try:
        return capped(parse, data, number)
    except LimitError as error:
        page = capped(_picture_alone, data, number)
        return Drawing((), UNIT_CODES["m"], (f"Its lines cannot be read. {error}",), on_paper=True, page=page)


def why_traced(drawing: Drawing) -> str:
    """Why no walls can be taken from this page, or "" if they can."""
    if drawing.page and drawing.page.scanned:
        return "This page is a scan: it holds a picture, and no lines to take walls from."
    if all(layer.hidden for layer in drawing.layers):
        return " ".join(drawing.notes) or "This page has no lines to take walls from."
    return ""


def count_pages(data: bytes) -> int:
    require_kind(data, "pdf")
    return capped(_count, data)


def parse(data: bytes, number: int = 1) -> Drawing:
    """`read_pdf` in this process, with no cap on time or memory."""
    from chargerplace.drawings.pdf_objects import marks_of, picture_area, texts_of
    from chargerplace.drawings.pdf_styles import layers_of

    with _opened(data) as document:
        page = _page(document, number)
        width, height = page.get_size()
        grey, pictured = _rendered(page, Field(width, height)).convert("L"), picture_area(page)
        layers: tuple[Layer, ...] = ()
        notes: tuple[str, ...] = ()
        try:
            ink = np.asarray(grey.filter(ImageFilter.MinFilter(3))) < _PAPER
            layers = layers_of(marks_of(page), (width, height), ink)
        except ScenarioError as error:  # The page can still be traced.
            notes = (str(error),)
        frame = _inked(np.asarray(grey) < (_SCANNED_PAPER if pictured else _PAPER), width, height)
        picture = FloorPlan(_png(_rendered(page, frame)), frame)
        scanned = pictured > frame.width * frame.height / 4 and sum(len(one.points) for one in layers) < _FEW_POINTS
        about = PdfPage(number, len(document), (width * _POINT, height * _POINT), picture, scanned)
        return Drawing(layers, UNIT_CODES["m"], notes, texts_of(page), on_paper=True, page=about).enlarged(_POINT)


@contextmanager
def _opened(data: bytes) -> Iterator[Any]:
    import pypdfium2 as pdfium

    try:
        with pdfium.PdfDocument(data) as document:
            require(len(document), limits.PAGES, "pages", "Save the page with the floor plan as a PDF of its own.")
            document.init_forms()  # Or form fields would stay blank.
            yield document
    except pdfium.PdfiumError as error:
        if error.err_code in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY):
            raise ScenarioError(
                "The PDF is protected by a password. Open it in a PDF viewer, and save or print a copy without one."
            ) from None
        raise ScenarioError("The PDF is damaged or cut short. Export it again, or use a picture of the page.") from None


def _count(data: bytes) -> int:
    with _opened(data) as document:
        return len(document)


def _page(document: Any, number: int) -> Any:
    from pypdfium2 import raw

    page = document[checks.whole(number, "The page", 1, len(document)) - 1]
    sizes = (picture.get_px_size() for picture in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]))
    pixels = sum(columns * rows for columns, rows in sizes)
    require(pixels, limits.PAGE_PIXELS, "pixels in the page's pictures", "Scan or export it at a lower resolution.")
    return page


def _picture_alone(data: bytes, number: int) -> PdfPage:
    with _opened(data) as document:
        page = _page(document, number)
        width, height = page.get_size()
        image, size = _png(_rendered(page, Field(width, height))), (width * _POINT, height * _POINT)
        return PdfPage(number, len(document), size, FloorPlan(image, Field(*size)), scanned=False)


def _rendered(page: Any, part: Field) -> Image.Image:
    width, height = page.get_size()
    left, bottom, right, top = part.bounds
    margins = left, bottom, max(0, width - right), max(0, height - top)
    # The size in pixels is rounded up, so the scale stays a hair below the exact one.
    bitmap = page.render(scale=(LONGEST_SIDE - 1e-6) / part.side, crop=margins)
    return bitmap.to_pil().convert("RGB")


def _inked(ink: Bools, width: float, height: float) -> Field:
    """The part of the page that has ink on it, with a narrow margin."""
    inner = np.pad(ink[_EDGE:-_EDGE, _EDGE:-_EDGE], _EDGE)
    rows, columns = (np.flatnonzero(inner.any(axis=axis)) for axis in (1, 0))
    if not len(rows):
        return Field(width, height)
    corners = np.array([(columns[0], len(ink) - 1 - rows[-1]), (columns[-1] + 1, len(ink) - rows[0])])
    corners = corners * (width / ink.shape[1])
    margin = _MARGIN * np.ptp(corners, axis=0).max()
    return Field.spanning(np.clip(corners + np.array([[-margin], [margin]]), 0, (width, height)))


def _png(picture: Image.Image) -> bytes:
    data = encoded(picture, "PNG")
    if len(data) > IMAGE_BYTES:  # A photograph may not compress, but always fits with a palette.
        data = encoded(picture.quantize(), "PNG")
    require_size(len(data), IMAGE_BYTES, "The page's picture")
    return data
