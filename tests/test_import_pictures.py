"""A floor plan looks the same in whichever mode it was saved."""

import io
import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from chargerplace.files import images

DARK, LIGHT, FULL = 0x2020, 0xC0C0, 0xFFFF


def deep_png(colour_type, pixels, clear=()):
    """One row at 16 bits a channel, which Pillow can write only for greys."""

    def chunk(name, body):
        return struct.pack(">I", len(body)) + name + body + struct.pack(">I", zlib.crc32(name + body))

    header = chunk(b"IHDR", struct.pack(">IIBBBBB", len(pixels), 1, 16, colour_type, 0, 0, 0))
    key = chunk(b"tRNS", np.array(clear, ">u2").tobytes()) if clear else b""
    data = chunk(b"IDAT", zlib.compress(b"\0" + np.array(pixels, ">u2").tobytes()))
    return b"\x89PNG\r\n\x1a\n" + header + key + data + chunk(b"IEND", b"")


def saved(mode, kind, **options):
    output, greys = io.BytesIO(), Image.fromarray(np.array([[0x20, 0xC0]], np.uint8))
    greys.convert(mode).save(output, kind, **options)
    return output.getvalue()


PICTURES = {
    "16-bit grey": (deep_png(0, [DARK, LIGHT]), 255),
    "16-bit grey, one clear": (deep_png(0, [DARK, LIGHT], [LIGHT]), 0),
    "16-bit grey and alpha": (deep_png(4, [(DARK, FULL), (LIGHT, 0)]), 0),
    "16-bit colour": (deep_png(2, [[DARK] * 3, [LIGHT] * 3]), 255),
    "16-bit colour, one clear": (deep_png(2, [[DARK] * 3, [0xC001] * 3], [0xC001] * 3), 0),
    "16-bit colour and alpha": (deep_png(6, [[DARK] * 3 + [FULL], [LIGHT] * 3 + [0]]), 0),
    "palette, one clear": (saved("P", "PNG", transparency=0xC0), 0),
    "CMYK": (saved("CMYK", "JPEG", quality=100), 255),
}


@pytest.mark.parametrize("name", PICTURES)
def test_greys_and_transparency_survive(name):
    content, alpha = PICTURES[name]
    pixels = np.asarray(Image.open(io.BytesIO(images.prepared(content)[0])).convert("RGBA"))[0]
    assert pixels == pytest.approx(np.array([[0x20] * 3 + [255], [0xC0] * 3 + [alpha]]), abs=8)
