"""The sample scenarios that come with chargerplace. All are synthetic."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

from chargerplace.analysis.buying.certainty import USUAL_CHANCE
from chargerplace.basics.locations import SAMPLE_FOLDER
from chargerplace.files.documents import Opened, open_file
from chargerplace.planning.document import Document
from chargerplace.scenario.editing import set_values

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
    """The app opens the sample for buying at 90%, with one site near enough to the cage's door to reach that.

    Its file stays as it is, since programs rely on what it gives.
    """
    opened = sample(name)
    if not opened.document.settings.covers:
        return opened
    scenario = set_values(opened.document.scenario, "sites", ("cage door",), "y", 8.0)
    return Opened(Document(scenario, replace(opened.document.settings, chance=USUAL_CHANCE)))


def open_file_or_sample(name: str, open_sample: Callable[[str], Opened] = sample) -> Opened:
    """The file of this name if there is one, else the sample."""
    return open_sample(name) if name in SAMPLES and not Path(name).is_file() else open_file(name)
