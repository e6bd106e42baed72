"""Each visitor's work, kept on the server's disk so that a reload or a restart loses nothing.

A random cookie names the visitor's folder, and each browser tab writes a file of its own in it. The tab's name is in
the URL, but is of no use without the cookie, so a copied address shows nobody else's work.
"""

import os
import re
import secrets
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from platformdirs import user_state_path

from chargerplace.basics.errors import ScenarioError
from chargerplace.files.disk import read_bytes, write_bytes
from chargerplace.files.documents import Opened, document_bytes, open_bytes
from chargerplace.planning.document import Document
from chargerplace.planning.plan import Plan

STATE_VARIABLE = "CHARGERPLACE_STATE_DIR"
_FILES_KEPT, _SECONDS_KEPT = 30, 30 * 24 * 3600
_writer = ThreadPoolExecutor(1, "autosave")


def _is_token(text: object, length: int) -> bool:
    return isinstance(text, str) and re.fullmatch(f"[0-9a-f]{{{length}}}", text) is not None


@dataclass(frozen=True)
class Saved:
    path: Path
    name: str
    when: datetime


def _described(path: Path) -> Saved:
    """Only the head of the file is read. In a file that we wrote, the name has a line of its own there."""
    with path.open(encoding="utf-8", errors="replace") as file:
        line = re.search(r'^ "name": "(.*)",$', file.read(2000), re.MULTILINE)
    name = re.sub(r"\\(.)", r"\1", line[1]) if line else "Untitled"
    return Saved(path, name, datetime.fromtimestamp(path.stat().st_mtime))


class Autosave:
    def __init__(self, cookie: object, tab: object) -> None:
        self.visitor = str(cookie) if _is_token(cookie, 32) else secrets.token_hex(16)
        root = Path(os.environ.get(STATE_VARIABLE) or user_state_path("chargerplace"))
        self._folder = root / self.visitor
        self._source = self._folder / f"{tab}.json" if _is_token(tab, 8) else None
        self.tab = secrets.token_hex(4)
        self.failure: str | None = None
        self._restored: Document | None = None
        self._openings = 0
        self._last: tuple[Document, Plan | None] | None = None
        self._unwritten: dict[str, tuple[Document, Plan | None]] = {}
        self._lock = threading.Lock()

    @property
    def is_reload(self) -> bool:
        return self._source is not None and self._source.is_file()

    def restore(self) -> Opened | None:
        """This tab's work, or else the visitor's latest. A file that cannot be read is set aside, not deleted."""
        # Asking the writer waits for what it still has to write.
        files = _writer.submit(self._newest_first).result()
        source = self._source if self._source in files else next(iter(files), None)
        if source is None:
            return None
        content = read_bytes(source)
        try:
            opened = open_bytes(content, source.name)
        except ScenarioError as error:
            kept = source.rename(source.with_suffix(".unreadable"))
            raise ScenarioError(f"Your earlier work could not be restored, and is kept as {kept}. {error}") from None
        self.tab, self._restored = source.stem, opened.document
        return opened

    def save(self, document: Document, plan: Plan | None, openings: int = 0) -> None:
        """Write in the background. If edits come faster than the disk, only the latest is written.

        `openings` counts the scenarios opened so far. Each gets a file of its own, so that none replaces earlier work.
        """
        with self._lock:
            if document is self._restored or (self._last and self._last[0] is document and self._last[1] is plan):
                return
            # Another tab may have restored the same file, so the first change goes to a new one as well.
            if self._restored is not None or openings != self._openings:
                self.tab, self._restored, self._openings = secrets.token_hex(4), None, openings
            self._last = self._unwritten[self.tab] = (document, plan)
            _writer.submit(self._write, self.tab)

    def recent(self, most: int = 8) -> list[Saved]:
        """The visitor's other work, newest first."""

        def listing() -> list[Saved]:
            return [_described(path) for path in self._newest_first()[: most + 1] if path.stem != self.tab][:most]

        return _writer.submit(listing).result()

    def _write(self, tab: str) -> None:
        with self._lock:
            wanted = self._unwritten.pop(tab, None)
        if wanted is None:
            return
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            write_bytes(self._folder / f"{tab}.json", document_bytes(*wanted))
            for old in self._newest_first()[_FILES_KEPT:]:
                if time.time() - old.stat().st_mtime > _SECONDS_KEPT:
                    old.unlink()
            self.failure = None
        except (OSError, ScenarioError) as error:
            self.failure = f"Your work is not being saved automatically, so save it as a file. {error}"

    def _newest_first(self) -> list[Path]:
        return sorted(
            filter(Path.is_file, self._folder.glob("*.json")), key=lambda path: path.stat().st_mtime_ns, reverse=True
        )
