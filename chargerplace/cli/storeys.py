"""The storeys of the `import` command: which one is meant, and which page of a drawing is whose."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import replace

from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import listed
from chargerplace.cli.walls import with_walls
from chargerplace.importing.buildings import notes_by_storey, showing
from chargerplace.importing.point_list import PointList
from chargerplace.importing.questions import with_flags
from chargerplace.importing.storeys import ALL, EACH
from chargerplace.planning.building import Building


def on_chosen_storey(building: Building, arguments: Namespace, lists: Sequence[PointList]) -> Building:
    """With the storey on show that --floor names. Nothing goes onto one of several storeys by chance."""
    floor = (arguments.floor or "").casefold()
    if len(building.storeys) == 1:
        unnamed = floor not in ("", ALL, EACH) and not lists and not building.names[0]
        return building.renamed(arguments.floor) if unnamed else building
    if floor not in ("", ALL, EACH):
        return showing(building, arguments.floor)
    if any(one.storey or one.storeys for one in lists) or not (lists or (arguments.walls and floor != EACH)):
        return building
    text = f"The building has the storeys {listed(building.names, 10)}. Which one is this for?"
    raise ScenarioError(with_flags(text, "--floor NAME"))


def with_drawing(building: Building, arguments: Namespace, notes: list[str]) -> Building:
    """On the storey on show. For each storey, the pages go to them in order, and a single page goes to all."""
    if (arguments.floor or "").casefold() != EACH:
        return _laid(building, arguments, notes)
    count, said = len(building.storeys), dict[str, list[str]]()
    for k, name in enumerate(building.names):
        building = _laid(replace(building, shown=k), arguments, said.setdefault(name, []))
    notes += ["Every storey got the same walls."] if count > 1 else []
    notes += notes_by_storey(said)
    return replace(building, shown=0)


def _laid(building: Building, arguments: Namespace, notes: list[str]) -> Building:
    document = building.document
    return building.with_document(document.with_scenario(with_walls(document.scenario, arguments, notes)))
