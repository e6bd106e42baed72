"""A page of a PDF as a picture. PDFium is not thread-safe, so it runs only in the child process."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from chargerplace.basics import checks
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.limits import IMAGE_BYTES, require, require_size
from chargerplace.drawings import limits
from chargerplace.drawings.capped import capped
from chargerplace.drawings.kinds import require_kind
from chargerplace.files.images import LONGEST_SIDE


@dataclass(frozen=True)
class Page:
    """A page as a viewer shows it: cropped and turned."""

    image: bytes
    """A PNG."""
    aspect: float
    """The page's width divided by its height."""
    pages: int
    """How many pages the file has."""


def read_page(data: bytes, number: int = 1, *, side: int = LONGEST_SIDE) -> Page:
    """The page of this number, counted from 1, with `side` pixels along its longer side."""
    require_kind(data, "pdf")
    number = checks.whole(number, "The page", 1, limits.PAGES)
    return capped(_render, data, number, checks.whole(side, "The picture's side", 16, LONGEST_SIDE))


@contextmanager
def _opened(data: bytes) -> Iterator[Any]:
    import pypdfium2 as pdfium

    try:
        with pdfium.PdfDocument(data) as document:
            require(len(document), limits.PAGES, "pages", "Save the page with the floor plan as a PDF of its own.")
            yield document
    except pdfium.PdfiumError as error:
        if error.err_code in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY):
            raise ScenarioError(
                "The PDF is protected by a password. Open it in a PDF viewer, and save or print a copy without one."
            ) from None
        raise ScenarioError("The PDF is damaged or cut short. Export it again, or use a picture of the page.") from None


def _render(data: bytes, number: int, side: int) -> Page:
    from pypdfium2 import raw

    with _opened(data) as document:
        page = document[checks.whole(number, "The page", 1, len(document)) - 1]
        sizes = (picture.get_px_size() for picture in page.get_objects([raw.FPDF_PAGEOBJ_IMAGE]))
        pixels = sum(columns * rows for columns, rows in sizes)
        require(pixels, limits.PAGE_PIXELS, "pixels in the page's pictures", "Scan or export it at a lower resolution.")
        width, height = page.get_size()
        # The size in pixels is rounded up, so the scale stays a hair below the exact one.
        picture = page.render(scale=(side - 1e-6) / max(width, height)).to_pil().convert("RGB")
        output = io.BytesIO()
        picture.save(output, "PNG")
        if output.tell() > IMAGE_BYTES:  # A photograph may not compress, but always fits with a palette.
            output = io.BytesIO()
            picture.quantize().save(output, "PNG")
        require_size(output.tell(), IMAGE_BYTES, "The page's picture")
        return Page(output.getvalue(), width / height, len(document))
