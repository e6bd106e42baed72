"""What installed chargers were seen to give each device: a table of id and power."""

import re
from collections.abc import Sequence
from dataclasses import replace

from chargerplace.basics.arrays import tidy
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.basics.wording import counted, listed
from chargerplace.files.numbers import Cell
from chargerplace.importing.columns.mapping import named_for
from chargerplace.importing.columns.measures import DBM, columns_for, is_measure, measures, of_two, unit_of
from chargerplace.importing.columns.values import Faults
from chargerplace.importing.formats.any_file import read_table
from chargerplace.importing.names import is_like_id
from chargerplace.importing.point_list import id_in
from chargerplace.importing.questions import with_flags
from chargerplace.importing.storeys import storey_key
from chargerplace.importing.table import Table, cell_text
from chargerplace.importing.tracks.cleaning import plain_id
from chargerplace.scenario.readings import with_readings
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import factor

_ID_AND_POWER = re.compile(r"^(.{1,200}?) +([-+.\d]\S*(?: ?[^\W\d]{1,3})?|power(?: ?\(.+\))?) *$", re.MULTILINE | re.I)


def with_pasted_readings(scenario: Scenario, text: str) -> tuple[Scenario, list[str]]:
    """Returns the notes too. In lines without a separator, the last word is the power and the rest the id."""
    if not re.search(r"[\t,;|]", text):
        text = _ID_AND_POWER.sub(r"\1\t\2", text)
    (result,), notes = with_read_table([scenario], read_table(text.encode("utf-8", "replace"), "readings", "utf-8"))
    return result, notes


def typed_reading(scenario: Scenario, text: str) -> float:
    """One power such as "45", "45 uW" or "-13 dBm", in the scenario's unit."""
    faults = Faults()
    values, unit = measures(Table(["power"], [[text.strip()]], str), 0, "power", faults, None)
    if faults.rows:
        raise ScenarioError(f"The reading: {faults.rows[0]}")
    return float(tidy(values[0] * _factor(unit, scenario)))


def with_read_table(
    storeys: Sequence[Scenario], table: Table, power_unit: str = "", decimal: str | None = None
) -> tuple[list[Scenario], list[str]]:
    """Each storey with the readings of its devices, and the notes. A row without a power was not measured."""
    table, ids, power = _columns(table)
    read = [k for k, cell in enumerate(table.column(power)) if cell != ""]
    if not read:
        raise ScenarioError(f"The column {quoted(table.header[power])} holds no readings.")
    table, blank = table.only(read), len(table.rows) - len(read)
    faults, notes = Faults.of_ragged(table), list(table.notes)
    values, unit = measures(table, power, "power", faults, decimal)
    if unit and power_unit and unit != power_unit:
        raise ScenarioError(f"The readings say {unit_of(table, power)}, but their unit was given as {power_unit}.")
    devices = _devices(storeys, table, ids, faults)
    faults.require_none(table)
    readings: list[dict[str, float | None]] = [{} for _ in storeys]
    for (storey, name), value in zip(devices, values.tolist(), strict=True):
        readings[storey][name] = float(tidy(value * _factor(unit or power_unit, storeys[storey])))
    notes.append(f"Read {counted(len(devices), 'reading')}.")
    if blank:
        notes.append(f"Skipped {counted(blank, 'row')} without a reading.")
    if unit_of(table, power) == DBM:
        notes.append("The dBm were taken as what each device gets out of its rectifier, not as the radio power before.")
    elif not (unit or power_unit) and (own := storeys[0].units.power):
        notes.append(with_flags(f"The readings name no unit, so they were read as {own}.", "--power-unit if not"))
    return [with_readings(one, found) if found else one for one, found in zip(storeys, readings, strict=True)], notes


def _factor(unit: str, scenario: Scenario) -> float:
    if unit and not scenario.units.knows("power"):
        raise ScenarioError(f"The readings are in {unit}, but the scenario has no unit of power. Give bare numbers.")
    return factor("power", unit, scenario.units.power) if unit else 1.0


def _columns(table: Table) -> tuple[Table, int, int]:
    """The table with its true header, and the columns of the id and the power."""
    first = [row for row in table.head.rows if len(row) > 1][:1]
    if table.named and len(table.header) == 1 and first:  # A title came first.
        start = table.rows.index(first[0])
        table = replace(table.only(range(start + 1, len(table.rows))), header=list(map(cell_text, first[0])))
    if table.named and len(table.header) == 2 and is_measure(table.header[1]):  # So it was the first reading.
        rows: list[list[Cell]] = [[*table.header], *table.rows]
        place = table.place
        table = replace(table, header=["", ""], rows=rows, place=lambda k: place(k - 1) if k else "the first line")
    powers, width = columns_for(table, "power"), len(table.header)
    ids = named_for(table, "id") or [k for k, heading in enumerate(table.header) if is_like_id(heading)]
    if not ids and table.named and columns_for(table, "length"):
        raise ScenarioError("These readings go by distance. Here each needs a device's id: the columns are id, power.")
    if width == 2:
        ids, powers = of_two([] if len(powers) == 1 else ids, powers)  # The power's heading counts for more.
    if len(ids) != 1 or len(powers) != 1:
        problem = f"These are {listed(table.header, 10)}." if table.named else f"There are {width}, without a header."
        raise ScenarioError(f"The readings need one column called id and one called power. {problem}")
    return table, ids[0], powers[0]


def _devices(storeys: Sequence[Scenario], table: Table, ids: int, faults: Faults) -> list[tuple[int, str]]:
    """The storey and the id of each row's device."""
    known: dict[str, list[tuple[int, str]]] = {}
    for k, scenario in enumerate(storeys):
        for name in scenario.devices.ids:
            known.setdefault(plain_id(name), []).append((k, name))
    column = named_for(table, "floor")
    floors = table.texts(column[0]) if column else [""] * len(table.rows)
    first_use: dict[tuple[int, str], int] = {}
    for k, (cell, floor) in enumerate(zip(table.column(ids), floors, strict=True)):
        name, keys = id_in(cell), ("", storey_key(floor))
        fitting = [
            one for one in known.get(plain_id(name), []) if not floor or storey_key(storeys[one[0]].storey) in keys
        ]
        fitting = [one for one in fitting if one[1] == name] or fitting
        if not fitting:
            faults.add(k, f"there is no device {quoted(name)}{f' on the storey {quoted(floor)}' if floor else ''}.")
        elif len(fitting) > 1:
            faults.add(k, f"several storeys have a device {quoted(name)}. Add a column called floor.")
        elif (earlier := first_use.setdefault(fitting[0], k)) != k:
            faults.add(k, f"{quoted(name)} has a reading in row {earlier + 1} too. Give one, with all chargers on.")
    return list(first_use)
