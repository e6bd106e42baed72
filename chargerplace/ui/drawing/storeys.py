"""Which page of a PDF goes to which storey."""

from collections.abc import Callable
from dataclasses import replace

from chargerplace.basics.wording import counted
from chargerplace.drawings.drawing import Drawing
from chargerplace.drawings.laying import renamed_storey, storey_name
from chargerplace.scenario.lining_up import without_walls
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import widgets
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.drawing.upload import Laid, Upload


def ask_for_page(workspace: Workspace, upload: Upload) -> None:
    if upload.pages == 1:
        return
    laid = upload.laid_in(workspace.scenario)
    shown = upload.page if upload.choosing else laid.page.number if laid and laid.page else None
    titles = {number: f"Page {number} of {upload.pages}" for number in range(1, upload.pages + 1)}

    def turn_to(number: int) -> None:
        upload.bring(number, as_new_storey=upload.choosing and upload.as_new_storey)

    label = "Page for the new storey" if upload.choosing and upload.as_new_storey else "Page of the PDF"
    widgets.choice(label, "pdf-page", shown, titles, turn_to)


def offer_storey(workspace: Workspace, upload: Upload) -> None:
    """The first page after those that are in use."""
    held = (upload.laid_in(one.scenario) for one in workspace.building.storeys)
    used = [laid.page.number for laid in held if laid and laid.page]
    free = [number for number in range(1, upload.pages + 1) if number not in used]
    if used and free:
        number = next((number for number in free if number > max(used)), free[0])
        label = f"Add page {number} as another storey"
        widgets.button(label, lambda: upload.bring(number, as_new_storey=True), width="stretch")


def lay(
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
