"""Opening what a command is given, and keeping it safe. Notes go to stderr."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterable, Mapping
from dataclasses import replace

from chargerplace.basics.errors import ScenarioError
from chargerplace.files.documents import Opened
from chargerplace.files.samples import SAMPLES, open_file_or_sample
from chargerplace.planning.document import same_powers
from chargerplace.planning.solving import evaluate
from chargerplace.scenario.model import Model

SCENARIO_HELP = f"a scenario file, or a sample: {', '.join(SAMPLES)}"


def open_named(name: str) -> Opened:
    return open_building(name).lone(name)


def open_building(name: str) -> Opened:
    """A file of one storey or of several."""
    opened = open_file_or_sample(name)
    note(opened.notes)
    return opened


def at_floor_level(opened: Opened, arguments: Namespace) -> Opened:
    """With the level that --floor-level gives. Low walls depend on it, so a stored plan is made anew."""
    document, level = opened.document, arguments.floor_level
    if level is None or level == document.scenario.floor_z:
        return opened
    if len(opened.storeys) > 1:
        raise ScenarioError("Each storey has a level of its own, so --floor-level cannot give it. Set them in the app.")
    return replace(opened, document=document.with_scenario(document.scenario.replace(floor_z=level)), plan=None)


def saved_levels(name: str, model: Model) -> Mapping[str, int]:
    """The plan that was on show when a scenario file was saved, in the levels of this model."""
    opened = open_named(name)
    document = opened.document
    plan = evaluate(document.scenario, document.manual or {}) if document.manual_on else opened.plan
    if plan is None:
        raise ScenarioError(f"{name} holds no plan. Save one from the app, or with the command solve and -o.")
    return same_powers(plan.levels, document.scenario.model, model)


def note(notes: Iterable[str]) -> None:
    for one in notes:
        print(f"note: {one}", file=sys.stderr)


def protect(target: str, *inputs: str | None) -> None:
    if os.path.isfile(target) and any(
        name and os.path.isfile(name) and os.path.samefile(name, target) for name in inputs
    ):
        raise ScenarioError(f"{target} is also an input, and would be overwritten. Choose another name.")
