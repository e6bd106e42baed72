"""A real server and a real Chromium, for the browser tests, the benchmark and the README's screenshot."""

import os
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

from chargerplace.basics.locations import APP_FOLDER
from chargerplace.ui.core.autosave import STATE_VARIABLE

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
PIXEL_OF = """([x, y, within]) => {
    const graph = document.querySelector(`${within} .cp-graph`);
    const box = graph.querySelector('.nsewdrag').getBoundingClientRect();
    const share = (value, [low, high]) => (value - low) / (high - low);
    return [box.left + box.width * share(x, graph.layout.xaxis.range),
            box.bottom - box.height * share(y, graph.layout.yaxis.range)];
}"""
"""Where a point of a figure is on the screen, from the plot area's box and the axes' public ranges."""


def find_chromium() -> str | None:
    names = (os.environ.get("CHARGERPLACE_CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, names)), None)


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)
        try:
            yield browser
        finally:
            browser.close()


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def server(state: Path, command: Sequence[str] = (), port: int = 0, folder: Path = APP_FOLDER) -> Iterator[str]:
    """Run the app, or another command that ends in a port flag, and give its address. It saves its work in `state`."""
    port = port or free_port()
    command = command or streamlit_run("app.py")
    state.mkdir(parents=True, exist_ok=True)
    with (state / "server.log").open("ab") as log:
        environment = {**os.environ, STATE_VARIABLE: str(state)}
        process = subprocess.Popen([*command, str(port)], cwd=folder, env=environment, stdout=log, stderr=log)
    try:
        deadline = time.monotonic() + 90
        while not _is_listening(port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"The server did not start:\n{(state / 'server.log').read_text()}")
            time.sleep(0.1)
        yield f"http://localhost:{port}"
    finally:
        process.terminate()
        try:
            process.wait(15)
        except subprocess.TimeoutExpired:
            process.kill()


def streamlit_run(script: str, *options: str) -> list[str]:
    flags = [*options, "--server.headless=true", "--server.fileWatcherType=none", "--server.port"]
    return [sys.executable, "-m", "streamlit", "run", script, *flags]


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def settle(page: Page) -> None:
    """Wait until the script has ended, every gesture is answered, and nothing scrolls, unfolds or works for a time.

    A busy server may take long to say that it has started, so the page is not idle after a message either, until the
    first answer. That wait has an end, since a request for a fragment that has gone gets none.
    """
    page.wait_for_function(
        """() => {
            if (window.askedAt === undefined) {
                window.askedAt = 0;
                const send = WebSocket.prototype.send;
                WebSocket.prototype.send = function (message) {
                    window.askedAt = Date.now();
                    this.addEventListener("message", () => (window.askedAt = 0), { once: true });
                    send.call(this, message);
                };
            }
            const lastTop = window.pageTop;
            window.pageTop = document.querySelector('.cp-brand')?.getBoundingClientRect().top;
            const idle = Date.now() - window.askedAt > 5000 && window.pageTop === lastTop
                && document.querySelector('[data-test-script-state="notRunning"] .cp-brand')
                && !document.querySelector('[data-testid="stProgress"], [data-testid="stSkeleton"]')
                && ![...document.querySelectorAll('details')].some((panel) => panel.getAnimations().length)
                && !document.querySelector('.cp-field:not([data-settled="true"])')
                && !document.querySelector(
                    '[data-testid^="stBidiComponent"]:not(:has(.cp-slider, .cp-plot, .cp-unseen))');
            window.idlePolls = idle ? (window.idlePolls ?? 0) + 1 : 0;
            return window.idlePolls > 7 && !(window.idlePolls = 0);
        }""",
        polling=40,
        timeout=60_000,
    )


def pixel(page: Page, x: float, y: float, within: str = ".cp-field") -> tuple[float, float]:
    left, top = page.evaluate(PIXEL_OF, [x, y, within])
    return left, top
