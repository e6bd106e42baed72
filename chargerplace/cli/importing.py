"""The `import` command."""

import argparse
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Literal

from chargerplace.analysis.explaining.scale import radius_advice
from chargerplace.basics import checks
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import counted
from chargerplace.cli.inputs import note, open_building, protect
from chargerplace.cli.readings import with_plans_installed, with_readings_file
from chargerplace.cli.storeys import on_chosen_storey, with_drawing
from chargerplace.cli.walls import add_wall_flags, require_wall_flags
from chargerplace.files.disk import read_bytes, write_bytes
from chargerplace.files.documents import Opened, building_bytes
from chargerplace.files.numbers import DECIMAL_MARKS
from chargerplace.importing.buildings import assemble_building
from chargerplace.importing.columns.mapping import guess_mapping
from chargerplace.importing.formats.any_file import read_table
from chargerplace.importing.formats.layout import LAYOUTS
from chargerplace.importing.names import roles_of
from chargerplace.importing.point_list import PointList, points_of
from chargerplace.importing.questions import Answers, unit_question
from chargerplace.importing.storeys import EACH
from chargerplace.importing.tracks.pooling import USUAL_STAYS
from chargerplace.planning.building import Building
from chargerplace.planning.document import Document
from chargerplace.scenario.hardware import unaimed
from chargerplace.scenario.presets import PRESETS
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import SIZES, Quantity, Units, known_unit


def add_flags(command: argparse.ArgumentParser) -> None:
    def radius(text: str) -> float | Literal["auto"]:
        return "auto" if text == "auto" else float(text)

    def column(text: str) -> tuple[str, str]:
        role, name = text.split("=", 1)
        return role.strip().lower(), name

    def unit(quantity: Quantity, text: str) -> str:
        if known_unit(text) not in SIZES[quantity]:
            raise argparse.ArgumentTypeError(f"{quoted(text)} is not one of {', '.join(SIZES[quantity])}")
        return known_unit(text)

    add = command.add_argument
    add("--devices", metavar="FILE", help="CSV, TSV, text in columns, xlsx, JSON, GeoJSON, KML, KMZ or GPX")
    add("--sites", metavar="FILE", help="the same; without any sites, a grid is laid")
    add("-o", "--output", required=True, metavar="SCENARIO")
    add("--demand", type=float, metavar="P", help="for devices without a demand column")
    add("--budget", type=float, metavar="B", help="default: a third of the sites at full power")
    add("--radius", type=radius, metavar="R", help="rescale the model to this largest coverage radius, or 'auto'")
    base = command.add_mutually_exclusive_group()
    base.add_argument("--add-to", metavar="SCENARIO", help="start from this scenario, and add the points")
    base.add_argument("--replace-in", metavar="SCENARIO", help="start from this scenario, and replace its points")
    for kind in ("device", "site"):
        roles = ", ".join([*roles_of(f"{kind}s"), "lon", "lat"])
        text = f"ROLE is one of {roles}; COLUMN is a heading, a number from 1, or 'none'. May be repeated"
        add(f"--{kind}-column", type=column, action="append", default=[], metavar="ROLE=COLUMN", help=text)
        add(f"--{kind}-sheet", metavar="NAME", help=f"the workbook's sheet of {kind}s")
        add(f"--{kind}-layout", choices=list(LAYOUTS), help="how a file of nothing but numbers is meant")
    add("--floor", metavar="NAME", help="the storey to read; 'each' writes a building, and 'all' merges them")
    add("--site-floor", metavar="NAME", help="the same for the sites, if their file calls it otherwise")
    add("--heights", action="store_true", help="read the height column too")
    length, power = partial(unit, "length"), partial(unit, "power")
    add("--unit", type=length, help="the files' unit of length")
    add("--power-unit", type=power, metavar="UNIT", help="of demands, readings, --demand and --budget")
    for flag, parse in (("--scenario-unit", length), ("--scenario-power-unit", power)):
        add(flag, type=parse, metavar="UNIT", help="of the scenario to start from, if it names none")
    add("--hardware", choices=list(PRESETS), help="a real charger and receiver, in place of the paper's constants")
    add("--tracks", action="store_true", help="the devices' rows are id, time, x, y: pool them into stays")
    add("--max-stays", type=int, metavar="N", help=f"the most stays of one track (default: {USUAL_STAYS})")
    add_wall_flags(command)
    add("--readings", metavar="FILE", help="columns id and power: what the installed chargers give each device")
    add("--installed", action="store_true", help="first mark the chargers of the scenario's saved plan as installed")
    add("--encoding", metavar="NAME", help="the code page of text files, such as cp1250")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, where a number such as 1,234 leaves doubt")


def run_import(arguments: Namespace) -> None:
    start = arguments.add_to or arguments.replace_in
    _require_consistent(arguments, bool(start))
    protect(arguments.output, arguments.devices, arguments.sites, arguments.walls, arguments.readings)
    devices, sites = (_point_lists(arguments, noun) for noun in ("device", "site"))
    lists = devices + sites
    name = checks.printable(Path(arguments.devices or arguments.walls or "").stem)
    opened = open_building(start) if start else Opened(Document(Scenario(name=name)))
    if arguments.heights and not any("z" in points.values for points in lists):
        raise ScenarioError("No height column was found. Name it with --device-column or --site-column z=COLUMN.")
    base = with_plans_installed(opened, start) if arguments.installed else opened.building
    building, notes = assemble_building(
        on_chosen_storey(base, arguments, lists),
        devices,
        sites,
        add=bool(arguments.add_to),
        keep_budget=bool(start),
        hardware=PRESETS.get(arguments.hardware),
        units=_units(arguments) if lists or not arguments.readings else Units(),
        scenario_units=_units(arguments, "scenario_"),
        demand=arguments.demand,
        budget=arguments.budget,
        radius=arguments.radius,
    )
    scenario = building.document.scenario
    if arguments.hardware:
        notes += _on_hardware(scenario)
    if arguments.walls:
        if scenario.is_occupied and not scenario.units.knows("length"):
            text = "Walls have a real size. Which unit are the positions in?"
            raise unit_question(text, "length", "scenario-" if start else "")
        building = with_drawing(building, arguments, notes)
    if arguments.readings:
        building = with_readings_file(building, arguments, notes)
    if lists and len(building.storeys) == 1 and (arguments.floor or "").casefold() == EACH:
        notes.append("No column names several storeys, so this is one floor and not a building.")
    write_bytes(arguments.output, building_bytes(building))
    note(notes)
    if advice := radius_advice(building.document.scenario):
        note([f"{advice.message} Add --radius auto to make it {advice.radius:g}."])
    print(f"Wrote {arguments.output}: {_contents(building, bool(arguments.walls))}.")


def _contents(building: Building, walls: bool) -> str:
    storeys = [one.scenario for one in building.storeys]
    nouns = ("device", "site", "wall") if walls else ("device", "site")
    counts = [counted(sum(len(getattr(one, f"{noun}s")) for one in storeys), noun) for noun in nouns]
    return ", ".join([counted(len(storeys), "storey"), *counts] if len(storeys) > 1 else counts)


def _require_consistent(arguments: Namespace, has_start: bool) -> None:
    if (arguments.readings and not has_start and not arguments.sites) or (arguments.installed and not has_start):
        raise ScenarioError("Readings are of installed chargers. Name the scenario that has them with --add-to.")
    changes = arguments.sites or arguments.hardware or arguments.readings or arguments.installed
    if not (arguments.devices or arguments.walls or (has_start and changes)):
        raise ScenarioError("Give a file of devices with --devices.")
    require_wall_flags(arguments)
    if arguments.hardware and arguments.radius is not None:
        raise ScenarioError("The radius of real hardware is not free to choose. Leave out --radius or --hardware.")
    if _has_tracks(arguments) and not arguments.devices:
        raise ScenarioError("Give the file of tracks with --devices.")


def _has_tracks(arguments: Namespace) -> bool:
    return bool(arguments.tracks or arguments.max_stays is not None)


def _on_hardware(scenario: Scenario) -> list[str]:
    notes = []
    if not scenario.has_heights:
        notes.append(
            "All points are at height 0, so chargers are planned level with the devices, which flatters their reach. "
            "To hang them higher, read heights with --heights, or plan with: cover --place --height H."
        )
    if unaimed(scenario):
        notes.append("Every site's beam points along +x. Give them an aim column, or let cover --place aim its own.")
    if not scenario.model.levels_in(scenario.budget):
        notes.append("The budget buys no level of this charger. That matters to solve, not to cover: see --budget.")
    return notes


def _units(arguments: Namespace, owner: str = "") -> Units:
    return Units(getattr(arguments, f"{owner}unit") or "", getattr(arguments, f"{owner}power_unit") or "")


def _point_lists(arguments: Namespace, noun: str) -> list[PointList]:
    kind = f"{noun}s"
    if not (path := getattr(arguments, kind)):
        return []
    content = read_bytes(path)
    sheet, layout, columns = (getattr(arguments, f"{noun}_{name}") for name in ("sheet", "layout", "column"))
    answers = Answers(
        columns=tuple(columns),
        floor=(noun == "site" and arguments.site_floor) or arguments.floor,
        decimal=DECIMAL_MARKS.get(arguments.decimal),
        heights=arguments.heights,
        tracks=noun == "device" and _has_tracks(arguments),
        demand=arguments.demand,
        units=_units(arguments),
    )
    try:
        table = read_table(content, kind, arguments.encoding, sheet, layout, answers.tracks)
        most = USUAL_STAYS if arguments.max_stays is None else arguments.max_stays
        return points_of(table, guess_mapping(table, kind, answers), kind, most)
    except ScenarioError as error:
        raise ScenarioError(f"{path}: {error}") from None
