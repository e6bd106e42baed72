"""The field in Firefox and WebKit."""

import base64
import io
import time

import pytest
from PIL import Image

from chargerplace.files import links
from chargerplace.planning.document import Document
from chargerplace.scenario.ground import Field
from tests.conftest import lacking
from tests.helpers import make
from tools import other_browsers
from tools.browser import PIXEL_OF

FLOOR = make([(100, 100)], [(110, 100)], field=Field(300, 300))
# The link that a download clicks is caught, since each browser saves files in its own way.
CATCH_DOWNLOADS = """HTMLAnchorElement.prototype.click = function () {
    const [reader, name] = [new FileReader(), this.download];
    reader.onload = () => (window.saved = { ...window.saved, [name.slice(-3)]: reader.result });
    fetch(this.href).then((answer) => answer.blob()).then((blob) => reader.readAsDataURL(blob));
};"""


@pytest.mark.parametrize("name", other_browsers.PROGRAMS)
def test_drawing_adding_dragging_and_exporting(name, app, tmp_path):
    if not other_browsers.is_installed(name):
        lacking(f"{name} is not installed: .ci/run names its packages")
    with getattr(other_browsers, name)(tmp_path) as driver:

        def until(expression):
            deadline = time.monotonic() + 90
            while not (value := driver.run(f"return {expression}")):
                assert time.monotonic() < deadline, expression
                time.sleep(0.2)
            return value

        def shows(words, dots):
            until(f"document.querySelector('.cp-headline')?.innerText.startsWith('{words}')")
            until("document.querySelector('.cp-field')?.dataset.settled === 'true'")
            until(f"document.querySelectorAll('.cp-field .scatterlayer .point').length === {dots}")

        def at(x, y):
            return tuple(round(value) for value in driver.run(f"return ({PIXEL_OF})([{x}, {y}, '.cp-field'])"))

        def press(label):
            box = until(f"document.querySelector('.cp-field [title*=\"{label}\"]').getBoundingClientRect().toJSON()")
            driver.stroke([(round(box["x"] + 15), round(box["y"] + 15))])

        driver.open(f"{app[0]}/?scenario={links.pack(Document(FLOOR))}")
        shows("100%", 2)
        press("Device (")
        driver.stroke([at(250, 250)])
        shows("50%", 3)
        driver.stroke([at(250, 250), at(200, 200), at(95, 115)])
        shows("100%", 3)

        driver.run(CATCH_DOWNLOADS)
        saved = {}
        for kind in ("png", "svg"):
            press(f"as {kind.upper()}")
            saved[kind] = base64.b64decode(until(f"window.saved?.{kind}").split(",")[1])
    assert (0, 122, 128) in {
        colour for _, colour in Image.open(io.BytesIO(saved["png"])).convert("RGB").getcolors(10**6)
    }
    assert "2 devices" in saved["svg"].decode()
