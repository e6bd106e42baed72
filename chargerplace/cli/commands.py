"""What each command does. Results go to stdout, and notes to stderr."""

import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from chargerplace import checks
from chargerplace.analysis.compare import compare
from chargerplace.analysis.scale import radius_advice
from chargerplace.cli import output
from chargerplace.document import Document
from chargerplace.errors import ScenarioError
from chargerplace.files.disk import read_bytes, write_bytes
from chargerplace.files.documents import Opened, document_bytes
from chargerplace.files.numbers import DECIMAL_MARKS
from chargerplace.files.samples import open_file_or_sample
from chargerplace.importing.assembly import assemble
from chargerplace.importing.mapping import corrected, guess_mapping
from chargerplace.importing.point_list import PointList, points_of
from chargerplace.importing.reading import read_table
from chargerplace.locations import APP_FOLDER, OPEN_VARIABLE
from chargerplace.reach import require_solvable
from chargerplace.scenario import Scenario
from chargerplace.solving import evaluate, solve, solve_with
from chargerplace.wording import counted


def run_app(arguments: Namespace) -> None:
    from streamlit.web.cli import main as streamlit

    if arguments.scenario:
        require_solvable(_opened(arguments.scenario).document.scenario)
        os.environ[OPEN_VARIABLE] = arguments.scenario
    flags = ["--server.fileWatcherType=none"]
    if arguments.port is not None:
        flags.append(f"--server.port={checks.whole(arguments.port, 'The port', 1, 65535)}")
    if arguments.no_browser:
        flags.append("--server.headless=true")
    streamlit(["run", str(APP_FOLDER / "app.py"), *flags], prog_name="streamlit")


def run_solve(arguments: Namespace) -> None:
    scenario = _opened(arguments.scenario).document.scenario
    if arguments.budget is not None:
        scenario = scenario.replace(budget=arguments.budget)
    options = {name: getattr(arguments, name) for name in ("level", "fixed_levels", "time_limit", "seed")}
    plan = solve(scenario, arguments.algorithm, **options)
    print(json.dumps(plan.to_dict(), indent=2) if arguments.json else output.plan_text(plan))


def run_compare(arguments: Namespace) -> None:
    entries = compare(_opened(arguments.scenario).document.scenario, arguments.time_limit)
    print(
        json.dumps([entry.to_dict() for entry in entries], indent=2)
        if arguments.json
        else output.comparison_text(entries)
    )


def run_import(arguments: Namespace) -> None:
    start = arguments.add_to or arguments.replace_in
    if not arguments.devices and not (start and arguments.sites):
        raise ScenarioError("Give a file of devices with --devices.")
    _protect(arguments.output, arguments.devices, arguments.sites)
    devices, sites = (_point_list(arguments, kind) for kind in ("device", "site"))
    base = _opened(start).document if start else Document(Scenario(name=checks.printable(Path(arguments.devices).stem)))
    options = {name: getattr(arguments, name) for name in ("demand", "budget", "radius")}
    imported = assemble(base.scenario, devices, sites, add=bool(arguments.add_to), **options)
    scenario = imported.scenario
    write_bytes(arguments.output, document_bytes(base.with_scenario(scenario)))
    _note(imported.notes)
    if advice := radius_advice(scenario):
        _note([f"{advice.message} Add --radius auto to make it {advice.radius:g}."])
    print(
        f"Wrote {arguments.output}: {counted(len(scenario.devices), 'device')}, {counted(len(scenario.sites), 'site')}."
    )


def run_report(arguments: Namespace) -> None:
    from chargerplace.report.page import report_bytes

    _protect(arguments.output, arguments.scenario)
    opened = _opened(arguments.scenario)
    document = opened.document
    if document.manual_on:
        plan = evaluate(document.scenario, document.manual or {})
    else:
        plan = opened.plan or solve_with(document.scenario, document.settings)
    write_bytes(arguments.output, report_bytes(plan))
    print(f"Wrote {arguments.output}.")


def _opened(name: str) -> Opened:
    opened = open_file_or_sample(name)
    _note(opened.notes)
    return opened


def _note(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"note: {note}", file=sys.stderr)


def _protect(target: str, *inputs: str | None) -> None:
    if os.path.isfile(target) and any(
        name and os.path.isfile(name) and os.path.samefile(name, target) for name in inputs
    ):
        raise ScenarioError(f"{target} is also an input, and would be overwritten. Choose another name.")


def _point_list(arguments: Namespace, noun: str) -> PointList | None:
    kind = f"{noun}s"
    if not (path := getattr(arguments, kind)):
        return None
    content = read_bytes(path)
    try:
        table = read_table(content, kind, arguments.encoding, getattr(arguments, f"{noun}_sheet"))
        mapping = corrected(guess_mapping(table, kind), table, kind, getattr(arguments, f"{noun}_column"))
        return points_of(table, replace(mapping, decimal=DECIMAL_MARKS.get(arguments.decimal)), kind)
    except ScenarioError as error:
        raise ScenarioError(f"{path}: {error}") from None
