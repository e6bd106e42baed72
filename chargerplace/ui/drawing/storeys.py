"""Which page of a PDF goes to which storey."""

from chargerplace.ui.core import widgets
from chargerplace.ui.core.workspace import Workspace
from chargerplace.ui.drawing.upload import Upload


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
