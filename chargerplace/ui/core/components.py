"""The Python side of the scripts in static/, which draw every figure and report what the user does to it.

`st.plotly_chart` reports neither drags nor clicks on empty space, and loses the zoom when its figure changes. So one
component of our own draws with `Plotly.react`. Its messages come as a numbered queue that is sent again until it is
acknowledged, because Streamlit merges quick updates and would drop clicks.
"""

import hashlib
import secrets
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import plotly
import streamlit as st
from streamlit import runtime
from streamlit.components.v1 import declare_component

from chargerplace.figures.style import DARK, Figure, to_json
from chargerplace.files.images import upright
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import visitors
from chargerplace.ui.core.workspace import Workspace

STATIC = Path(__file__).parent.parent / "static"
Message = dict[str, Any]


@cache
def static_text(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")


@cache
def style_sheets() -> str:
    """The common sheet, then those of single pages."""
    others = {path.name for path in STATIC.glob("*.css")} - {"style.css", "embedded.css"}
    return "".join(map(static_text, ["style.css", *sorted(others)]))


@cache
def _version() -> str:
    """Part of the scripts' address, so that a browser never runs those of an older release."""
    scripts = "".join(static_text(path.name) for path in sorted(STATIC.glob("*.js")))
    return hashlib.sha256((scripts + plotly.__version__).encode()).hexdigest()[:10]


def serve_scripts() -> None:
    """Have Streamlit serve our scripts and the plotly.js in the plotly package. Call this once in each run."""
    folders = {"scripts": STATIC, "plotly": Path(plotly.__file__).parent / "package_data"}
    addresses = {
        name: f"component/{declare_component(f'{name}_{_version()}', path=path).name}/"
        for name, path in folders.items()
    }
    component = st.components.v2.component("chargerplace", js=static_text("mount.js"), isolate_styles=False)
    st.session_state["component"] = component, addresses


def _mailbox() -> dict[str, Any]:
    return st.session_state.setdefault("mailbox", {"session": secrets.token_hex(4), "acknowledged": {}})


def mount(view: str, key: str, **data: Any) -> None:
    """Show one of the views in static/."""
    (component, addresses), mailbox = st.session_state["component"], _mailbox()
    shared = {"view": view, "addresses": addresses, "dark": DARK, "session": mailbox["session"]}
    payload = {**shared, "acknowledged": mailbox["acknowledged"].get(key), **data}
    component(key=key, data=payload, on_outbox_change=lambda: None)


def receive(key: str, workspace: Workspace, handle: Callable[[Message], object]) -> list[Message]:
    """Handle a view's new messages, each exactly once and in order. Call this before drawing what they change."""
    outbox, mailbox = (st.session_state.get(key) or {}).get("outbox"), _mailbox()
    # After a restart the browser sends its last queue again, whose edits are already in the restored work.
    if not outbox or outbox["session"] != mailbox["session"]:
        return []
    with workspace.lock:
        new = [message for message in outbox["messages"] if message["number"] > mailbox["acknowledged"].get(key, 0)]
        for message in new:
            mailbox["acknowledged"][key] = message["number"]
            handle(message)
    if any(message.get("type") != "rest" for message in new):
        visitors.note_edit(mailbox["session"])
    return new


def chart(key: str, figure: Figure, height: int, label: str, *, clickable: bool = False) -> None:
    """Draw a figure, with buttons to save it as PNG or SVG. A click sends the point's custom data as "picked"."""
    mount("chart", key, figure=to_json(figure), height=height, label=label, clickable=clickable)


def floor_plan_url(scenario: Scenario) -> str | None:
    """An address for the picture, so that it is fetched once and not sent again with every edit."""
    if scenario.floor_plan is None or not runtime.exists():
        return None
    return runtime.get_instance().media_file_mgr.add(*upright(scenario.floor_plan), "floor-plan").lstrip("/")
