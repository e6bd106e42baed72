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
from pathlib import Path

from platformdirs import user_state_path

from chargerplace.document import Document
from chargerplace.errors import ScenarioError
from chargerplace.files.disk import read_bytes, write_bytes
from chargerplace.files.documents import Opened, document_bytes, open_bytes
from chargerplace.plan import Plan

STATE_VARIABLE = "CHARGERPLACE_STATE_DIR"
_FILES_KEPT, _SECONDS_KEPT = 30, 30 * 24 * 3600
_writer = ThreadPoolExecutor(1, "autosave")


def is_token(text: object, length: int) -> bool:
    return isinstance(text, str) and re.fullmatch(f"[0-9a-f]{{{length}}}", text) is not None


class Autosave:
    def __init__(self, cookie: object, tab: object) -> None:
        self.visitor = str(cookie) if is_token(cookie, 32) else secrets.token_hex(16)
        root = Path(os.environ.get(STATE_VARIABLE) or user_state_path("chargerplace"))
        self._folder = root / self.visitor
        self._source = self._folder / f"{tab}.json" if is_token(tab, 8) else None
        self.tab = secrets.token_hex(4)
        self._restored: Document | None = None
        self.failure: str | None = None
        self._wanted: tuple[Document, Plan | None] | None = None
        self._written: object = None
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

    def save(self, document: Document, plan: Plan | None) -> None:
        """Write in the background. If edits come faster than the disk, only the latest is written."""
        with self._lock:
            if document is self._restored:
                return
            if self._restored is not None:
                # Another tab may have restored the same file, so the first change goes to a file of its own.
                self.tab, self._restored = secrets.token_hex(4), None
            if self._wanted is None or self._wanted[0] is not document or self._wanted[1] is not plan:
                self._wanted = (document, plan)
                _writer.submit(self._write)

    def _write(self) -> None:
        wanted = self._wanted
        if wanted is None or wanted is self._written:
            return
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            content = document_bytes(*wanted)
            write_bytes(self._folder / f"{self.tab}.json", content)
            if self._written is None:
                for old in self._newest_first()[_FILES_KEPT:]:
                    if time.time() - old.stat().st_mtime > _SECONDS_KEPT:
                        old.unlink()
            self._written, self.failure = wanted, None
        except (OSError, ScenarioError) as error:
            self.failure = f"Your work is not being saved automatically, so save it as a file. {error}"

    def _newest_first(self) -> list[Path]:
        return sorted(
            filter(Path.is_file, self._folder.glob("*.json")), key=lambda path: path.stat().st_mtime_ns, reverse=True
        )
