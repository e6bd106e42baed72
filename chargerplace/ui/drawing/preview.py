"""The whole of a drawing, with the layers that are taken as walls standing out."""

from collections.abc import Collection, Sequence

import numpy as np

from chargerplace.basics.arrays import Floats, ranges
from chargerplace.drawings.drawing import Drawing, lengths
from chargerplace.figures import style
from chargerplace.figures.style import Figure, Trace

_PIECES = 12_000
"""The most pieces of line. Each layer shows its longest."""
_STEPS = 80
"""A click goes to the nearest point, so a line as long as the drawing gets this many."""


def layers_figure(drawing: Drawing, chosen: Collection[str], unit: str, by: float, picture: str | None) -> Figure:
    """Lengths are multiplied `by` to be in `unit`, if that is known. A click sends the number of a line's layer."""
    shown = [k for k, one in enumerate(drawing.layers) if not one.hidden and one.name not in chosen]
    taken = [k for k, one in enumerate(drawing.layers) if one.name in chosen]
    points = np.vstack([drawing.layers[k].points for k in shown + taken or [0]]) * by
    low, high, side = points.min(axis=0), points.max(axis=0), np.ptp(points, axis=0).max()

    def lines(k: int) -> Trace:
        layer = drawing.layers[k]
        xy = _dotted(layer.segments * by, _PIECES // 2 // len(taken if k in taken else shown) + 1, side / _STEPS)
        line = {"color": style.CHARGER, "width": 2} if k in taken else {"color": style.MUTED, "width": 0.7}
        trace = {"type": "scatter", "mode": "lines", "x": xy[:, 0], "y": xy[:, 1], "customdata": [k] * len(xy)}
        name = style.plain(layer.short_name)
        return {**trace, "name": name, "line": line, "hoverinfo": "name", "hoverlabel": {"namelength": -1}}

    axes = {"ticksuffix": f" {unit}", "showgrid": False, "zeroline": False, "showticklabels": bool(unit)}
    x, y = ({"range": [low[k] - side / 40, high[k] + side / 40], **axes} for k in range(2))
    images = []
    if picture and drawing.page:
        left, bottom, right, top = np.multiply(drawing.page.picture.frame.bounds, by).tolist()
        place = {"x": left, "y": top, "sizex": right - left, "sizey": top - bottom, "xref": "x", "yref": "y"}
        images.append({"source": picture, **place, "sizing": "stretch", "layer": "below", "opacity": 0.55})
    return style.figure(
        [lines(k) for k in shown[::-1] + taken],
        xaxis=style.axis("", **x),
        yaxis=style.axis("", **y, scaleanchor="x"),
        images=images,
        showlegend=False,
        margin={"l": 10, "r": 10, "t": 6, "b": 10},
    )


def corners_of(drawing: Drawing) -> Floats:
    """The ends of the longest lines, between which a distance can be measured."""
    pieces = _longest(np.vstack([layer.segments for layer in drawing.chosen(None)]), _PIECES // 2)
    return np.unique(pieces.reshape(-1, 2), axis=0)


def measuring(figure: Figure, corners: Floats, marked: Sequence[Sequence[float]]) -> Figure:
    """The same figure, in which a click sends the number of a corner."""
    lines = [{**trace, "customdata": None, "hoverinfo": "skip"} for trace in figure["data"]]
    spots = {"type": "scatter", "mode": "lines", "x": corners[:, 0], "y": corners[:, 1], "line": {"width": 0}}
    x, y = np.reshape(marked, (-1, 2)).T
    ruler = {"type": "scatter", "mode": "lines+markers", "x": x, "y": y, "hoverinfo": "skip"}
    ruler |= {"line": {"color": style.ACCENT, "width": 3}, "marker": {"size": 11}}
    return {**figure, "data": [*lines, {**spots, "customdata": list(range(len(corners))), "hoverinfo": "none"}, ruler]}


def _longest(pieces: Floats, most: int) -> Floats:
    return pieces[np.argsort(-lengths(pieces), kind="stable")[:most]]


def _dotted(pieces: Floats, most: int, step: float) -> Floats:
    """Points along the longest pieces, with a gap after each."""
    pieces = _longest(pieces, most)
    steps = np.ceil(lengths(pieces) / max(step, lengths(pieces).sum() / most)).astype(int)
    along, piece = ranges(np.zeros_like(steps), steps + 2)
    share = along / steps[piece]
    return pieces[piece, 0] + np.where(share > 1, np.nan, share)[:, None] * (pieces[piece, 1] - pieces[piece, 0])
