"""The sample scenarios that come with chargerplace. All are synthetic."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

from chargerplace.analysis.buying.certainty import USUAL_CHANCE
from chargerplace.basics.locations import SAMPLE_FOLDER
from chargerplace.files.documents import Opened, open_file

SAMPLES = (
    "warehouse",
    "what-to-buy",
    "forklifts",
    "hospital-ward",
    "greenhouse",
    "paper-small",
    "paper-large",
    "fig4a",
    "fig4b",
)
FIRST = "warehouse"


@cache
def sample(name: str) -> Opened:
    return open_file(SAMPLE_FOLDER / f"{name}.json")


@cache
def sample_in_app(name: str) -> Opened:
    """The app opens the sample for buying at 90%. Its file stays on paper, since programs rely on what it gives."""
    opened = sample(name)
    if not opened.document.settings.covers:
        return opened
    return Opened(replace(opened.document, settings=replace(opened.document.settings, chance=USUAL_CHANCE)))


def open_file_or_sample(name: str, open_sample: Callable[[str], Opened] = sample) -> Opened:
    """The file of this name if there is one, else the sample."""
    return open_sample(name) if name in SAMPLES and not Path(name).is_file() else open_file(name)
