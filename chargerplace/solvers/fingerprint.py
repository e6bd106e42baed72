"""A digest of everything that numba freezes into a compiled function."""

import hashlib
from collections.abc import Callable, Collection, Iterator
from enum import EnumMeta
from types import CodeType, ModuleType
from typing import Any

import numpy as np


def fingerprint(function: Callable[..., Any], helpers: Collection[Callable[..., Any]]) -> str:
    """It covers the code of the function and of the helpers that it reaches, and each constant that they read."""
    own, seen = {id(one) for one in (function, *helpers)}, set[object]()

    def described(value: Any, names: tuple[str, ...] = ()) -> object:
        if id(value) in own or isinstance(value, ModuleType):
            visit = id(value), names if isinstance(value, ModuleType) else ()
            if visit in seen or value is np:
                return value.__name__
            seen.add(visit)
            return looked_up(vars(value), names) if isinstance(value, ModuleType) else whole(value)
        if isinstance(value, CodeType):
            return value.co_code, value.co_names, described(value.co_consts)
        if isinstance(value, np.ndarray):
            return str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest()
        if isinstance(value, tuple):
            return getattr(value, "_fields", ()), [described(item) for item in value]
        if isinstance(value, frozenset):  # Its order differs from one process to the next.
            return sorted(map(repr, value))
        if isinstance(value, EnumMeta):
            return repr(dict(value.__members__))
        if callable(value):
            return getattr(value, "__module__", ""), getattr(value, "__name__", ""), getattr(value, "_fields", ())
        return repr(value)

    def looked_up(space: dict[str, Any], names: tuple[str, ...]) -> object:
        return [(name, described(space[name], names)) for name in names if name in space]

    def whole(one: Any) -> object:
        names = tuple(sorted(set(_names(one.__code__))))
        enclosed = [described(cell.cell_contents, names) for cell in one.__closure__ or ()]
        return described(one.__code__), described(one.__defaults__), enclosed, looked_up(one.__globals__, names)

    return hashlib.sha256(repr(described(function)).encode()).hexdigest()


def _names(code: CodeType) -> Iterator[str]:
    """The globals and attributes that the code names, in its inner functions and comprehensions too."""
    yield from code.co_names
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _names(inner)
