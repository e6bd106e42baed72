"""How many new plans a second a real browser shows during a drag, and how closely the point follows the pointer."""

import math
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page

from benchmarks.measure import Row, Skipped
from chargerplace.files import links
from chargerplace.files.samples import sample
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from tools.browser import chromium, find_chromium, pixel, server, settle

_SECONDS, _MOVES_A_SECOND = 8.0, 60
_TARGETS = {"tca": 8, "best": 5}

# Counts the frames that show another figure than the frame before, and times each move to the end of its frame.
_COUNTER = """() => {
    const drawn = () => [...document.querySelectorAll('.cp-field .scatterlayer .point')]
        .map((point) => point.getAttribute('transform')).join();
    let last = drawn();
    window.counted = { plans: 0, lags: [] };
    const frame = () => {
        if (last !== (last = drawn())) window.counted.plans += 1;
        requestAnimationFrame(frame);
    };
    requestAnimationFrame(frame);
    window.addEventListener("pointermove", (event) => requestAnimationFrame(
        () => setTimeout(() => window.counted.lags.push(performance.now() - event.timeStamp))));
}"""


def _dragged(page: Page, start: tuple[float, float]) -> tuple[float, float]:
    """Round and round. Gives the plans a second, and the median lag of the point in ms."""
    x, y = pixel(page, *start)
    page.mouse.move(x, y)
    page.mouse.down()
    page.evaluate(_COUNTER)
    began = time.perf_counter()
    while (taken := time.perf_counter() - began) < _SECONDS:
        page.mouse.move(x + 90 * math.sin(2 * taken), y + 90 * (1 - math.cos(2 * taken)))
        time.sleep(max(0.0, began + taken + 1 / _MOVES_A_SECOND - time.perf_counter()))
    counted = page.evaluate("window.counted")
    page.mouse.up()
    return counted["plans"] / taken, sorted(counted["lags"])[len(counted["lags"]) // 2]


def run() -> Iterator[Row]:
    if not find_chromium():
        raise Skipped("no Chromium was found")
    scenario = sample("paper-large").document.scenario
    x, y = min(scenario.devices.xy.tolist(), key=lambda xy: math.dist(xy, (500, 650)))
    with tempfile.TemporaryDirectory() as state, server(Path(state)) as app, chromium() as browser:
        for algorithm, least in _TARGETS.items():
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.goto(f"{app}/?scenario={links.pack(Document(scenario, Settings(algorithm)))}")
            settle(page)
            page.wait_for_timeout(10_000)  # The server compiles its inner loops after the first page.
            rate, lag = _dragged(page, (x, y))
            measured = f"{rate:.1f} plans a second; the point is {lag:.0f} ms behind the pointer"
            yield Row(f"Dragging a device, paper-large, `{algorithm}`", measured, f"{least} a second", rate >= least)
            page.close()
