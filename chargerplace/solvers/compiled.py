"""Inner loops that numba compiles when it pays, and that run as plain Python until then.

Both forms give the same result to the last bit. So a small scenario is solved at once, even on the first start, while
a large one waits for the compiler or for its cache on disk.

numba freezes the helpers and constants that a kernel reads, and the cache watches only the kernel's own folder. Pass
a constant from anywhere else as an argument.
"""

import threading
from collections.abc import Callable
from typing import Any, Generic, ParamSpec, TypeVar

P = ParamSpec("P")
R = TypeVar("R")

_INTERPRETED_WORK = 30_000
_lock = threading.Lock()
_unregistered: list[Callable[..., Any]] = []


def helper(function: Callable[P, R]) -> Callable[P, R]:
    """Mark a function that kernels call."""
    _unregistered.append(function)
    return function


class Kernel(Generic[P, R]):
    """Decorator for an inner loop."""

    def __init__(self, function: Callable[P, R]) -> None:
        self.interpreted = function
        self._compiled: Any = None

    def sized(self, work: int) -> Callable[P, R]:
        """The form to call for about this many table look-ups."""
        ready = self._compiled is not None and self._compiled.dispatcher.signatures
        return self.compiled() if ready or work > _INTERPRETED_WORK else self.interpreted

    def compiled(self) -> Callable[P, R]:
        """The compiled form. It releases the interpreter lock, so that the app stays responsive."""
        with _lock:
            if self._compiled is None:
                from numba.extending import register_jitable

                from chargerplace.solvers.kernel_cache import CachedFunction

                while _unregistered:
                    register_jitable(_unregistered.pop())
                self._compiled = CachedFunction(self.interpreted)
        return self._compiled
