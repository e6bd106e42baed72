"""The file of the drawing step. A picture goes on the field at once, and a drawing waits for its walls to be chosen."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

import streamlit as st

from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.drawings.drawing import Drawing, PdfPage
from chargerplace.drawings.dxf import read_dxf
from chargerplace.drawings.guess import Guess
from chargerplace.drawings.kinds import Kind, require_kind
from chargerplace.drawings.laying import Choice
from chargerplace.drawings.pdf import read_pdf
from chargerplace.files import images
from chargerplace.scenario.lining_up import sheets_of, with_floor_plan
from chargerplace.scenario.scenario import Scenario
from chargerplace.ui.core import jobs, text, widgets
from chargerplace.ui.core.workspace import Workspace

T = TypeVar("T")
_FILE, _REFUSAL, _SLOT = "drawing-upload", "drawing-refusal", "drawing"


@dataclass(frozen=True)
class Laid:
    """What a storey took from the file."""

    page: PdfPage | None
    choice: Choice | None
    """None for a page that was taken as a picture."""
    notes: tuple[str, ...] = ()
    storey: str = ""
    image: bytes | None = None
    """The storey's name and picture afterwards."""


@dataclass
class Upload:
    name: str
    data: bytes
    kind: Kind
    opening: int
    """Which of the workspace's scenarios it is for."""
    page: int = 1
    pages: int = 1
    encoding: str | None = None
    drawing: Drawing | None = None
    """That page in that encoding, once it is read."""
    choosing: bool = True
    """Whether it is on its way to the field."""
    as_new_storey: bool = False
    guesses: dict[tuple[Drawing, float], Guess] = field(default_factory=dict)
    corners: list[tuple[float, float]] | None = None
    """The ends of a known distance, while it is being measured."""
    asked: Choice | None = None
    """That whose walls are being found."""
    laid: list[Laid] = field(default_factory=list)

    @property
    def tag(self) -> str:
        """For the names of widgets."""
        return f"drawing-{hash(self.data):x}"

    def laid_in(self, scenario: Scenario) -> Laid | None:
        """What a storey holds of the file now, whatever was undone or renamed since."""
        image = scenario.floor_plan.image if scenario.floor_plan else None
        alike = [one for one in self.laid if one.image == image and (image or scenario.drawing)]
        named = [one for one in alike if one.storey == scenario.storey]
        return next(reversed(named or (alike if image else [])), None)

    def bring(self, page: int, *, as_new_storey: bool = False) -> None:
        refuse(None)
        if page != self.page:
            self.page, self.drawing, self.guesses = page, None, {}
        self.choosing, self.as_new_storey, self.corners = True, as_new_storey, None

    def withdraw(self) -> None:
        """Go back to choosing the walls."""
        self.asked = None

    def cancel(self) -> None:
        jobs.cancel(_SLOT)
        self.choosing, self.asked = False, None
        if not self.laid:
            st.session_state[_FILE] = None


def current_upload(workspace: Workspace) -> Upload | None:
    upload = st.session_state.get(_FILE)
    return upload if upload and upload.opening == workspace.openings else None


def refuse(message: str | None) -> None:
    """Shown until something else is tried."""
    st.session_state[_REFUSAL] = message


def show_refusal() -> None:
    if refusal := st.session_state.get(_REFUSAL):
        text.note(refusal, "error")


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


def ask_for_file(workspace: Workspace) -> None:
    def take(name: str, data: bytes) -> None:
        refuse(None)
        try:
            kind = require_kind(data, "pdf", "dxf", "picture")
            picture = images.prepared(data) if kind == "picture" else None
        except ScenarioError as error:
            refuse(f"{quoted(name)} was not used. {error}")
            return
        st.session_state[_FILE] = None if picture else Upload(name, data, kind, workspace.openings)
        if picture and workspace.edit(lambda scenario: with_floor_plan(scenario, *picture), refit=True):
            workspace.chosen_sheet = "picture"

    label = "Another file" if sheets_of(workspace.scenario) else "A PDF, DXF, PNG or JPEG"
    widgets.upload(label, "floor-plan", None, take)


def read(upload: Upload) -> Drawing | None:
    """The page that is on its way, or None while it is being read."""
    if upload.drawing is None:
        data, page, encoding = key = upload.data, upload.page, upload.encoding

        def work() -> Drawing:
            return read_pdf(data, page) if upload.kind == "pdf" else read_dxf(data, encoding)

        upload.drawing = finished(key, "Reading the drawing", work, upload.cancel)
        if upload.drawing and upload.drawing.page:
            upload.pages = upload.drawing.page.count
    return upload.drawing
