"""Opening what a command is given, and keeping it safe. Notes go to stderr."""

import os
import sys
from collections.abc import Iterable

from chargerplace.basics.errors import ScenarioError
from chargerplace.files.documents import Opened
from chargerplace.files.samples import open_file_or_sample


def open_named(name: str) -> Opened:
    opened = open_file_or_sample(name)
    note(opened.notes)
    return opened


def note(notes: Iterable[str]) -> None:
    for one in notes:
        print(f"note: {one}", file=sys.stderr)


def protect(target: str, *inputs: str | None) -> None:
    if os.path.isfile(target) and any(
        name and os.path.isfile(name) and os.path.samefile(name, target) for name in inputs
    ):
        raise ScenarioError(f"{target} is also an input, and would be overwritten. Choose another name.")
