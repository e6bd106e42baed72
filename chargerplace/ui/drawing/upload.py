"""The file of the drawing step. A picture or a page goes on the field at once, and a DXF waits for its layers."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import streamlit as st

from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.drawings.drawing import Drawing
from chargerplace.drawings.dxf import read_dxf
from chargerplace.drawings.kinds import Kind, require_kind
from chargerplace.drawings.pdf import read_page
from chargerplace.drawings.walls import WallLayer
from chargerplace.files import images
from chargerplace.scenario.lining_up import sheets_of, with_floor_plan
from chargerplace.ui.core import jobs, text, widgets
from chargerplace.ui.core.workspace import Workspace

T = TypeVar("T")
_FILE, _REFUSAL, _SLOT = "drawing-upload", "drawing-refusal", "drawing"


@dataclass
class Upload:
    name: str
    data: bytes
    kind: Kind
    opening: int
    """Which of the workspace's scenarios it is for."""
    pages: int = 0
    page: int = 1
    page_shown: int | None = None
    drawing: Drawing | None = None
    choosing: bool = True
    """Whether the layers of a DXF are on show."""
    asked: tuple[tuple[WallLayer, ...], str, bool, float] | None = None
    """The layers, the unit and whether there is a backdrop, while their walls are being found."""
    laid_in: str | None = None
    """The unit in which its walls were put on the field."""


def current_upload(workspace: Workspace) -> Upload | None:
    upload = st.session_state.get(_FILE)
    return upload if upload and upload.opening == workspace.openings else None


def forget() -> None:
    st.session_state[_FILE] = None


def refuse(message: str | None) -> None:
    """Shown under the file's box until something else is tried."""
    st.session_state[_REFUSAL] = message


def finished(key: object, stage: str, work: Callable[[], T], give_up: Callable[[], object]) -> T | None:
    """The result of slow work on the file, or None meanwhile. After a refusal or a stop, `give_up` is called."""

    def run(job: jobs.Job[T]) -> T:
        job.watch.on_progress(0.3, stage)
        return work()

    job = jobs.background(_SLOT, key, run)
    done = job.done.is_set()
    if job.stopped or (done and isinstance(job.error, ScenarioError)):
        refuse(None if job.stopped else str(job.error))
        jobs.cancel(_SLOT)
        give_up()
        st.rerun()
    jobs.show_status(_SLOT, job, done, None)
    return job.result if done else None


def ask_for_file(workspace: Workspace) -> Upload | None:
    def take(name: str, data: bytes) -> None:
        refuse(None)
        try:
            kind = require_kind(data, "pdf", "dxf", "picture")
            picture = images.prepared(data) if kind == "picture" else None
        except ScenarioError as error:
            refuse(f"{quoted(name)} was not used. {error}")
            return
        st.session_state[_FILE] = None if picture else Upload(name, data, kind, workspace.openings)
        if picture:
            _show_picture(workspace, *picture, same_sheet=False)

    label = "Another file" if sheets_of(workspace.scenario) else "A PDF, DXF, PNG or JPEG"
    upload = current_upload(workspace)
    if not (upload and upload.drawing and upload.choosing):
        widgets.upload(label, "floor-plan", None, take)
    if refusal := st.session_state.get(_REFUSAL):
        text.note(refusal, "error")
    if upload and upload.kind == "pdf":
        _take_page(workspace, upload)
    elif upload and upload.drawing is None:
        upload.drawing = finished(upload.data, "Reading the drawing", lambda: read_dxf(upload.data), forget)
        if upload.drawing:
            st.rerun()
    return upload


def _take_page(workspace: Workspace, upload: Upload) -> None:
    def turn_to(number: int) -> None:
        refuse(None)
        upload.page = number

    def give_up() -> None:
        if upload.page_shown:
            upload.page = upload.page_shown
        else:
            forget()

    if upload.pages > 1 and "picture" in sheets_of(workspace.scenario):
        titles = {number: f"Page {number} of {upload.pages}" for number in range(1, upload.pages + 1)}
        widgets.choice("Page of the PDF", "pdf-page", upload.page, titles, turn_to)
    if (number := upload.page) == upload.page_shown:
        return
    if page := finished((upload.data, number), "Reading the page", lambda: read_page(upload.data, number), give_up):
        _show_picture(workspace, page.image, page.aspect, same_sheet=upload.page_shown is not None)
        upload.pages, upload.page_shown = page.pages, number
        st.rerun()


def _show_picture(workspace: Workspace, image: bytes, aspect: float, *, same_sheet: bool) -> None:
    if workspace.edit(lambda scenario: with_floor_plan(scenario, image, aspect, same_sheet=same_sheet), refit=True):
        workspace.chosen_sheet = "picture"
