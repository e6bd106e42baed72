"""numba's cache on disk, made to notice damage and changed constants.

By itself it watches only the kernel's own file, raises on a file that is cut short, and would run machine code with
wrong bytes in it. Here each entry has a seal, and one that does not match it is compiled and written again.
"""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.serialize import dumps


class _SealedFiles:
    def __init__(self, files: Any, fingerprint: Callable[[], str]) -> None:
        self._files, self._fingerprint = files, fingerprint
        self.flush = files.flush

    def load(self, key: object) -> object:
        try:
            if entry := self._files.load(key):
                seal, content = entry
                # Two processes that save at once can leave the index pointing at each other's entry.
                if seal == self._seal(content) and (stored := pickle.loads(content))[0] == key:
                    return stored[1]
        except Exception:  # Unpickling damaged bytes can raise anything.
            with suppress(OSError):
                self.flush()
        return None

    def save(self, key: object, compiled: object) -> None:
        content = dumps((key, compiled))
        with suppress(Exception):  # A full disk, or damage that could not be cleared, costs only the next start's time.
            self._files.save(key, (self._seal(content), content))

    def _seal(self, content: bytes) -> str:
        return hashlib.sha256(self._fingerprint().encode() + content).hexdigest()


def keep_on_disk(dispatcher: Any, fingerprint: Callable[[], str]) -> None:
    """Give a compiled function the cache. Without a writable folder it gets none."""
    try:
        cache = FunctionCache(dispatcher.py_func)
    except RuntimeError:
        return
    # With a stamp of our own, a plain numba cache and this one take each other's files for out of date.
    stamp = "sealed", cache._impl.locator.get_source_stamp()
    files = IndexDataCacheFile(cache.cache_path, cache._impl.filename_base, stamp)
    cache._cache_file = _SealedFiles(files, fingerprint)
    dispatcher._cache = cache
