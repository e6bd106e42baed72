"""numba's cache on disk, with a checksum beside it.

By itself numba watches only a function's own file, raises on a cache file that is cut short, and would run machine
code with wrong bytes in it. The checksum covers the cache files and the sources in the function's folder.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba


class CachedFunction:
    """A compiled function. A cache that is damaged, out of date or not writable costs only the time to compile."""

    def __init__(self, function: Callable[..., Any]) -> None:
        source = Path(function.__code__.co_filename)
        self._name, self._compilations = f"{source.stem}.{function.__name__}", 0
        self._uncached = numba.njit(nogil=True)(function)
        try:
            self._sources = b"".join(path.read_bytes() for path in sorted(source.parent.glob("*.py")))
            self.dispatcher = numba.njit(nogil=True, cache=True)(function)
            self._checksum_file = Path(self.dispatcher.stats.cache_path, f"{self._name}.sha256")
            if not self._checksum_file.exists() or self._checksum_file.read_bytes() != self._checksum():
                self.dispatcher.recompile()  # Nothing is compiled yet, so this only empties the cache.
        except (OSError, RuntimeError):  # numba raises the latter if it finds no folder to write in.
            self.dispatcher = self._uncached

    def __call__(self, *arguments: Any) -> Any:
        try:
            result = self.dispatcher(*arguments)
        except OSError:  # From the cache, before the function has run.
            self.dispatcher = self._uncached
            result = self.dispatcher(*arguments)
        if self.dispatcher is not self._uncached and len(self.dispatcher.stats.cache_misses) > self._compilations:
            self._compilations += 1
            with suppress(OSError):
                self._checksum_file.write_bytes(self._checksum())
        return result

    def _checksum(self) -> bytes:
        cached = sorted(self._checksum_file.parent.glob(f"{self._name}-*.nb[ic]"))
        return hashlib.sha256(self._sources + b"".join(path.read_bytes() for path in cached)).hexdigest().encode()
