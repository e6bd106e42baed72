"""Colours and layout that every figure shares.

The hues follow Okabe and Ito's palette for colour-blind readers. Its green is moved towards blue, to stay apart from
the red with deuteranopia too. ui/static/style.css has the same colours for what is not a figure.
"""

import html
import json
from typing import Any

import numpy as np

Figure = dict[str, Any]
Trace = dict[str, Any]

INK = "#1d2433"
PAPER = "#fffffe"
MUTED = "#7d8696"
GRID = "rgba(128,138,156,0.18)"
FAINT = "rgba(128,138,156,0.3)"
CHARGER = "#1f66c7"
COVERAGE = "rgba(60,140,235,0.11)"
COVERAGE_EDGE = "rgba(60,140,235,0.6)"
FULL = "#007a80"
PARTLY = "#e69f00"
UNSERVED = "#c8380a"
ACCENT = "#c2519b"
ZONE = "rgba(194,81,155,0.14)"
SHARE_SCALE = [[0, UNSERVED], [0.5, PARTLY], [0.999, "#f5dc8c"], [1, FULL]]
"""Only a demand that is wholly met has the colour of a full dot."""
HEAT_SCALE = [[0, "rgba(135,90,220,0.08)"], [1, "rgba(135,90,220,0.85)"]]

DARK = {INK: "#e4e8f0", PAPER: "#10141c", CHARGER: "#62a5ff", FULL: "#3fd6d0", UNSERVED: "#ff6f3d", ACCENT: "#e583c2"}
"""What replaces each colour in the dark theme. The browser does it, so a change of theme needs no new figure."""


def plain(text: str) -> str:
    """A user's text, escaped so that plotly takes it for neither markup nor TeX."""
    return html.escape(text, quote=False).replace("$", "&#36;")


def titled(title: str, unit: str) -> str:
    return f"{title} ({plain(unit)})" if unit else title


def axis(title: str = "", **options: Any) -> dict[str, Any]:
    base = {"title": {"text": title, "standoff": 8}, "gridcolor": GRID, "zeroline": False, "automargin": True}
    return {**base, "fixedrange": True, **options}


def figure(traces: list[Trace], **layout: Any) -> Figure:
    base = {
        "font": {"color": INK, "size": 13, "family": '"Source Sans", "Source Sans Pro", system-ui, sans-serif'},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "margin": {"l": 10, "r": 14, "t": 34, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "traceorder": "normal"},
        "hoverlabel": {"bgcolor": PAPER, "bordercolor": MUTED, "font": {"color": INK}, "align": "left"},
        "hovermode": "closest",
        "dragmode": False,
    }
    return {"data": traces, "layout": {**base, **layout}}


def captioned(drawn: Figure, caption: str) -> Figure:
    """The figure with words that stand beneath it once it is saved."""
    return {**drawn, "layout": {**drawn["layout"], "meta": {"caption": plain(caption)}}}


def saved_as(trace: Trace, name: str, *, on_screen: bool = False) -> Trace:
    """The trace with the name that it has in a saved figure's legend, where nobody can hover to ask."""
    return {**trace, "showlegend": on_screen, "meta": {"legend": name}}


def line(name: str, x: Any, y: Any, colour: str, *, dash: str = "solid", dots: bool = False, **options: Any) -> Trace:
    style = {"mode": "lines+markers" if dots else "lines", "line": {"color": colour, "dash": dash, "width": 2.2}}
    return {"type": "scatter", "name": name, "x": x, "y": y, **style, "marker": {"size": 8}, **options}


def to_json(value: Any) -> str:
    """Figures as JSON text. A gap (NaN) in an array becomes null."""

    def listed(array: Any) -> Any:
        if array.dtype.kind == "f" and np.isnan(array).any():
            array = np.where(np.isnan(array), np.array(None), array)
        return array.tolist()

    return json.dumps(value, default=listed, allow_nan=False, separators=(",", ":"))
