"""The files in a visitor's folder: which are work, and which may go."""

import hashlib
import os
import re
import time
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache
from itertools import filterfalse, islice
from pathlib import Path

from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import counted
from chargerplace.files.documents import open_file
from chargerplace.files.samples import SAMPLES, sample, sample_in_app
from chargerplace.planning.document import Document

EXAMPLE = "-example"
VISITOR, TAB = re.compile("[0-9a-f]{32}"), re.compile(f"[0-9a-f]{{8}}({EXAMPLE})?")
_FILE, _DRAFT = re.compile(rf"{TAB.pattern}\.json"), re.compile(r"\.[0-9a-f]{16}\.tmp")
_FILES_KEPT, _SECONDS_KEPT = 30, 30 * 24 * 3600


@dataclass(frozen=True)
class Saved:
    path: Path
    name: str
    label: str
    """No two in one list are alike."""


def visitors(root: Path) -> list[Path]:
    return [path for path in _named(root, VISITOR) if os.path.isdir(path) and not os.path.islink(path)]


def newest_first(folder: Path) -> list[Path]:
    times = {}
    for path in filter(os.path.isfile, _named(folder, _FILE)):
        with suppress(OSError):  # Another server may share the folder, and prune it.
            times[path] = path.stat().st_mtime_ns
    return sorted(times, key=times.__getitem__, reverse=True)


def is_old(path: Path) -> bool:
    try:
        return time.time() - path.stat().st_mtime > _SECONDS_KEPT
    except OSError:
        return True


def is_sample(document: Document) -> bool:
    return document in _samples_named(document.scenario.name)


def recent(folder: Path, tab: str) -> list[Saved]:
    """The newest work besides this tab's. Of several copies, only the newest is listed."""
    found: dict[bytes, Saved] = {}
    for path in newest_first(folder):
        with suppress(OSError):
            if path.stem == tab or _is_example(path):
                continue
            name, written = _name_in(path) or "Untitled", path.stat().st_mtime_ns
            digest, size = _summary(path, written)
            when = datetime.fromtimestamp(written / 1e9)
            found.setdefault(digest, Saved(path, name, f"{name}: {size}, {when:%d %b %H:%M}"))
        if len(found) == _FILES_KEPT:
            break
    return _told_apart(list(found.values()))


@lru_cache(maxsize=4096)
def _summary(path: Path, written: int) -> tuple[bytes, str]:
    """A digest of the work without its plan, and its size in words. In a file that we wrote, each point has a line."""
    content = re.sub(rb',\n "plan": [^\n]*', b"", path.read_bytes())
    lists = re.findall(rb'\n "devices": \[\n(.*?)\n \]', content, re.DOTALL)
    size = counted(sum(one.count(b"\n") + 1 for one in lists), "device")
    storeys = content.count(b'\n "format": "chargerplace-scenario"')
    return hashlib.sha256(content).digest(), f"{storeys} storeys, {size}" if storeys > 1 else size


def _told_apart(entries: list[Saved]) -> list[Saved]:
    """Entries that would look the same get a version number, the newest the highest."""
    alike, result = Counter(one.label for one in entries), []
    left = alike.copy()
    for one in entries:
        result.append(replace(one, label=f"{one.label}, version {left[one.label]}") if alike[one.label] > 1 else one)
        left[one.label] -= 1
    return result


def prune(folder: Path) -> None:
    """Remove each old file that is not among the visitor's newest work, and the folder if that empties it."""
    files = newest_first(folder)
    if not (old := list(filter(is_old, files + _named(folder, _DRAFT)))):
        return
    kept = {*islice(filterfalse(_is_example, files), _FILES_KEPT), *(saved.path for saved in recent(folder, ""))}
    for path in old:
        with suppress(OSError):
            if path not in kept and not path.is_symlink() and (path.suffix == ".tmp" or _is_ours(path)):
                path.unlink()
                folder.rmdir()  # This fails while anything is left.


def _named(folder: Path, pattern: re.Pattern[str]) -> list[Path]:
    try:
        return [path for path in folder.iterdir() if pattern.fullmatch(path.name)]
    except OSError:
        return []


def _head(path: Path) -> str:
    """In a file that we wrote, the format and the name each have a line of their own here."""
    with path.open(encoding="utf-8", errors="replace") as file:
        return file.read(2000)


def _is_ours(path: Path) -> bool:
    return _head(path).startswith('{\n "format": "chargerplace-')


def _name_in(path: Path) -> str:
    line = re.search(r'^ "name": "(.*)",$', _head(path), re.MULTILINE)
    return re.sub(r"\\(.)", r"\1", line[1]) if line else ""


def _samples_named(name: str) -> list[Document]:
    documents = (read(one).document for one in SAMPLES for read in (sample, sample_in_app))
    return [one for one in documents if one.scenario.name == name]


def _is_example(path: Path) -> bool:
    return path.stem.endswith(EXAMPLE) or _holds_sample(path, path.stat().st_mtime_ns)


@lru_cache(maxsize=4096)
def _holds_sample(path: Path, written: int) -> bool:
    """Earlier releases saved an unchanged sample under the same kind of name as work."""
    try:
        return bool(_samples_named(_name_in(path))) and is_sample(open_file(path).lone("").document)
    except ScenarioError:
        return False
