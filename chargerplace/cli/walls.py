"""The walls of the `import` command."""

from argparse import Namespace

from chargerplace.basics.errors import ScenarioError
from chargerplace.basics.wording import counted, listed
from chargerplace.drawings.dxf import read_dxf
from chargerplace.drawings.laying import traced
from chargerplace.drawings.size import UNITS, size_of
from chargerplace.drawings.walls import THICKEST, WallLayer
from chargerplace.files.disk import read_bytes
from chargerplace.importing.questions import with_flags
from chargerplace.scenario.lining_up import apart
from chargerplace.scenario.scenario import Scenario


def with_walls(scenario: Scenario, arguments: Namespace, notes: list[str]) -> Scenario:
    """With the walls of the drawing that the flags name, in place of those of an earlier one."""
    content = read_bytes(arguments.walls)
    try:
        drawing = read_dxf(content)
        if not (names := arguments.wall_layer or drawing.likely_walls()):
            layers = listed([layer.short_name for layer in drawing.layers], 40)
            raise ScenarioError(with_flags(f"No layer is named like walls. There are: {layers}.", "--wall-layer NAME"))
        size, unit = size_of(drawing, names), arguments.wall_unit or drawing.unit
        if (doubt := size.doubt(unit)) and not arguments.wall_unit:
            raise ScenarioError(with_flags(doubt, f"--wall-unit {'|'.join(size.plausible or UNITS)}"))
        loss = WallLayer.loss_db if arguments.wall_loss is None else arguments.wall_loss
        thickest = THICKEST if arguments.wall_thickness is None else arguments.wall_thickness
        found = traced(drawing, [WallLayer(name, loss) for name in names], unit, thickest=thickest)
    except ScenarioError as error:
        raise ScenarioError(f"{arguments.walls}: {error}") from None
    if earlier := sum(wall.from_drawing for wall in scenario.walls):
        notes.append(f"The {counted(earlier, 'wall')} of the earlier drawing gave way to the new one.")
    scenario = found.laid(scenario)
    layers = listed([layer.short_name for layer in drawing.chosen(names)])
    taken = f"Took {counted(len(found.walls), 'wall')} of {loss:g} dB from {layers}."
    notes += [
        *drawing.notes,
        f"{taken} With {unit!r} as the unit, they measure {size.text(unit)}.",
        *filter(None, [doubt]),
    ]
    if warning := apart(scenario):
        notes.append(f"{warning} Line it up in the app, under Plan my floor.")
    return scenario
