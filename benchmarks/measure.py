"""Timing, and the rows of the results table."""

import json
import os
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from chargerplace import Plan


@dataclass(frozen=True)
class Row:
    what: str
    measured: str
    target: str = ""
    met: bool | None = None

    def __post_init__(self) -> None:
        if bool(self.target) == (self.met is None):
            raise ValueError(f"{self.what}: a target and its check go together.")
        if self.target:  # NumPy's False is not `False`, and would pass for no miss.
            vars(self)["met"] = bool(self.met)

    def __str__(self) -> str:
        verdict = {True: "met", False: "MISSED", None: ""}[self.met]
        return f"| {self.what} | {self.measured} | {self.target} | {verdict} |"


class Skipped(Exception):
    """A benchmark cannot run here. The message says why."""


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The median time of some runs."""
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def gap_of(plan: Plan) -> float:
    """The proven gap. A plan without a bound meets no target."""
    return 1.0 if plan.gap is None else plan.gap


def cases_folder() -> Path:
    if not (folder := os.environ.get("CHARGERPLACE_REFERENCE_DIR")):
        raise Skipped("CHARGERPLACE_REFERENCE_DIR is not set")
    return Path(folder) / "cases"


def in_fresh_process(code: str, environment: dict[str, str] | None = None) -> Any:
    """Run code that prints JSON in a new interpreter, and return the value."""
    command = [sys.executable, "-c", code]
    return json.loads(
        subprocess.run(command, env=os.environ | (environment or {}), capture_output=True, check=True).stdout
    )


def peak_megabytes() -> float:
    """The most memory that this process has held. It reads /proc, so it needs Linux."""
    line = next(line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith("VmHWM"))
    return int(line.split()[1]) / 1024
