"""Inner loops that numba compiles when it pays, and that run as plain Python until then.

Both forms give the same result to the last bit. So a small scenario is solved at once, even on the first start, while
a large one waits for the compiler or for its cache on disk.
"""

import threading
from collections.abc import Callable
from typing import Any, Generic, ParamSpec, TypeVar

from chargerplace.solvers.fingerprint import fingerprint

P = ParamSpec("P")
R = TypeVar("R")

_INTERPRETED_WORK = 30_000
_lock = threading.Lock()
_helpers: list[Callable[..., Any]] = []
_unregistered: list[Callable[..., Any]] = []


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that kernels call. The cache notices a change to it, or to a constant that it reads."""
    _helpers.append(function)
    _unregistered.append(function)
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

                from chargerplace.solvers.kernel_cache import keep_on_disk

                while _unregistered:
                    register_jitable(_unregistered.pop())
                made = numba.njit(nogil=True)(self.interpreted)
                keep_on_disk(made, lambda: fingerprint(self.interpreted, _helpers))
                self._dispatcher = made
        dispatcher: Callable[P, R] = self._dispatcher
        return dispatcher
