"""Inner loops that numba compiles when it pays, and that run as plain Python until then.

Both forms give the same result to the last bit. So a small scenario is solved at once, even on the first start, while
a large one waits for the compiler or for its cache on disk.
"""

import threading
from collections.abc import Callable
from typing import Any, Generic, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")

_INTERPRETED_WORK = 30_000
_lock = threading.Lock()
_helpers: list[Callable[..., Any]] = []


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that kernels call. Keep it in their file, which is all that numba's cache watches."""
    _helpers.append(function)
    return function


class Kernel(Generic[P, R]):
    """Decorator for an inner loop."""

    def __init__(self, function: Callable[P, R]) -> None:
        self.interpreted = function
        self._dispatcher: Any = None

    def sized(self, work: int) -> Callable[P, R]:
        """The form to call for about this many table look-ups."""
        ready = self._dispatcher is not None and self._dispatcher.signatures
        return self.compiled() if ready or work > _INTERPRETED_WORK else self.interpreted

    def compiled(self) -> Callable[P, R]:
        """The compiled form. It releases the interpreter lock, so that the app stays responsive."""
        with _lock:
            if self._dispatcher is None:
                import numba
                from numba.extending import register_jitable

                while _helpers:
                    register_jitable(_helpers.pop())
                try:
                    self._dispatcher = numba.njit(cache=True, nogil=True)(self.interpreted)
                except RuntimeError:  # There is no writable folder for the cache.
                    self._dispatcher = numba.njit(nogil=True)(self.interpreted)
        dispatcher: Callable[P, R] = self._dispatcher
        return dispatcher
