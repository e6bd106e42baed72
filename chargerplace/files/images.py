"""Floor plan pictures."""

import base64
import io
import warnings
from functools import lru_cache

import numpy as np
from PIL import Image, ImageOps

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError
from chargerplace.scenario.ground import FloorPlan

LONGEST_SIDE = 2400
"""An uploaded picture is reduced to this many pixels, which keeps scenario files and reports small."""
_LEAST_TURNED_SIDE = 1200
"""Turning rounds the box up to whole pixels, which must not show."""
_BIT_DEPTH_AT = 24
"""The byte of a PNG's header that gives the bits of a channel."""


def encoded(image: Image.Image, kind: str, **options: int) -> bytes:
    output = io.BytesIO()
    image.save(output, kind, **options)
    return output.getvalue()


def prepared(data: bytes) -> tuple[bytes, float]:
    """An uploaded picture upright, reduced and without its metadata, and its width divided by its height."""
    original = _opened(data)
    image = _eight_bit(original, data).convert("RGB" if original.format != "PNG" else "RGBA")
    image.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    image.info.clear()
    reduced = encoded(image, "PNG" if original.format == "PNG" else "JPEG", quality=88)
    limits.require_size(len(reduced), limits.IMAGE_BYTES, "The floor plan")
    return reduced, image.width / image.height


def _eight_bit(original: Image.Image, data: bytes) -> Image.Image:
    """Upright, with 8 bits a channel. Pillow would clip 16-bit greys to white, and miss a 16-bit transparent colour."""
    image = ImageOps.exif_transpose(original)
    clear = image.info.get("transparency")
    if image.mode.startswith("I"):
        greys = np.asarray(image)
        image = Image.fromarray((greys >> 8).astype(np.uint8))
        if clear is not None:
            image.putalpha(Image.fromarray(greys != clear).convert("L"))
    elif isinstance(clear, tuple) and data[_BIT_DEPTH_AT] == 16:
        image.info["transparency"] = tuple(channel >> 8 for channel in clear)
    return image


def upright(plan: FloorPlan) -> tuple[bytes, str]:
    """The picture with its turn drawn in, and its media type. Plotly cannot turn one. It fills the box around it."""
    if not plan.turn_deg:
        return plan.image, plan.media_type
    return _turned(plan.image, round(plan.frame.width / plan.frame.height, 6), plan.turn_deg), "image/webp"


@lru_cache(maxsize=8)
def _turned(data: bytes, aspect: float, turn_deg: float) -> bytes:
    image = _eight_bit(_opened(data), data).convert("RGBA")
    side = min(max(*image.size, _LEAST_TURNED_SIDE), LONGEST_SIDE)
    size = (side, max(1, round(side / aspect))) if aspect > 1 else (max(1, round(side * aspect)), side)
    turned = image.resize(size).rotate(turn_deg, Image.Resampling.BILINEAR, expand=True)
    return encoded(turned, "WEBP", quality=85, method=0)


def to_data_uri(image: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(image).decode()}"


def from_data_uri(uri: object) -> bytes:
    """The checked picture in a data URI. Any other address is refused, so that opening a file fetches nothing."""
    head, _, body = str(uri).partition(",")
    if head not in ("data:image/png;base64", "data:image/jpeg;base64"):
        raise ScenarioError("The floor plan's image must be a PNG or JPEG in a base64 data URI.")
    try:
        data = base64.b64decode(body, validate=True)
    except ValueError:
        raise ScenarioError("The floor plan's image is not valid base64.") from None
    _opened(data)
    return data


def _opened(data: bytes) -> Image.Image:
    limits.require_size(len(data), limits.IMAGE_BYTES, "The floor plan")
    too_large = ScenarioError(f"The floor plan has more than the limit of {limits.IMAGE_PIXELS:,} pixels.")
    try:
        with warnings.catch_warnings(action="ignore"):
            image = Image.open(io.BytesIO(data), formats=["PNG", "JPEG"])
        if image.width * image.height <= limits.IMAGE_PIXELS:
            image.load()
            return image
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, ValueError):
        raise ScenarioError("The floor plan is not a whole PNG or JPEG picture.") from None
    raise too_large
