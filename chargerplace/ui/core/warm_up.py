"""Compile the inner loops, or load them from the cache, before a large scenario needs them."""

import threading
from functools import cache

from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import cover_with, solve_with
from chargerplace.scenario.generate import SIZES, generate

_DELAY_SECONDS = 2.0


@cache
def warm_up() -> None:
    """Once in the server's process, and late enough that the first page has been drawn."""
    timer = threading.Timer(_DELAY_SECONDS, _load)
    timer.daemon = True
    timer.start()


def _load() -> None:
    solve_with(generate(SIZES["campus"]), Settings(), effort=0.01)
    cover_with(generate(SIZES["paper-large"]), Settings(chance=0.5), effort=0.01)
