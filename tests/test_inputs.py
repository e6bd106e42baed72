"""Every input reaches the caches, the saved plan's check and the file. A new one fails here until it has an example."""

from dataclasses import fields, replace

import numpy as np
import pytest

from chargerplace import Model, Scenario, solve
from chargerplace.analysis.explaining.coverage import power_map
from chargerplace.files.check_sum import check_sum
from chargerplace.files.documents import document_bytes, open_bytes
from chargerplace.files.samples import sample
from chargerplace.physics.reach import reach_of
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import evaluate
from chargerplace.scenario import editing, routes
from chargerplace.scenario.costs import Costs
from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.defaults import Defaults
from chargerplace.scenario.ground import DrawingFrame, Field, Origin, Wall, Zone
from chargerplace.scenario.model import Antenna
from chargerplace.scenario.placement import Placement
from chargerplace.scenario.points import Devices, Sites
from chargerplace.scenario.rooms import Room
from chargerplace.scenario.units import Units
from tests.helpers import make

BASE = make([(0, 0), (60, 0)], [(10, 5), (50, 20)], 1, 300, units=Units("m", "mW"), antenna=Antenna(90))
LABELS = {
    "name": "Other",
    "description": "Other",
    "field": Field(500, 500, -10, -10),
    "units": Units("ft", "W"),
    "floor_plan": sample("warehouse").document.scenario.floor_plan,
    "rooms": (Room([(0, 0), (9, 0), (9, 9)], "Hall", from_drawing=True),),
    "origin": Origin(8, 47),
    "currency": "€",
    "costs": Costs(receiver=0, years=5),
    "storey": "Ground",
    "merged_storeys": ("1", "2"),
    "data_sheet": DataSheet(),
    "defaults": Defaults(5.2, 0, 2.5, "bluetooth", 60, ("sites",), 800, "0a1b"),
    "scatter_db": 0,
    "drawing": DrawingFrame(Placement(0.0254, 30, 1, 2), 4),
}
INPUTS = {
    "model": Model(alpha=0.7),
    "budget": 100,
    "margin_db": 3,
    "floor_z": 0,
    "antenna": Antenna(30),
    "charger_cost": 0,
    "walls": (Wall([(5, -9), (5, 9)]),),
    "zones": (Zone([(-1, -1), (1, -1), (0, 1)]),),
}
OPTIONS = {
    "algorithm": ({}, "tca"),
    "level": ({"algorithm": "gpa"}, 2),
    "fixed_levels": ({}, True),
    "time_limit": ({}, 5),
    "seed": ({}, 1),
    "top_levels": ({"goal": "cover"}, True),
    "previous": ({}, {"c1": 2}),
    "max_changes": ({"previous": {}}, 0),
    "goal": ({}, "cover"),
    "max_cost": ({"goal": "cover"}, 0),
    "chance": ({"goal": "cover"}, 0.9),
    "survive": ({"goal": "cover"}, 1),
}


def with_column(kind, column):
    points = getattr(BASE, kind)
    columns = {one.name: points.values(one.name).tolist() for one in points.declared()}
    columns[column.name][0] = 1 if column.kind == "flag" else 3
    return BASE.replace(**{kind: points.of(points.ids, columns)})


CHANGED = {name: BASE.replace(**{name: value}) for name, value in (LABELS | INPUTS).items()} | {
    f"{kind}.{column.name}": with_column(kind, column)
    for kind, points in (("sites", Sites), ("devices", Devices))
    for column in points.declared()
}
CHANGED["walls.height"] = BASE.replace(walls=(Wall([(5, -9), (5, 9)], height=0, thickness=0.2),))
CHANGED["measured_with"] = CHANGED["devices.measured"].replace(measured_with=((0, 0, 0, 0, 0, 50),))
CHANGED["devices.stays"] = routes.with_route(BASE, "s1", [(10, 5, 1), (40, 5, 3)])


def test_every_field_has_an_example():
    assert {one.name for one in fields(Scenario) if one.compare} == {name.split(".")[0] for name in CHANGED}
    assert {one.name for one in fields(Scenario) if one.compare and one.metadata.get("label")} == LABELS.keys()
    assert all(f"{kind}.{name}" in CHANGED for kind in editing.KINDS for name in getattr(BASE, kind).extras())
    assert {one.name for one in fields(Settings)} == OPTIONS.keys()


@pytest.mark.parametrize("name", CHANGED)
def test_no_cache_outlives_a_change(name):
    changed, levels = CHANGED[name], {"c1": 4, "c2": 4}
    reused, fresh = evaluate(changed, levels, reach_of(BASE)), evaluate(changed, levels)
    assert np.array_equal(reused.received, fresh.received)
    assert np.array_equal(power_map(fresh, power_map(evaluate(BASE, levels))).power, power_map(fresh).power)


@pytest.mark.parametrize("name", CHANGED)
def test_the_check_notices_every_input_and_no_label(name):
    same = check_sum(Document(CHANGED[name]), {}) == check_sum(Document(BASE), {})
    assert same == (name in LABELS)
    assert not same or solve(CHANGED[name]).to_dict() == solve(BASE).to_dict()


@pytest.mark.parametrize("name", OPTIONS)
def test_the_check_notices_every_setting(name):
    others, value = OPTIONS[name]
    before = Document(BASE, Settings(**others))
    after = replace(before, settings=replace(before.settings, **{name: value}))
    assert check_sum(before, {}) != check_sum(after, {})
    assert open_bytes(document_bytes(after), "file").document == after


@pytest.mark.parametrize("name", CHANGED)
def test_every_input_survives_the_file_and_the_tables(name):
    changed = CHANGED[name]
    assert open_bytes(document_bytes(Document(changed)), "file").document.scenario == changed != BASE
    for kind in editing.KINDS:
        assert editing.from_point_table(changed, kind, editing.point_table(getattr(changed, kind))) == changed
