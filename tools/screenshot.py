"""Take the README's picture. Run it from the project's root: python -m tools.screenshot"""

import tempfile
from pathlib import Path

from tools.browser import chromium, server, settle

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as state, server(Path(state)) as address, chromium() as browser:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(address)
        settle(page)
        page.screenshot(path="docs/planner.png")
