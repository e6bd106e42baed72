"""A stop signal that reaches worker processes.

joblib can stop its workers only by killing them, and all who use it in one process share the same workers.
"""

import os
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_POLL_SECONDS = 0.1


class _FileEvent(threading.Event):
    """Set once a file exists, in every process of this machine."""

    def __init__(self, path: str) -> None:
        super().__init__()
        self._path = path

    def __reduce__(self) -> tuple[type["_FileEvent"], tuple[str]]:
        return _FileEvent, (self._path,)

    def set(self) -> None:
        Path(self._path).touch()
        super().set()

    def is_set(self) -> bool:
        return os.path.exists(self._path)


@contextmanager
def shared(stop: threading.Event) -> Iterator[threading.Event]:
    """An event that follows `stop`, and can be sent to another process and asked there with `is_set`."""
    with tempfile.TemporaryDirectory(prefix="chargerplace-") as folder:
        signal, over = _FileEvent(os.path.join(folder, "stop")), threading.Event()

        def relay() -> None:
            while not stop.is_set():
                if over.wait(_POLL_SECONDS):
                    return
            signal.set()

        thread = threading.Thread(target=relay, daemon=True)
        thread.start()
        try:
            yield signal
        finally:
            over.set()
            thread.join()
