"""Runs a function in a child process, under a cap on time and, where the platform has one, on memory.

The child is a fresh interpreter. A fork would be unsafe among a server's threads, and multiprocessing would run the
caller's main script again.
"""

import contextlib
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from typing import ParamSpec, TypeVar

from chargerplace.basics.errors import ScenarioError
from chargerplace.drawings import limits

P = ParamSpec("P")
T = TypeVar("T")

SIMPLIFY = "Export only the floor and the layers that you need, or use a picture of it."
_START = f"""
import importlib.util, sys
sys.modules["chargerplace"] = importlib.util.module_from_spec(importlib.util.find_spec("chargerplace"))
import {__name__} as capped
capped.serve()
"""
"""The child leaves out the package's `__init__`, whose solvers and tables take most of a second to import."""


class LimitError(ScenarioError):
    """The child ran out of time or memory, or died."""


def capped(function: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """The result of a module's function. Its ScenarioError is passed on, and any other failure becomes one."""
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join(os.path.abspath(folder) for folder in sys.path),
        # Each thread of a numerical library reserves address space, which counts against the cap.
        "OPENBLAS_NUM_THREADS": "1",
        "OMP_NUM_THREADS": "1",
    }
    try:
        child = subprocess.run(
            [sys.executable, "-P", "-c", _START, str(limits.MEMORY_BYTES), str(limits.SECONDS)],
            input=pickle.dumps((function, args, kwargs)),
            capture_output=True,
            timeout=limits.SECONDS,
            env=environment,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired:
        raise LimitError(f"The drawing takes longer than the limit of {limits.SECONDS} s. {SIMPLIFY}") from None
    except OSError as error:
        raise ScenarioError(f"The process that reads drawings could not be started: {error.strerror}.") from error
    if child.returncode:
        raise LimitError(
            f"The drawing is damaged, or needs more than the limit of {limits.MEMORY_BYTES // 2**20} MB of memory. "
            + SIMPLIFY
        ) from ChildProcessError(child.returncode, child.stderr.decode(errors="replace")[-2000:])
    result = pickle.loads(child.stdout)
    if isinstance(result, ScenarioError):
        raise result
    return result


def _restrict(memory: int, seconds: int) -> None:
    """The cap on processor time ends a child whose parent has died. macOS may refuse or ignore the one on memory."""
    if sys.platform != "win32":
        import resource

        for what, most in ((resource.RLIMIT_AS, memory), (resource.RLIMIT_CPU, seconds + 5), (resource.RLIMIT_CORE, 0)):
            with contextlib.suppress(ValueError, OSError):
                resource.setrlimit(what, (most, most))


def serve() -> None:
    """The child's side: one call from standard input, and its result to standard output."""
    with os.fdopen(os.dup(1), "wb") as answer:
        os.dup2(2, 1)  # Whatever a library prints stays out of the answer.
        _restrict(*map(int, sys.argv[1:]))
        function, args, kwargs = pickle.load(sys.stdin.buffer)
        try:
            result = function(*args, **kwargs)
        except ScenarioError as error:
            result = error
        pickle.dump(result, answer)
