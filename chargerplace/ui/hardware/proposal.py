"""What every source of a model ends in: the need and the heights, the reach that follows, and the button."""

import numpy as np
import streamlit as st

from chargerplace.analysis.buying.lone_charger import LoneCharger
from chargerplace.basics.wording import amount, percent
from chargerplace.planning.building import Building
from chargerplace.planning.reception import USUAL_SCATTER_DB
from chargerplace.scenario.editing import KINDS, typical_demand
from chargerplace.scenario.guidance import has_chosen_budget, heights, lacks_heights, lacks_need, own_part, with_budget
from chargerplace.scenario.hardware import matching_budget, unaimed
from chargerplace.scenario.needs import need_unit
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import components, text, widgets
from chargerplace.ui.floor.planning import chance_to_plan_for
from chargerplace.ui.floor.previews import reach_figure
from chargerplace.ui.floor.steps import Step
from chargerplace.ui.hardware.heights import ask_for_floor_levels, ask_for_heights
from chargerplace.ui.hardware.need import ask_for_need

_ACTION = "Use this hardware"


def show_proposal(step: Step, new: Scenario) -> None:
    """`new` is the storey on show with another model. All other numbers change only as is shown here."""
    workspace, progress = step.workspace, step.progress
    tag, before = f"{progress.tag}-{hash(new.units):x}", workspace.building.edited(own_part)
    step.action, step.pending = (_ACTION, None), True
    levelled = ask_for_floor_levels(before.with_document(before.document.with_scenario(new)), tag)
    if levelled is None or (needing := ask_for_need(levelled, tag)) is None:
        return
    building = ask_for_heights(needing, tag)
    if assumed := _assumed(levelled.document.scenario):
        text.show(text.quiet(f"Assumed until you change them: {assumed}."))
    pairs = zip(before.storeys, building.storeys, strict=True)
    if any(old.scenario.measured_with != now.scenario.measured_with for old, now in pairs):
        text.note("The readings were taken with other hardware or heights, and will be dropped.", "warning")
    if any(unaimed(one.scenario) for one in building.storeys):
        text.note("Your sites have no aim yet. Step 4 aims those that it chooses.")
    if new.scatter_db not in (None, USUAL_SCATTER_DB):
        own = f"Links keep this floor's own scatter of {new.scatter_db:g} dB, not the usual {USUAL_SCATTER_DB:g} dB."
        text.note(f"{own} Change it in the Planner, under Will it work?")
    _show_reach(building.document.scenario, chance_to_plan_for(workspace.document))
    with st.expander("The model's constants and the power budget"):
        text.show(text.facts(_constants(new)))
        building = _ask_for_budget(before.document.scenario, building, tag)

    def take() -> bool:
        if taken := building == before or workspace.attempt(lambda: workspace.commit_building(building)):
            progress.revision += 1
        return taken

    step.action, step.pending = (_ACTION, take), building != before


def _assumed(scenario: Scenario) -> str:
    """The values on show that the user has not given."""
    lacking = {
        "the device": lacks_need(scenario),
        "its height": lacks_heights(scenario, "devices"),
        "the chargers' height": lacks_heights(scenario, "sites"),
    }
    return ", ".join(what for what, lacks in lacking.items() if lacks) if scenario.units.known else ""


def _show_reach(scenario: Scenario, chance: float | None) -> None:
    high, low = (float(np.median(heights(scenario, kind))) for kind in KINDS)
    demands, (unit, scale) = scenario.devices.demand, need_unit(scenario.units)
    need = float(demands.max()) if len(demands) else typical_demand(scenario)
    device = f"the neediest device ({amount(need * scale, unit)})" if (demands != need).any() else "a device"
    charger, sure = LoneCharger(scenario, high - low, chance), f" with a chance of {percent(chance)}" if chance else ""
    if reach := charger.reach(need):
        aimed = ", if it is aimed at it" if scenario.antenna else ""
        words = f"is as far as one charger serves {device}{sure}, in the open{aimed}."
        text.show(text.headline(amount(reach, scenario.units.length, 2), words))
    else:
        text.note(f"From this height one charger alone does not serve {device}{sure}, even right below.", "warning")
    components.chart("reach", reach_figure(charger, need, scale, unit), 250, "Power by distance")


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


def _ask_for_budget(old: Scenario, building: Building, tag: str) -> Building:
    """A budget that the route has chosen follows the hardware. The user's own does so only if they ask."""
    new, chosen = building.document.scenario, has_chosen_budget(old)
    model, unit = new.model, new.units.power

    def matched(floor: Scenario) -> Scenario:
        return with_budget(floor, matching_budget(floor.budget, old.model, model))

    if (budget := matched(new).budget) and model.p_min != old.model.p_min:
        change = text.markdown_safe(f"from {amount(new.budget)} to {amount(budget, unit)}")
        label = f"Change the power budget {change}, to buy as many levels as before"
        if widgets.kept(st.checkbox, label, f"carry-{tag}-{chosen}", chosen):
            return building.edited(matched)
    if not model.levels_in(new.budget):
        text.note(f"The power budget of {amount(new.budget, unit)} buys no level of this charger.", "warning")
    return building
