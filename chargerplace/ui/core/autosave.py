"""Each visitor's work, kept on the server's disk so that a reload or a restart loses nothing.

A random cookie names the visitor's folder, and each browser tab writes a file of its own in it. The tab's name is in
the URL, but is of no use without the cookie, so a copied address shows nobody else's work.

An example is a scenario that the app offers and the user has not changed. It is saved for a reload, but is not work.
"""

import os
import secrets
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from weakref import WeakValueDictionary

from platformdirs import user_state_path

from chargerplace.basics.errors import ScenarioError
from chargerplace.files.disk import read_bytes, write_bytes
from chargerplace.files.documents import Opened, building_bytes, open_bytes
from chargerplace.planning.building import Building
from chargerplace.planning.document import Document
from chargerplace.planning.plan import Plan
from chargerplace.ui.core import saved_files
from chargerplace.ui.core.saved_files import EXAMPLE, TAB, VISITOR, Saved

STATE_VARIABLE = "CHARGERPLACE_STATE_DIR"
Plans = tuple[Plan | None, ...]
_PRUNE_SECONDS = 3600
_writer = ThreadPoolExecutor(1, "autosave")
_pruned_at: dict[Path, float] = {}


def _root() -> Path:
    return Path(os.environ.get(STATE_VARIABLE) or user_state_path("chargerplace"))


def prune_when_due() -> threading.Thread | None:
    """Prune every visitor's folder in the background, at most once an hour."""
    root, now = _root(), time.monotonic()
    if root in _pruned_at and now - _pruned_at[root] < _PRUNE_SECONDS:
        return None
    _pruned_at[root] = now

    def prune() -> None:
        # The writer takes one folder at a time, so pruning neither meets a save nor holds one up for long.
        with suppress(RuntimeError):  # The server is shutting down.
            for folder in saved_files.visitors(root):
                with suppress(OSError):  # A folder that cannot be read stays as it is.
                    _writer.submit(saved_files.prune, folder).result()

    thread = threading.Thread(target=prune, daemon=True)
    thread.start()
    return thread


class Autosave:
    def __init__(self, cookie: object, tab: object) -> None:
        self.recognised = isinstance(cookie, str) and VISITOR.fullmatch(cookie) is not None
        self.visitor = str(cookie) if self.recognised else secrets.token_hex(16)
        self._folder = _root() / self.visitor
        self._source = self._folder / f"{tab}.json" if isinstance(tab, str) and TAB.fullmatch(tab) else None
        self.tab = secrets.token_hex(4)
        self.missing: str | None = None
        """The name of the file of work that the address asks for, if `restore` did not find it."""
        self._examples: WeakValueDictionary[int, Document] = WeakValueDictionary()
        self.failure: str | None = None
        self._restored: Building | None = None
        self._openings = 0
        self._last: tuple[Building, Plans] | None = None
        self._unwritten: dict[str, tuple[Building, Plans]] = {}
        self._lock = threading.Lock()

    @property
    def is_reload(self) -> bool:
        return self._source is not None and os.path.isfile(self._source)

    def mark_example(self, document: Document) -> None:
        """This very document is not the user's work, though any edit of it is. The samples need no mark."""
        self._examples[id(document)] = document

    def restore(self) -> Opened | None:
        """This tab's work, or else the visitor's latest. A file that cannot be read is set aside, not deleted."""
        # Asking the writer waits for what it still has to write.
        files = _writer.submit(saved_files.newest_first, self._folder).result()
        if self._source and self._source not in files and not self._source.stem.endswith(EXAMPLE):
            self.missing = self._source.name
        source = self._source if self._source in files else next(iter(files), None)
        if source is None:
            return None
        content = read_bytes(source)
        try:
            opened = open_bytes(content, source.name)
        except ScenarioError as error:
            kept = source.rename(source.with_suffix(".unreadable"))
            raise ScenarioError(f"Your earlier work could not be restored, and is kept as {kept}. {error}") from None
        if source.stem.endswith(EXAMPLE):
            self.mark_example(opened.document)
        if not saved_files.is_old(source):  # An old file may be pruned, so what is in use again gets a new one.
            self.tab, self._restored = source.stem, opened.building
        return opened

    def save(self, building: Building, plans: Plans = (), openings: int = 0) -> None:
        """Write in the background. If edits come faster than the disk, only the latest is written.

        `openings` counts the scenarios opened so far. Each gets a file of its own, so that none replaces earlier work.
        """
        with self._lock:
            if building is self._restored or (self._last and self._last[0] is building and self._last[1] == plans):
                return
            # Another tab may have restored the same file, so the first change goes to a new one as well.
            if self._restored is not None or openings != self._openings:
                self.tab, self._restored, self._openings = secrets.token_hex(4), None, openings
            document, *others = building.storeys
            example = not others and (id(document) in self._examples or saved_files.is_sample(document))
            self.tab = self.tab.removesuffix(EXAMPLE) + (EXAMPLE if example else "")
            self._last = self._unwritten[self.tab] = (building, plans)
            _writer.submit(self._write, self.tab)

    def recent(self) -> list[Saved]:
        """The visitor's other work, newest first."""
        return _writer.submit(saved_files.recent, self._folder, self.tab).result()

    def _write(self, tab: str) -> None:
        with self._lock:
            wanted = self._unwritten.pop(tab, None)
        if wanted is None:
            return
        try:
            self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            write_bytes(self._folder / f"{tab}.json", building_bytes(*wanted))
            self.failure = None
        except (OSError, ScenarioError) as error:
            self.failure = f"Your work is not being saved automatically, so save it as a file. {error}"
