"""Putting a page's picture or a drawing's walls on a storey."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from chargerplace.basics.wording import counted
from chargerplace.drawings.drawing import Drawing, PdfPage
from chargerplace.drawings.laying import Choice, renamed_storey, storey_name, traced
from chargerplace.drawings.pdf import why_traced
from chargerplace.scenario.lining_up import sheets_of, with_floor_plan, with_next_page, without_walls
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.drawing.upload import Laid, Upload, finished


def lay_picture(workspace: Workspace, upload: Upload, drawing: Drawing, page: PdfPage) -> bool:
    """A further page of the same size comes to lie where the last one did."""
    shown, earlier = workspace.scenario, upload.laid_in(workspace.scenario)
    before = earlier.page if earlier and not earlier.choice else None

    def change(scenario: Scenario) -> Scenario:
        if before and before.size == page.size and shown.floor_plan and "picture" in sheets_of(shown):
            return with_next_page(scenario, page.picture, before.picture, shown.floor_plan)
        return with_floor_plan(scenario, page.picture.image, page.picture.frame.width / page.picture.frame.height)

    return _lay(workspace, upload, drawing, Laid(page, None, tuple(filter(None, [why_traced(drawing)]))), change)


def lay_walls(workspace: Workspace, upload: Upload, drawing: Drawing, choice: Choice, shown: Scenario) -> None:
    """Other layers or pages of a drawing that is already lined up come to lie where it does."""
    found = finished((drawing, choice), "Finding the walls and rooms", lambda: traced(drawing, choice), upload.withdraw)
    if not found:
        return
    earlier = upload.laid_in(workspace.scenario)
    is_alike = earlier and earlier.choice and (earlier.choice.unit, earlier.choice.scale) == (choice.unit, choice.scale)
    where = shown.drawing.to_field if shown.drawing and is_alike else None
    is_again = bool(is_alike and earlier and earlier.page == drawing.page)

    def change(scenario: Scenario) -> Scenario:
        if scenario.units != shown.units:
            scenario = replace(shown, storey=scenario.storey)
        return found.laid(scenario, where, keep_names=is_again)

    _lay(workspace, upload, drawing, Laid(drawing.page, choice, found.notes), change)
    upload.withdraw()
    st.rerun()


def _lay(
    workspace: Workspace, upload: Upload, drawing: Drawing, laid: Laid, change: Callable[[Scenario], Scenario]
) -> bool:
    """Make the change on the storey that the page is for, as one step. Another page's walls do not stay."""
    building, earlier = workspace.building, upload.laid_in(workspace.scenario)
    name, notes = storey_name(drawing), list[str]()
    others = [one for k, one in enumerate(building.names) if upload.as_new_storey or k != building.shown]
    name = "" if name in others else name

    def commit() -> None:
        target = building.with_storey(name) if upload.as_new_storey else building
        scenario = renamed_storey(target.document.scenario, name)
        if not upload.as_new_storey and earlier and earlier.page and earlier.page.number != upload.page:
            if scenario.walls:
                notes.append(f"Removed the {counted(len(scenario.walls), 'wall')} of page {earlier.page.number}.")
            if len(scenario.positions):
                notes.append("The devices and chargers stayed where they were.")
            scenario = without_walls(scenario.replace(storey=name or scenario.storey))
        workspace.commit_building(target.with_document(target.document.with_scenario(change(scenario))), refit=True)

    if done := workspace.attempt(commit):
        picture, storey = workspace.scenario.floor_plan, workspace.scenario.storey
        image = picture.image if picture else None
        upload.laid.append(replace(laid, notes=(*laid.notes, *notes), storey=storey, image=image))
        upload.choosing = upload.as_new_storey = False
        workspace.chosen_sheet = "drawing" if laid.choice else "picture"
    return done
