"""Features in seeded combinations, from a scenario to every output."""

import json
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest

from chargerplace import ScenarioError, plot
from chargerplace.analysis.buying import answer
from chargerplace.analysis.buying.placing.placer import place
from chargerplace.analysis.buying.placing.suggest import propose
from chargerplace.cli import output
from chargerplace.drawings.export import plan_dxf
from chargerplace.files import exports
from chargerplace.files.documents import document_bytes, open_bytes
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import solve_with
from chargerplace.report.page import report_bytes
from chargerplace.scenario.conversion import converted
from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.ground import Origin
from chargerplace.scenario.hardware import with_data_sheet
from chargerplace.scenario.units import FRIIS_UNITS, Units
from tests.floors import random_floor


def combination(seed):
    generator = np.random.default_rng(seed)
    choice, count = generator.choice, int(generator.choice([0, 1, 8, 8, 8]))
    scenario = random_floor(seed, int(choice([0, 1, 6, 6, 6])), count).replace(units=FRIIS_UNITS)
    stays = [(generator.random((choice([0, 0, 1, 3]), 3)) * (16, 16, 1)).tolist() for _ in range(count)]
    scenario = scenario.replace(devices=replace(scenario.devices, stays=stays), currency=str(choice(["", "<b>€"])))
    scenario = with_data_sheet(scenario, DataSheet()) if choice(2) else scenario.replace(origin=Origin(8, 47))
    previous = solve_with(scenario, Settings("random", seed=seed)).levels
    return scenario, [
        Settings(goal="cover", previous=previous),
        Settings(goal="cover", max_cost=float(choice([0, 1, 2.5])), chance=choice([None, 0.8]), survive=int(choice(2))),
        Settings(str(choice(["best", "iaa"])), previous=previous, max_changes=int(choice(5))),
        Settings(str(choice(["best", "tca", "gain"])), previous=previous if choice(2) else None),
    ][seed % 4]


@pytest.mark.parametrize("seed", range(12))
def test_every_output_tells_the_same_plan(seed):
    scenario, settings = combination(seed)
    plan = solve_with(scenario, settings)
    opened = open_bytes(document_bytes(Document(scenario, settings), plan), "file")
    assert (opened.notes, opened.document, opened.plan.to_dict()) == ([], Document(scenario, settings), plan.to_dict())
    tables = exports.tables_of(plan)
    assert (sum(tables["devices"]["works"]), tables["chargers"]["id"]) == (plan.working, list(plan.levels))
    assert [bool(why) for why in tables["devices"]["why_short"]] == (~plan.full).tolist()
    assert len(json.loads(exports.geojson_bytes(plan))["features"]) >= len(plan.levels) + len(scenario.devices)
    assert all((exports.xlsx_bytes(tables), plan_dxf(plan), plot(plan, heatmap=True).layout))
    report = report_bytes(plan).decode().split("<script>")[0]
    assert not any(word in report for word in ("<b>€", " nan", "None<", " inf "))
    if settings.covers:
        assert " ".join(answer.headline(plan)) in output.cover_text(plan)
        with suppress(ScenarioError):
            placed = place(scenario, settings, effort=0.05).after
            assert (placed.critical_working, placed.working) >= (plan.critical_working, plan.working)
    else:
        assert propose(scenario, "grid", 3, settings).before.quality == pytest.approx(plan.quality)
        assert scenario.name in output.plan_text(plan)


@pytest.mark.parametrize(
    ("seed", "units"), list(enumerate([Units("ft", "µW"), Units("mm", "W"), Units("mm", "W")] * 4))
)
def test_other_units_give_the_same_answer(seed, units):
    scenario, settings = combination(seed)
    scenario = scenario.replace(origin=None)
    plan, other = (solve_with(one, settings) for one in (scenario, converted(scenario, units)))
    if settings.covers:
        assert (other.working, other.cost) == (plan.working, plan.cost)
    else:
        assert other.demand_met == pytest.approx(plan.demand_met)
