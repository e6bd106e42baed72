"""Asking where the floor is, when the heights may be elevations."""

from chargerplace.basics.wording import amount
from chargerplace.scenario.elevation import likely_floor_level, needs_floor_level
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.workspace import Workspace


def show_floor_level(workspace: Workspace, name: str = "floor-level") -> None:
    """Nothing shows unless the level is in doubt or was given. `name` tells two of these on one page apart."""
    scenario, unit = workspace.scenario, workspace.scenario.units.length
    if scenario.floor_z is None and not needs_floor_level(scenario):
        return
    widgets.optional_number(
        text.with_unit("The floor's level", unit),
        name,
        scenario.floor_z,
        lambda read: workspace.edit(lambda current: current.replace(floor_z=read())),
        placeholder=f"Perhaps {amount(likely_floor_level(scenario), '', 8)}" if needs_floor_level(scenario) else "0",
        help="On the same scale as the devices' heights. People's heads and low walls are measured from it.",
    )
