"""The `import` command."""

import argparse
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Literal

from chargerplace.analysis.scale import radius_advice
from chargerplace.basics import checks
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import counted
from chargerplace.cli.inputs import note, open_named, protect
from chargerplace.files.disk import read_bytes, write_bytes
from chargerplace.files.documents import document_bytes
from chargerplace.files.numbers import DECIMAL_MARKS
from chargerplace.importing.assembly import assemble
from chargerplace.importing.mapping import corrected, guess_mapping
from chargerplace.importing.point_list import PointList, points_of
from chargerplace.importing.reading import read_table
from chargerplace.planning.document import Document
from chargerplace.scenario.scenario import Scenario


def add_flags(command: argparse.ArgumentParser) -> None:
    def radius(text: str) -> float | Literal["auto"]:
        return "auto" if text == "auto" else float(text)

    def column(text: str) -> tuple[str, str]:
        role, name = text.split("=", 1)
        return role.strip().lower(), name

    add = command.add_argument
    add("--devices", metavar="FILE", help="CSV, TSV, text in columns, xlsx, JSON or GeoJSON")
    add("--sites", metavar="FILE", help="the same; without any sites, a grid is laid")
    add("-o", "--output", required=True, metavar="SCENARIO")
    add("--demand", type=float, metavar="P", help="for devices without a demand column")
    add("--budget", type=float, metavar="B", help="default: a third of the sites at full power")
    add("--radius", type=radius, metavar="R", help="rescale the model to this largest coverage radius, or 'auto'")
    base = command.add_mutually_exclusive_group()
    base.add_argument("--add-to", metavar="SCENARIO", help="start from this scenario, and add the points")
    base.add_argument("--replace-in", metavar="SCENARIO", help="start from this scenario, and replace its points")
    for kind, roles in (
        ("device", "id, x, y, lon, lat, demand"),
        ("site", "id, x, y, lon, lat, level, status, installed, excluded"),
    ):
        text = f"ROLE is one of {roles}; COLUMN is a heading, a number from 1, or 'none'. May be repeated"
        add(f"--{kind}-column", type=column, action="append", default=[], metavar="ROLE=COLUMN", help=text)
        add(f"--{kind}-sheet", metavar="NAME", help=f"the workbook's sheet of {kind}s")
    add("--encoding", metavar="NAME", help="the code page of text files, such as cp1250")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where a number such as 1,234 leaves doubt")


def run_import(arguments: Namespace) -> None:
    start = arguments.add_to or arguments.replace_in
    if not arguments.devices and not (start and arguments.sites):
        raise ScenarioError("Give a file of devices with --devices.")
    protect(arguments.output, arguments.devices, arguments.sites)
    devices, sites = (_point_list(arguments, kind) for kind in ("device", "site"))
    base = (
        open_named(start).document if start else Document(Scenario(name=checks.printable(Path(arguments.devices).stem)))
    )
    options = {name: getattr(arguments, name) for name in ("demand", "budget", "radius")}
    imported = assemble(base.scenario, devices, sites, add=bool(arguments.add_to), **options)
    scenario = imported.scenario
    write_bytes(arguments.output, document_bytes(base.with_scenario(scenario)))
    note(imported.notes)
    if advice := radius_advice(scenario):
        note([f"{advice.message} Add --radius auto to make it {advice.radius:g}."])
    print(
        f"Wrote {arguments.output}: {counted(len(scenario.devices), 'device')}, {counted(len(scenario.sites), 'site')}."
    )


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
