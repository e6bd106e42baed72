"""Firefox and WebKit as Debian packages them, behind one small interface. Playwright drives only its own builds."""

import os
import shutil
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from unittest.mock import patch

from tools.browser import free_port

Pixel = tuple[int, int]
PROGRAMS = {"firefox": ("firefox-esr",), "webkit": ("WebKitWebDriver", "Xvfb")}
_SIZE = (1366, 900)
_OFFLINE = {
    "network.dns.disabled": True,
    "network.captive-portal-service.enabled": False,
    "network.connectivity-service.enabled": False,
    "app.update.enabled": False,
    "app.normandy.enabled": False,
    "toolkit.telemetry.enabled": False,
    "datareporting.policy.dataSubmissionEnabled": False,
    "browser.safebrowsing.malware.enabled": False,
    "browser.safebrowsing.phishing.enabled": False,
    "browser.safebrowsing.downloads.enabled": False,
}


@dataclass(frozen=True)
class Driver:
    open: Callable[[str], object]
    run: Callable[[str], Any]
    """Runs the body of a function in the page."""
    stroke: Callable[[list[Pixel]], object]
    """Presses the mouse at the first pixel, moves through the others, and lets go."""


def is_installed(name: str) -> bool:
    return all(map(shutil.which, PROGRAMS[name]))


@contextmanager
def _running(command: list[str], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(command, stderr=subprocess.DEVNULL, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def firefox(folder: Path) -> Iterator[Driver]:
    from marionette_driver.marionette import Marionette

    port = free_port()
    settings = {**_OFFLINE, "marionette.port": port}
    (folder / "user.js").write_text("".join(f'user_pref("{k}", {str(v).lower()});\n' for k, v in settings.items()))
    command = ["firefox-esr", "--headless", "--marionette", "--no-remote", "--profile", str(folder)]
    environment = {**os.environ, "HOME": str(folder), "MOZ_DISABLE_NONLOCAL_CONNECTIONS": "1"}
    with _running(command, env=environment, stdout=subprocess.DEVNULL):
        client = Marionette("127.0.0.1", port=port)
        client.raise_for_port(timeout=120)
        client.start_session()
        client.set_window_rect(width=_SIZE[0], height=_SIZE[1])

        def stroke(pixels: list[Pixel]) -> None:
            mouse = client.actions.sequence("pointer", "mouse", {"pointerType": "mouse"})
            mouse.pointer_move(*pixels[0]).pointer_down()
            for pixel in pixels[1:]:
                mouse.pointer_move(*pixel)
            mouse.pointer_up().perform()

        try:
            yield Driver(client.navigate, lambda script: client.execute_script(script, sandbox=None), stroke)
        finally:
            client.delete_session()


@contextmanager
def webkit(folder: Path) -> Iterator[Driver]:
    from selenium.webdriver import WebKitGTK, WebKitGTKOptions, WebKitGTKService
    from selenium.webdriver.common.actions.action_builder import ActionBuilder

    options = WebKitGTKOptions()
    options.binary_location = str(next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser")))
    options.add_argument("--automation")
    screen = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", f"{_SIZE[0]}x{_SIZE[1]}x24"]
    with _running(screen, stdout=subprocess.PIPE) as server, patch.dict(os.environ, SE_OFFLINE="true"):
        assert server.stdout
        environment = {**os.environ, "HOME": str(folder), "DISPLAY": f":{server.stdout.readline().decode().strip()}"}
        service = WebKitGTKService(shutil.which("WebKitWebDriver"), env=environment)
        with WebKitGTK(options=options, service=service) as client:
            client.set_window_size(*_SIZE)

            def stroke(pixels: list[Pixel]) -> None:
                actions = ActionBuilder(client, duration=0)
                mouse: Any = actions.pointer_action
                mouse.move_to_location(*pixels[0]).pointer_down()
                for pixel in pixels[1:]:
                    mouse.move_to_location(*pixel)
                mouse.pointer_up()
                actions.perform()

            yield Driver(client.get, client.execute_script, stroke)
