"""The folded panel for the field's size, the model's constants and the units."""

from dataclasses import replace
from typing import Any

import streamlit as st

from chargerplace.basics.wording import amount
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.workspace import Workspace

_MODEL = {
    "p_min": "Power per level (p_min)",
    "p_th": "Least power that counts (p_th)",
    "alpha": "Link strength (alpha)",
    "beta": "Distance offset (beta)",
}


def show_constants(workspace: Workspace) -> None:
    panel = st.expander("Field and model", key="constants", on_change="rerun")
    if not panel.open:
        return
    scenario = workspace.scenario

    def part(owner: str, name: str) -> tuple[str, Any, Any]:
        def apply(value: Any) -> None:
            workspace.edit(
                lambda s: s.replace(**{owner: replace(getattr(s, owner), **{name: value})}), refit=owner == "field"
            )

        return f"{owner}-{name}", getattr(getattr(scenario, owner), name), apply

    with panel:
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            widgets.number("Width", *part("field", "width"))
            widgets.number("Height", *part("field", "height"))
        for name, label in _MODEL.items():
            widgets.number(label, *part("model", name))
        low, high = (amount(scenario.model.radius(h), scenario.units.length, 3) for h in (1, scenario.model.max_level))
        text.show(text.quiet(f"Coverage radius (D): {low} at level 1, {high} at level {scenario.model.max_level}."))
        with st.container(horizontal=True, wrap=False, gap="xsmall"):
            widgets.bound(st.text_input, "Length unit", *part("units", "length"))
            widgets.bound(st.text_input, "Power unit", *part("units", "power"))
        st.page_link("pages/Hardware.py", label="Use real hardware", icon=":material/settings_input_antenna:")
