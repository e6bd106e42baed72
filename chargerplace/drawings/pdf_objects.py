"""The paths, pictures and text of a page, through PDFium's raw interface.

Everything is in points from the page's lower left corner, as a viewer shows it.
"""

import ctypes
import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any

import numpy as np
import shapely
from pypdfium2 import PdfMatrix, raw

from chargerplace.basics import checks
from chargerplace.basics.arrays import Floats
from chargerplace.basics.limits import require
from chargerplace.drawings import limits
from chargerplace.drawings.drawing import Text
from chargerplace.drawings.pdf_styles import Clips, Colour, Mark, Style, enclosed_by

Segments = tuple[tuple[int, float, float, bool], ...]
"""The type of each point of a path, its x and y, and whether the path closes there."""

_ADVICE = "Export only the floor plan, without hatching and furniture."
_STEPS = np.linspace(0, 1, 9)[1:, None]
_BEZIER = np.hstack([math.comb(3, k) * _STEPS**k * (1 - _STEPS) ** (3 - k) for k in range(4)])
"""The weights of a curve's four control points, at the ends of its straight pieces."""


def marks_of(page: Any) -> list[Mark]:
    """The painted paths, in the order of painting."""
    marks, points = list[Mark](), 0
    for item, matrix, clips in _objects(page, raw.FPDF_PAGEOBJ_PATH):
        fill_mode, stroked = ctypes.c_int(), ctypes.c_int()
        raw.FPDFPath_GetDrawMode(item, fill_mode, stroked)
        fill = _colour(raw.FPDFPageObj_GetFillColor, item) if fill_mode.value else None
        stroke = _colour(raw.FPDFPageObj_GetStrokeColor, item) if stroked.value else None
        if not (fill or stroke):
            continue
        count = raw.FPDFPath_CountSegments(item)
        points += count
        require(len(marks) + 1, limits.ENTITIES, "paths on the page", _ADVICE)
        require(points, limits.POINTS, "points on the page", _ADVICE)
        paths = _paths(_segments(raw.FPDFPath_GetPathSegment(item, k) for k in range(count)), matrix.get())
        width = ctypes.c_float()
        raw.FPDFPageObj_GetStrokeWidth(item, width)
        pen = float(f"{width.value * _stretch(matrix):.3g}") if stroke else 0.0
        style = Style(fill, stroke, pen, bool(stroke and raw.FPDFPageObj_GetDashCount(item) > 0))
        opaque = not raw.FPDFPageObj_HasTransparency(item)
        if paths:
            marks.append(Mark(style, paths, fill_mode.value == raw.FPDF_FILLMODE_ALTERNATE, opaque, clips))
    return marks


def picture_area(page: Any) -> float:
    return sum(_stretch(matrix) ** 2 for _, matrix, _ in _objects(page, raw.FPDF_PAGEOBJ_IMAGE))


def texts_of(page: Any) -> tuple[Text, ...]:
    """Characters that follow each other closely are one line of text."""
    text_page, shown = page.get_textpage(), _shown(page)
    lines: list[list[Text]] = []
    space, matrix = "", raw.FS_MATRIX()
    for k in range(min(text_page.count_chars(), 20 * limits.TEXTS)):
        code = raw.FPDFText_GetUnicode(text_page, k)
        letter = chr(code) if code < 0x110000 else " "
        if letter.isspace() or not letter.isprintable():
            space = "\n" if letter in "\r\n" or space == "\n" else " "
            continue
        left, bottom, right, top = text_page.get_charbox(k, loose=True)
        raw.FPDFText_GetMatrix(text_page, k, matrix)
        size = raw.FPDFText_GetFontSize(text_page, k) * _stretch(PdfMatrix.from_raw(matrix))
        x, y = shown.on_point((left + right) / 2, (bottom + top) / 2)
        last = lines[-1][-1] if lines else None
        if not last or space == "\n" or math.dist((x, y), (last.x, last.y)) > 2 * size:
            lines.append([])
        lines[-1].append(Text(space + letter, x, y, size))
        space = ""
    texts = []
    for line in lines[: limits.TEXTS]:
        words = checks.printable("".join(one.words for one in line).strip())
        texts.append(Text(words, (line[0].x + line[-1].x) / 2, (line[0].y + line[-1].y) / 2, line[0].height))
    return tuple(text for text in texts if np.isfinite(text[1:]).all())


def _shown(page: Any) -> PdfMatrix:
    """From the page's own coordinates to those of the page as it is cropped and turned."""
    turned = PdfMatrix().rotate(page.get_rotation())
    left, bottom, _, _ = turned.on_rect(*page.get_bbox())
    return turned.translate(-left, -bottom)


def _objects(page: Any, wanted: int) -> Iterator[tuple[Any, PdfMatrix, Clips]]:
    """The objects of one type, also those in forms, each with its matrix and the areas that it is clipped to."""

    def within(items: Iterator[Any], outer: PdfMatrix, clips: Clips) -> Iterator[tuple[Any, PdfMatrix, Clips]]:
        for item in items:
            if (kind := raw.FPDFPageObj_GetType(item)) in (wanted, raw.FPDF_PAGEOBJ_FORM):
                own = raw.FS_MATRIX()
                raw.FPDFPageObj_GetMatrix(item, own)
                matrix, clipped = PdfMatrix.from_raw(own).multiply(outer), (*clips, *_clips(item, outer))
                if kind == wanted:
                    yield item, matrix, clipped
                else:
                    inner = (raw.FPDFFormObj_GetObject(item, k) for k in range(raw.FPDFFormObj_CountObjects(item)))
                    yield from within(inner, matrix, clipped)

    top = (raw.FPDFPage_GetObject(page, k) for k in range(raw.FPDFPage_CountObjects(page)))
    return within(top, _shown(page), (shapely.box(0, 0, *page.get_size()),))


def _clips(item: Any, outer: PdfMatrix) -> Iterator[shapely.Geometry]:
    clip = raw.FPDFPageObj_GetClipPath(item)
    for path in range(raw.FPDFClipPath_CountPaths(clip) if clip else 0):
        count = raw.FPDFClipPath_CountPathSegments(clip, path)
        yield _clip_area(_segments(raw.FPDFClipPath_GetPathSegment(clip, path, k) for k in range(count)), outer.get())


@lru_cache(maxsize=64)
def _clip_area(segments: Segments, matrix: tuple[float, ...]) -> shapely.Geometry:
    """PDFium does not tell a clip's fill rule. Holes are meant as holes under either."""
    area = enclosed_by(_paths(segments, matrix), even_odd=True)
    shapely.prepare(area)
    return area


def _segments(handles: Iterator[Any]) -> Segments:
    x, y, found = ctypes.c_float(), ctypes.c_float(), []
    for one in handles:
        raw.FPDFPathSegment_GetPoint(one, x, y)
        found.append((raw.FPDFPathSegment_GetType(one), x.value, y.value, raw.FPDFPathSegment_GetClose(one)))
    return tuple(found)


def _paths(segments: Segments, matrix: tuple[float, ...]) -> list[Floats]:
    """The subpaths, with their curves made of straight pieces."""
    paths: list[list[Any]] = []
    controls: list[tuple[float, float]] = []
    for kind, x, y, closes in segments:
        if kind == raw.FPDF_SEGMENT_MOVETO or not paths:
            paths.append([(x, y)])
        elif kind == raw.FPDF_SEGMENT_LINETO:
            paths[-1].append((x, y))
        elif len(controls := [*controls, (x, y)]) == 3:
            paths[-1] += (_BEZIER @ [paths[-1][-1], *controls]).tolist()
            controls = []
        if closes and tuple(paths[-1][-1]) != paths[-1][0]:
            paths[-1].append(paths[-1][0])
    placed = (np.array(path) @ [matrix[:2], matrix[2:4]] + matrix[4:] for path in paths if len(path) > 1)
    return [path for path in placed if np.isfinite(path).all()]


def _colour(read: Callable[..., int], item: Any) -> Colour | None:
    """As it looks on white paper, or None if it is clear. A pattern, which has no one colour, counts as grey."""
    red, green, blue, alpha = (ctypes.c_uint() for _ in range(4))
    if not read(item, red, green, blue, alpha):
        return 128, 128, 128
    r, g, b = (round(255 - (255 - one.value) * alpha.value / 255) for one in (red, green, blue))
    return (r, g, b) if alpha.value else None


def _stretch(matrix: PdfMatrix) -> float:
    return math.sqrt(abs(matrix.a * matrix.d - matrix.b * matrix.c))
