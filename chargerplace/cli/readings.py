"""The readings of the `import` command."""

from argparse import Namespace
from dataclasses import replace

from chargerplace.basics.errors import ScenarioError
from chargerplace.files.disk import read_bytes
from chargerplace.files.documents import Opened
from chargerplace.files.numbers import DECIMAL_MARKS
from chargerplace.importing.device_readings import with_read_table
from chargerplace.importing.formats.any_file import read_table
from chargerplace.importing.questions import with_flags
from chargerplace.planning.building import Building
from chargerplace.scenario.readings import installed


def with_plans_installed(opened: Opened, source: str) -> Building:
    storeys = []
    for one in opened.storeys:
        if one.plan is None:
            raise ScenarioError(f"{source} holds no plan to install. Save one from the app, or with cover and -o.")
        storeys.append(one.document.with_scenario(installed(one.document.scenario, one.plan.site_levels)))
    return replace(opened.building, storeys=tuple(storeys))


def with_readings_file(building: Building, arguments: Namespace, notes: list[str]) -> Building:
    scenarios, content = [one.scenario for one in building.storeys], read_bytes(arguments.readings)
    if not any(one.installation for one in scenarios):
        text = "A reading is what the installed chargers give, but none is marked as installed."
        raise ScenarioError(with_flags(text, "--installed if those of the saved plan are"))
    try:
        table = read_table(content, "readings", arguments.encoding)
        read, said = with_read_table(scenarios, table, arguments.power_unit or "", DECIMAL_MARKS.get(arguments.decimal))
    except ScenarioError as error:
        raise ScenarioError(f"{arguments.readings}: {error}") from None
    notes += said
    storeys = (old.with_scenario(new) for old, new in zip(building.storeys, read, strict=True))
    return replace(building, storeys=tuple(storeys))
