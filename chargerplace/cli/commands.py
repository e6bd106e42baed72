"""What each command does. Results go to stdout, and notes to stderr."""

import json
from argparse import Namespace
from collections.abc import Iterator
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from chargerplace.analysis.buying import answer
from chargerplace.analysis.buying.placing.placer import aim, place
from chargerplace.analysis.explaining.compare import compare
from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import amount
from chargerplace.cli import output
from chargerplace.cli.inputs import at_floor_level, note, open_building, open_named, protect, saved_levels
from chargerplace.files.disk import write_bytes
from chargerplace.files.documents import building_bytes, document_bytes
from chargerplace.importing.buildings import notes_by_storey
from chargerplace.planning.building import errors_on
from chargerplace.planning.building_plans import plans_for
from chargerplace.planning.document import Document
from chargerplace.planning.plan import CoverPlan
from chargerplace.planning.settings import COVER, COVER_OPTIONS, Settings
from chargerplace.planning.solving import cover_with, solve


def run_solve(arguments: Namespace) -> None:
    document = open_named(arguments.scenario).document
    scenario = document.scenario if arguments.budget is None else document.scenario.replace(budget=arguments.budget)
    options = _flags(arguments, "level", "fixed_levels", "time_limit", "seed", "max_changes")
    previous = saved_levels(arguments.previous, scenario.model) if arguments.previous else None
    plan = solve(scenario, arguments.algorithm, previous=previous, **options)
    if arguments.output:
        kept = document.settings
        settings = replace(plan.asked, **{name: getattr(kept, name) for name in COVER_OPTIONS})
        if previous is None and kept.previous is not None:
            settings = replace(settings, previous=kept.previous)
            note(["The file's kept plan stays in it, but this plan was made without a limit on changes."])
        write_bytes(arguments.output, document_bytes(Document(scenario, settings, document.manual), plan))
    print(json.dumps(plan.to_dict(), indent=2) if arguments.json else output.plan_text(plan))


def run_cover(arguments: Namespace) -> None:
    opened = at_floor_level(open_building(arguments.scenario), arguments)
    building = opened.building
    if not arguments.place and (arguments.mount or arguments.height is not None):
        raise ScenarioError("--mount and --height say where --place tries positions. Add --place, or leave them out.")
    if arguments.max_cost is not None and len(building.storeys) > 1:
        raise ScenarioError(
            "Storeys are planned apart, so they cannot share one --max-cost. Leave it out, or plan one storey."
        )
    if arguments.margin and arguments.chance is not None:
        note(["With --chance the scatter takes the margin's place, so --margin does not change the plan."])
    documents, plans, notes, by_storey = list[Document](), list[CoverPlan](), list[str | None](), {}
    for document in building.storeys:
        with errors_on(document.scenario.storey) if len(building.storeys) > 1 else nullcontext():
            plan, settings, remarks = _covered(document, arguments)
        documents.append(replace(document.with_scenario(plan.scenario), settings=settings))
        plans.append(plan)
        notes += [*_unused(document.settings, settings), answer.caveat(plan.scenario)]
        remarks += answer.obstacles(plan) if arguments.json else []
        by_storey[plan.scenario.storey] = [one for one in remarks if one not in opened.notes]
    if arguments.output:
        write_bytes(arguments.output, building_bytes(replace(building, storeys=tuple(documents)), plans))
    note(filter(None, dict.fromkeys([*notes, *notes_by_storey(by_storey)])))
    print(json.dumps(output.cover_data(plans), indent=2) if arguments.json else output.cover_text(*plans))


def _covered(document: Document, arguments: Namespace) -> tuple[CoverPlan, Settings, list[str]]:
    given = {"margin_db": arguments.margin, "charger_cost": arguments.charger_cost}
    scenario = document.scenario.replace(**{name: value for name, value in given.items() if value is not None})
    options = _flags(arguments, "max_cost", "chance", "survive", "time_limit", "seed")
    settings = replace(document.settings, goal=COVER, top_levels=False, **options)
    if not arguments.place:
        return aim(scenario, settings).after if arguments.aim else cover_with(scenario, settings), settings, []
    placed = place(scenario, settings, arguments.mount or "both", arguments.height)
    remarks = [placed.note] if placed.note else []
    if arguments.height is None and placed.added and (z := placed.new_sites.z[0]):
        remarks.append(f"The new chargers hang at {amount(z, scenario.units.length, 6)}. --height changes that.")
    return placed.after, settings, remarks


def _flags(arguments: Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(arguments, name) for name in names}


def _unused(saved: Settings, used: Settings) -> Iterator[str]:
    """The command line asks what its flags say, so that a script's answer never depends on what the app saved."""
    if saved.max_cost is not None and used.max_cost is None:
        yield f"The limit that the app saved in the file is not used. To use it, add --max-cost {saved.max_cost:g}."
    if saved.chance is not None and used.chance is None:
        yield f"The chance that is saved in the file is not used. To use it, add --chance {saved.chance:g}."
    if saved.survive > used.survive:
        yield "The file asks for a plan that survives the loss of a charger, but this one need not. Add --survive 1."


def run_compare(arguments: Namespace) -> None:
    entries = compare(open_named(arguments.scenario).document.scenario, arguments.time_limit)
    data = [entry.to_dict() for entry in entries]
    print(json.dumps(data, indent=2) if arguments.json else output.comparison_text(entries))


def run_report(arguments: Namespace) -> None:
    from chargerplace.report.page import report_bytes

    protect(arguments.output, arguments.scenario)
    opened = at_floor_level(open_building(arguments.scenario), arguments)
    documents, known = opened.building.storeys, [one.plan for one in opened.storeys]
    if len(documents) > 1 and not any(known) and all(one == Document(one.scenario) for one in documents):
        # Nothing was chosen for this building yet, and only the least cost adds up to one bill.
        documents = tuple(Document(one.scenario, Settings(goal=COVER)) for one in documents)
    write_bytes(arguments.output, report_bytes(*plans_for(documents, known)))
    print(f"Wrote {arguments.output}.")
