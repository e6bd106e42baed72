"""The last step: the Planner on the goal of least cost, once each storey's chargers are placed or aimed."""

from dataclasses import replace

import streamlit as st

from chargerplace.analysis.buying.certainty import USUAL_CHANCE
from chargerplace.analysis.buying.naming import storey_title
from chargerplace.analysis.buying.placing.placer import Placed, aim, place
from chargerplace.basics.errors import ScenarioError
from chargerplace.planning.building import Building
from chargerplace.planning.document import Document
from chargerplace.planning.settings import COVER
from chargerplace.planning.solving import Watch
from chargerplace.scenario.guidance import as_placed, own_part
from chargerplace.scenario.hardware import unaimed, usual_charger_height
from chargerplace.scenario.scenario import Scenario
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
    """By the storey's place in the building, for those that have devices, and no sites or only ones without an aim."""
    floors = {k: own_part(one.scenario) for k, one in enumerate(building.storeys) if one.scenario.devices.demand.any()}
    floors = {k: floor for k, floor in floors.items() if not len(floor.sites) or unaimed(floor)}
    found: dict[int, Placed] = {}
    for k, floor in floors.items():
        prefix, settings = _prefix(building, k), building.storeys[k].settings.effective()

        def report(share: float, stage: str, prefix: str = prefix) -> None:
            watch.on_progress((len(found) + share) / len(floors), text.markdown_safe(prefix) + stage)

        try:
            if len(floor.sites):
                found[k] = aim(floor, settings, Watch(watch.stop, report))
            else:
                found[k] = place(floor, settings, "both", usual_charger_height(floor), Watch(watch.stop, report))
        except ScenarioError as error:
            raise ScenarioError(f"{prefix}{error}") from None
    return found


def _prefix(building: Building, k: int) -> str:
    return f"{storey_title(building.storeys[k].scenario)}: " if len(building.storeys) > 1 else ""


def _take(workspace: Workspace, building: Building, found: dict[int, Placed]) -> bool:
    plans = {
        k: replace(one.after, scenario=as_placed(one.after.scenario)) if one.added else one.after
        for k, one in found.items()
    }
    storeys = (one.with_scenario(plans[k].scenario) if k in plans else one for k, one in enumerate(building.storeys))
    planned = replace(building, storeys=tuple(storeys))
    if not workspace.attempt(lambda: workspace.commit_building(planned, refit=bool(plans))):
        return False
    workspace.remember(*plans.values())
    if building.shown in found:
        workspace.placed_sites = found[building.shown].new_sites
    remarks = [_remark(one.scenario, found.get(k)) for k, one in enumerate(planned.storeys)]
    if not any(len(one.scenario.devices) for one in building.storeys):
        workspace.notice = Notice("info", "There are no devices yet. Add some, then press Place them for me.")
        st.session_state["building"] = True  # Unfolds the panel that adds them.
    elif any(remarks):
        workspace.notice = Notice("info", "\n".join(_prefix(planned, k) + one for k, one in enumerate(remarks) if one))
    return True


def _remark(floor: Scenario, placed: Placed | None) -> str:
    if not len(floor.devices):
        return "There are no devices, and so no chargers."
    if placed and not len(floor.sites):
        return "No position that was tried makes a device work."
    return placed.note if placed and floor.walls else ""
