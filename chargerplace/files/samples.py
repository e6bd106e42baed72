"""The sample scenarios that come with chargerplace. All are synthetic."""

from functools import cache
from pathlib import Path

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


def open_file_or_sample(name: str) -> Opened:
    """The file of this name if there is one, else the sample."""
    return sample(name) if name in SAMPLES and not Path(name).is_file() else open_file(name)
