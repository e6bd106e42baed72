"""Opening what a command is given, and keeping it safe. Notes go to stderr."""

import os
import sys
from collections.abc import Iterable, Mapping

from chargerplace.basics.errors import ScenarioError
from chargerplace.files.documents import Opened
from chargerplace.files.samples import SAMPLES, open_file_or_sample
from chargerplace.planning.solving import evaluate

SCENARIO_HELP = f"a scenario file, or a sample: {', '.join(SAMPLES)}"


def open_named(name: str) -> Opened:
    opened = open_file_or_sample(name)
    note(opened.notes)
    return opened


def saved_levels(name: str) -> Mapping[str, int]:
    """The plan that was on show when a scenario file was saved."""
    opened = open_named(name)
    if opened.document.manual_on:
        return evaluate(opened.document.scenario, opened.document.manual or {}).levels
    if opened.plan is None:
        raise ScenarioError(
            f"{name} holds no plan. Save one from the app, or with: chargerplace solve SCENARIO -o FILE."
        )
    return opened.plan.levels


def note(notes: Iterable[str]) -> None:
    for one in notes:
        print(f"note: {one}", file=sys.stderr)


def protect(target: str, *inputs: str | None) -> None:
    if os.path.isfile(target) and any(
        name and os.path.isfile(name) and os.path.samefile(name, target) for name in inputs
    ):
        raise ScenarioError(f"{target} is also an input, and would be overwritten. Choose another name.")
