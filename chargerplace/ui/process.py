"""What is done once in the server's process, after its first page has been drawn."""

import gc
import socket
import threading
from contextlib import suppress
from functools import cache

import streamlit as st

from chargerplace.generate import SIZES, generate
from chargerplace.settings import Settings
from chargerplace.solving import solve_with

_COMPILE_AFTER_SECONDS = 2.0


@cache
def prepare_process() -> None:
    _send_without_delay(st.get_option("server.port"))
    timer = threading.Timer(_COMPILE_AFTER_SECONDS, _compile)
    timer.daemon = True
    timer.start()


def _send_without_delay(port: int) -> None:
    """Switch off Nagle's algorithm on the server's own sockets. Later connections inherit that.

    Streamlit leaves it on and has no setting for it. A run's second message then waits for the browser to acknowledge
    the first, which adds 40 ms to every click.
    """
    for one in gc.get_objects():
        if type(one) is socket.socket and one.family in (socket.AF_INET, socket.AF_INET6):
            with suppress(OSError):
                if one.getsockname()[1] == port:
                    one.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)


def _compile() -> None:
    """Compile the inner loops, or load them from the cache, before a large scenario needs them."""
    solve_with(generate(SIZES["campus"]), Settings(), effort=0.01)
