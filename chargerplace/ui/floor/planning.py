"""The last step: the Planner on the goal of least cost, with chargers placed first on each storey that has no sites."""

from dataclasses import replace

import streamlit as st

from chargerplace.analysis.buying.certainty import USUAL_CHANCE
from chargerplace.analysis.buying.placing.placer import Placed, place
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import listed
from chargerplace.planning.building import Building
from chargerplace.planning.document import Document
from chargerplace.planning.settings import COVER
from chargerplace.planning.solving import Watch
from chargerplace.scenario.guidance import as_placed, own_part
from chargerplace.scenario.hardware import usual_charger_height
from chargerplace.ui.core import jobs, text
from chargerplace.ui.core.menu import PLANNER
from chargerplace.ui.core.workspace import Notice, Workspace

_SLOT, _ASKED = "floor-plan", "floor-plan-asked"


def ask() -> None:
    st.session_state[_ASKED] = True


def chance_to_plan_for(document: Document) -> float | None:
    """The usual one, unless the user has chosen another, or to go by a margin."""
    settings = document.settings
    return settings.chance or (None if settings.covers or document.scenario.margin_db else USUAL_CHANCE)


def follow(workspace: Workspace) -> None:
    """Once asked to, show the search and then go to the Planner. Until it has succeeded, nothing is changed."""
    if not (st.session_state.pop(_ASKED, False) or _SLOT in jobs.jobs()):
        return
    document = workspace.document
    settings = replace(document.settings, goal=COVER, chance=chance_to_plan_for(document))
    building = workspace.building.with_document(replace(document, settings=settings))
    job = jobs.background(_SLOT, building, lambda job: _placed(building, job.watch))
    done = job.done.is_set()
    jobs.show_status(_SLOT, job, done, None)
    if not done:
        return
    jobs.cancel(_SLOT)
    if job.result is not None and _take(workspace, building, job.result):
        st.switch_page(PLANNER)


def _placed(building: Building, watch: Watch) -> dict[int, Placed]:
    """By the storey's place in the building, for those that have devices and no sites of the user's own."""
    floors = {k: own_part(one.scenario) for k, one in enumerate(building.storeys)}
    floors = {k: floor for k, floor in floors.items() if len(floor.devices) and not len(floor.sites)}
    found: dict[int, Placed] = {}
    for k, floor in floors.items():
        storey = f"{quoted(floor.storey)}: " if len(building.storeys) > 1 else ""

        def report(share: float, stage: str, storey: str = storey) -> None:
            watch.on_progress((len(found) + share) / len(floors), text.markdown_safe(storey) + stage)

        settings, height = building.storeys[k].settings.effective(), usual_charger_height(floor)
        try:
            found[k] = place(floor, settings, "both", height, Watch(watch.stop, report))
        except ScenarioError as error:
            raise ScenarioError(f"{storey}{error}") from None
    return found


def _take(workspace: Workspace, building: Building, found: dict[int, Placed]) -> bool:
    plans = {k: replace(one.after, scenario=as_placed(one.after.scenario)) for k, one in found.items()}
    storeys = (one.with_scenario(plans[k].scenario) if k in plans else one for k, one in enumerate(building.storeys))
    planned = replace(building, storeys=tuple(storeys))
    if not workspace.attempt(lambda: workspace.commit_building(planned, refit=bool(plans))):
        return False
    workspace.remember(*plans.values())
    if building.shown in found:
        workspace.placed_sites = found[building.shown].new_sites
    empty = [one.scenario.storey for one in building.storeys if not len(one.scenario.devices)]
    if len(empty) == len(building.storeys):
        workspace.notice = Notice("info", "There are no devices yet. Add some, then press Place them for me.")
        st.session_state["building"] = True  # Unfolds the panel that adds them.
    elif empty:
        workspace.notice = Notice("info", f"There are no devices on {listed(empty)}, and so no chargers.")
    elif found and not any(one.added for one in found.values()):
        workspace.notice = Notice("info", "No position that was tried makes a device work.")
    return True
