"""Quick work that a rerun of the page need not repeat."""

from collections.abc import Callable
from typing import Any, TypeVar

import streamlit as st

T = TypeVar("T")


def memo(slot: str, key: object, compute: Callable[[], T]) -> T:
    """The value of quick work, computed again only when its key changes."""
    kept: dict[str, tuple[object, Any]] = st.session_state.setdefault("memos", {})
    if slot not in kept or kept[slot][0] != key:
        kept[slot] = (key, compute())
    return kept[slot][1]
