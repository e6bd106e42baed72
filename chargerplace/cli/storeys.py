"""The storeys of the `import` command: which one is meant, and which page of a drawing is whose."""

from argparse import Namespace
from collections.abc import Sequence

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import counted, listed
from chargerplace.cli.walls import page_count, with_walls
from chargerplace.drawings.laying import NoPlan
from chargerplace.importing.buildings import notes_by_storey, showing
from chargerplace.importing.point_list import PointList
from chargerplace.importing.questions import with_flags
from chargerplace.importing.storeys import ALL, EACH
from chargerplace.planning.building import Building
from chargerplace.scenario.scenario import Scenario


def on_chosen_storey(building: Building, arguments: Namespace, lists: Sequence[PointList]) -> Building:
    """With the storey on show that --floor names. Nothing goes onto one of several storeys by chance."""
    floor = (arguments.floor or "").casefold()
    is_named = floor not in ("", ALL, EACH)
    if len(building.storeys) == 1:
        return building.renamed(arguments.floor) if is_named and not lists and not building.names[0] else building
    if is_named:
        return showing(building, arguments.floor)
    for_one_storey = lists or (arguments.walls and floor != EACH)
    if not for_one_storey or any(one.storey for one in lists):
        return building
    text = f"The building has the storeys {listed(building.names, 10)}. Which one is this for?"
    raise ScenarioError(with_flags(text, "--floor NAME"))


def with_drawing(building: Building, arguments: Namespace, notes: list[str]) -> Building:
    """On the storey on show. For each storey, the pages go to them in order, and a single page goes to all."""
    if (arguments.floor or "").casefold() != EACH:
        document = building.document
        return building.with_document(document.with_scenario(with_walls(document.scenario, arguments, notes)))
    floors = [one.scenario for one in building.storeys]
    if arguments.page or (count := page_count(arguments)) == 1:
        said: Sequence[list[str]] = [[] for _ in floors]
        laid: Sequence[Scenario] = [with_walls(floor, arguments, own) for floor, own in zip(floors, said, strict=True)]
        if len(floors) > 1:
            notes.append("Every storey got the same walls.")
    else:
        limits.require(count, limits.STOREYS, "pages")
        pages, laid, said = zip(*_pages(floors, arguments, count, notes), strict=True)
        if len(floors) == 1 and not len(floors[0].devices):
            building = Building.of(_named_apart(laid, pages), building.document)
            notes += notes_by_storey(dict(zip(building.names, said, strict=True)))
            return building
        if len(pages) != len(floors):
            text = f"The drawing has {counted(len(pages), 'floor plan')} for {counted(len(floors), 'storey')}."
            raise ScenarioError(with_flags(f"{text} Add one page at a time.", "--add-to, --floor NAME and --page N"))
        pairs = ", ".join(f"page {page} to {quoted(one.storey)}" for page, one in zip(pages, laid, strict=True))
        notes.append(f"The pages went to the storeys in order: {pairs}.")
    notes += notes_by_storey(dict(zip(building.names, said, strict=True)))
    return Building(tuple(old.with_scenario(new) for old, new in zip(building.storeys, laid, strict=True)))


def _pages(
    floors: Sequence[Scenario], arguments: Namespace, count: int, notes: list[str]
) -> list[tuple[int, Scenario, list[str]]]:
    """Each page that shows a floor plan, laid on the next floor, with its notes. The last floor serves for the rest."""
    found: list[tuple[int, Scenario, list[str]]] = []
    for page in range(1, count + 1):
        own: list[str] = []
        try:
            found.append((page, with_walls(floors[min(len(found), len(floors) - 1)], arguments, own, page), own))
        except NoPlan:
            notes.append(f"Page {page} shows no floor plan, and was left out.")
    if not found:
        raise ScenarioError(f"{arguments.walls}: No page shows walls that can be read. Trace them in the app.")
    return found


def _named_apart(floors: Sequence[Scenario], pages: Sequence[int]) -> list[Scenario]:
    titles = [one.storey for one in floors]
    return [
        one.replace(storey=f"{one.storey}, page {page}") if titles.count(one.storey) > 1 else one
        for one, page in zip(floors, pages, strict=True)
    ]
