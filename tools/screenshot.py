"""Write the README's picture and its animation. Run it from the project's root: python -m tools.screenshot"""

import io
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw
from playwright.sync_api import Page

from tools.browser import chromium, pixel, server, settle

_WAY = [(31.8, 7.6), (36, 11), (46.5, 24.5), (33, 24), (31.8, 7.6)]
_LEFT, _TOP = 280, 55


def _frame(page: Page, pointer: tuple[float, float]) -> Image.Image:
    """The field and the answer. A screenshot has no pointer, so one is drawn."""
    image = Image.open(io.BytesIO(page.screenshot(clip={"x": _LEFT, "y": _TOP, "width": 1080, "height": 660})))
    arrow = np.array([(0, 0), (0, 22), (6, 17), (15, 16)]) + pointer - (_LEFT, _TOP)
    ImageDraw.Draw(image).polygon(arrow.ravel().tolist(), "black", "white")
    return image.convert("RGB").resize((810, 495), Image.Resampling.LANCZOS)


def _drag(page: Page) -> list[Image.Image]:
    corners, frames = np.array([pixel(page, *place) for place in _WAY]), []
    page.mouse.move(*corners[0])
    page.mouse.down()
    for x, y in np.linspace(corners[:-1], corners[1:], 7, endpoint=False, axis=1).reshape(-1, 2):
        page.mouse.move(x, y)
        page.wait_for_timeout(500)
        frames.append(_frame(page, (x, y)))
    return frames


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as state, server(Path(state)) as address, chromium() as browser:
        tab = browser.new_page(viewport={"width": 1366, "height": 768})
        tab.goto(address)
        settle(tab)
        tab.screenshot(path="docs/planner.png")
        for name in ("Open", "what to buy"):
            tab.get_by_role("button", name=name).first.click()
            settle(tab)
        frames = _drag(tab)
    # Unlike a median cut, this method keeps the colours of a few small dots.
    palette = Image.fromarray(np.vstack([np.asarray(frame) for frame in frames])).quantize(
        192, Image.Quantize.MAXCOVERAGE
    )
    first, *later = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save("docs/drag.gif", save_all=True, append_images=later, duration=220, loop=0, optimize=True)
