"""Pure functions that return plotly figures.

A figure is plotly's plain dictionary form. Building `go.Figure` objects would validate every property on every click;
the tests do that once instead.
"""
