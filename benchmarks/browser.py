"""From a click to the redrawn plan in a real browser, beside the round trip of an empty Streamlit app."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page

from benchmarks.measure import Row, Skipped
from chargerplace.files import links
from chargerplace.files.samples import sample
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from tools.browser import chromium, find_chromium, pixel, server, settle, streamlit_run

_CLICKS, _WARM_UP = 40, 5

# Times from the release of the mouse button to the end of the first frame in which each condition holds.
_STOPWATCH = """(conditions) => {
    const tests = conditions.map((source) => new Function(`return ${source}`));
    const before = tests.map((test) => test());
    window.timing = new Promise((resolve) => window.addEventListener("pointerup", (event) => {
        const times = tests.map(() => null);
        const painted = (k) => { const channel = new MessageChannel();
            channel.port1.onmessage = () => { times[k] = performance.now() - event.timeStamp;
                if (times.every((time) => time > 0)) resolve(times); };
            channel.port2.postMessage(0); };
        const frame = () => {
            tests.forEach((test, k) => {
                if (times[k] === null && test() !== before[k]) { times[k] = 0; painted(k); }
            });
            if (times.includes(null)) requestAnimationFrame(frame);
        };
        requestAnimationFrame(frame);
    }, { once: true, capture: true }));
}"""
_DRAWN = "document.querySelectorAll('.cp-field .scatterlayer .point').length"
_SHOWN = f"{_DRAWN} + document.querySelectorAll('.cp-pending').length"
_NUMBERS = "document.querySelector('.cp-facts').textContent"
_RUNS = "document.querySelector('[data-testid=stText]').textContent"


def _click(page: Page, at: tuple[float, float], conditions: list[str]) -> list[float]:
    page.bring_to_front()
    page.mouse.move(*at)
    page.wait_for_timeout(300)
    page.evaluate(_STOPWATCH, conditions)
    page.mouse.click(*at)
    times: list[float] = page.evaluate("window.timing")
    page.wait_for_timeout(600)
    return times


def run() -> Iterator[Row]:
    if not find_chromium():
        raise Skipped("no Chromium was found")
    link = links.pack(Document(sample("paper-large").document.scenario, Settings("tca")))
    with (
        tempfile.TemporaryDirectory() as state,
        server(Path(state)) as app,
        server(Path(state), streamlit_run("benchmarks/empty_app.py", "--runner.postScriptGC=true")) as stock,
        server(Path(state), streamlit_run("benchmarks/empty_app.py")) as tuned,
        chromium() as browser,
    ):
        ours, *empties = (browser.new_page(viewport={"width": 1366, "height": 768}) for _ in range(3))
        for page, address in zip((ours, *empties), (f"{app}/?scenario={link}", stock, tuned), strict=True):
            page.goto(address)
        settle(ours)
        ours.get_by_role("button", name="Device", exact=True).click()
        ours.wait_for_timeout(10_000)  # The server compiles its inner loops after the first page.
        box = empties[0].get_by_role("button", name="Click").bounding_box()
        assert box is not None
        rounds = []
        for k in range(_WARM_UP + _CLICKS):
            times = _click(ours, pixel(ours, 50 + 20 * k, 100 + 170 * (k % 5)), [_SHOWN, _DRAWN, _NUMBERS])
            trips = (_click(page, (box["x"] + 10, box["y"] + 10), [_RUNS])[0] for page in empties)
            rounds.append((times[0], max(times), *trips))
    at_once, plan, *bases = map(statistics.median, zip(*rounds[_WARM_UP:], strict=True))
    yield Row(
        "Click to its point on screen", f"{at_once:.0f} ms", "at once: before any round trip", at_once < min(bases)
    )
    for base, settings in zip(bases, ("Streamlit's default settings", "our settings"), strict=True):
        measured = f"{plan:.0f} ms, {plan / base:.2f} × its {base:.0f} ms"
        yield Row(f"Click to new plan, beside an empty app with {settings}", measured, "2 ×", plan <= 2 * base)
