"""What every source of a model ends in: the questions that it raises, the need and the heights, and the reach."""

from collections.abc import Iterable
from dataclasses import replace

import streamlit as st

from chargerplace.basics.arrays import tidy
from chargerplace.basics.errors import quoted
from chargerplace.basics.wording import amount
from chargerplace.scenario.conversion import relabelled
from chargerplace.scenario.editing import KINDS, Kind, set_heights, typical_demand, typical_height
from chargerplace.scenario.hardware import matching_budget, reach_along_floor, unaimed, usual_need, with_demand
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import SIZES, Quantity, factor
from chargerplace.ui.core import components, text, widgets
from chargerplace.ui.floor.previews import reach_figure
from chargerplace.ui.floor.steps import Step

_QUESTIONS = {"length": "The positions are in", "power": "The demands and the budget are in"}
_HEIGHTS = {"devices": "Height of the devices", "sites": "Height of the chargers"}


def ask_for_units(scenario: Scenario, unknown: Iterable[Quantity], key: str) -> Scenario | None:
    """The scenario with the units that the user names for its numbers, or None until all are named."""
    answers = {}
    with st.container(horizontal=True, wrap=False):
        for quantity in unknown:
            label = getattr(scenario.units, quantity)
            hint = f"{quoted(label)} is not known" if label else "Choose a unit"
            name, units = f"{key}-{quantity}-{hash((scenario.name, scenario.field)):x}", list(SIZES[quantity])
            answers[quantity] = widgets.kept(
                st.selectbox, _QUESTIONS[quantity], name, None, options=units, placeholder=hint
            )
    if None in answers.values():
        clues = {
            "length": f"The field is {amount(scenario.field.width)} by {amount(scenario.field.height)}.",
            "power": f"A usual demand is {amount(typical_demand(scenario))}.",
        }
        clue = " ".join(clues[quantity] for quantity, unit in answers.items() if unit is None)
        text.note(f"Which units are your numbers in? {clue} No number of yours is changed.", "warning")
        return None
    return relabelled(scenario, replace(scenario.units, **answers)) if answers else scenario


def show_offer(step: Step, new: Scenario) -> None:
    """`new` is the open scenario with another model. Its other numbers change only as is shown here."""
    workspace, progress = step.workspace, step.progress
    tag = f"{progress.tag}-{hash(new.units):x}"
    unit = "µW" if new.units.knows("power") else new.units.power
    scale = factor("power", new.units.power, unit)
    with st.container(horizontal=True, wrap=False, gap="xsmall"):
        new = _ask_for_need(new, tag, scale, unit)
        heights = {kind: _ask_for_height(step, new, kind, tag) for kind in reversed(KINDS)}
    if assumed := _assumed(step, new, heights):
        text.show(text.quiet(f"Assumed until you change them: {assumed}."))
    for kind, height in heights.items():
        new = new if height is None else set_heights(new, kind, height)
    if unaimed(new):
        text.note("Your sites have no aim, so every beam points along +x. Aim them in the Planner.", "warning")
    _show_reach(new, heights, scale, unit)
    with st.expander("The model's constants and the power budget"):
        text.show(text.facts(_constants(new)))
        chosen = progress.budget == new.budget
        new = _ask_for_budget(workspace.scenario, new, chosen, tag)

    unchanged = new == progress.own_part(workspace.scenario) and heights["sites"] == progress.height(new, "sites")

    def take() -> bool:
        if not (unchanged or workspace.edit(lambda _: new)):
            return False
        progress.revision += 1
        progress.has_hardware, progress.budget = True, new.budget if chosen else None
        if new.units.knows("length"):
            metres = factor("length", new.units.length, "m")
            for kind, height in heights.items():
                if height is not None and (kind in progress.without_heights or not len(getattr(new, kind))):
                    progress.metres[kind] = height * metres
        return True

    step.action, step.pending = ("Use this hardware", take), not unchanged


def _ask_for_need(scenario: Scenario, tag: str, scale: float, unit: str) -> Scenario:
    if not len(scenario.devices):
        return scenario
    low, high = (float(tidy(one * scale)) for one in (scenario.devices.demand.min(), scenario.devices.demand.max()))
    need = widgets.kept(
        st.number_input,
        text.with_unit("Each device needs", unit),
        f"need-{tag}-{low}-{high}",
        low if low == high else None,
        format="%g",
        step=float(f"{high / 5 or 1:.0e}"),
        placeholder=f"Keep {amount(low)} to {amount(high)}",
    )
    return scenario if need is None or need == low == high else with_demand(scenario, float(tidy(need / scale)))


def _ask_for_height(step: Step, scenario: Scenario, kind: Kind, tag: str) -> float | None:
    """None keeps the heights as they are."""
    usual = step.progress.height(scenario, kind)
    label = text.with_unit(_HEIGHTS[kind], scenario.units.length)
    name = f"height-{kind}-{tag}-{usual}"
    return widgets.kept(st.number_input, label, name, usual, format="%g", step=0.5, placeholder="Keep their own")


def _assumed(step: Step, scenario: Scenario, heights: dict[Kind, float | None]) -> str:
    """The values on show that the user has not given."""
    if not scenario.units.known or step.progress.has_hardware:
        return ""
    length, parts = scenario.units.length, []
    if (
        len(scenario.devices)
        and (scenario.devices.demand == usual_need(scenario.units)).all()
        and step.progress.made(scenario)
    ):
        parts.append("the need")
    for kind, height in heights.items():
        if height and height == step.progress.height(scenario, kind) and not getattr(scenario, kind).z.any():
            parts.append(f"{'chargers' if kind == 'sites' else kind} {amount(height, length)} above the floor")
    return ", ".join(parts)


def _show_reach(scenario: Scenario, heights: dict[Kind, float | None], scale: float, unit: str) -> None:
    high, low = (typical_height(getattr(scenario, kind)) if (z := heights[kind]) is None else z for kind in KINDS)
    demands = scenario.devices.demand
    drop, need = high - low, float(demands.max()) if len(demands) else typical_demand(scenario)
    device = f"the neediest device ({amount(need * scale, unit)})" if (demands != need).any() else "a device"
    if reach := reach_along_floor(scenario, drop, need):
        aimed = ", if it is aimed at it" if scenario.antenna else ""
        words = f"is as far as one charger serves {device}, in the open{aimed}."
        text.show(text.headline(amount(reach, scenario.units.length, 2), words))
    else:
        text.note(f"From this height one charger alone gives {device} less than it needs, even right below.", "warning")
    components.chart("reach", reach_figure(scenario, drop, need, scale, unit), 290, "Power by distance")


def _constants(scenario: Scenario) -> list[tuple[str, str]]:
    model, units = scenario.model, scenario.units
    levels = sorted({1, model.max_level})
    return [
        *((f"Coverage radius at level {h}", amount(model.radius(h), units.length, 3)) for h in levels),
        ("Power per level (p_min)", amount(model.p_min, units.power)),
        ("Least power that counts (p_th)", amount(model.p_th, units.power)),
        ("Link strength (alpha)", amount(model.alpha)),
        ("Distance offset (beta)", amount(model.beta, units.length)),
    ]


def _ask_for_budget(old: Scenario, new: Scenario, chosen: bool, tag: str) -> Scenario:
    """A budget that the route has `chosen` follows the hardware. The user's own does so only if they ask."""
    model, unit = new.model, new.units.power
    if (budget := matching_budget(old, model)) and model.p_min != old.model.p_min:
        change = text.markdown_safe(f"from {amount(new.budget)} to {amount(budget, unit)}")
        label = f"Change the power budget {change}, to buy as many levels as before"
        if widgets.kept(st.checkbox, label, f"carry-{tag}-{chosen}", chosen):
            new = new.replace(budget=budget)
    if not model.levels_in(new.budget):
        text.note(f"The power budget of {amount(new.budget, unit)} buys no level of this charger.", "warning")
    return new
