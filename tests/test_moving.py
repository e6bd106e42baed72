"""Devices that move, held against a plain statement of the physics."""

import itertools
import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chargerplace import ScenarioError, cover, plot, solve
from chargerplace.analysis.buying.hindrances import hindrances
from chargerplace.analysis.buying.placing.placer import place
from chargerplace.analysis.buying.robustness import failures
from chargerplace.analysis.explaining.movement import journey, planned_for_the_mean, worth_of_movement
from chargerplace.basics import limits
from chargerplace.files import exports
from chargerplace.files.samples import sample
from chargerplace.files.scenario_format import scenario_to_data
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import evaluate
from chargerplace.report.page import report_bytes
from chargerplace.scenario import editing, routes
from chargerplace.scenario.conversion import converted
from chargerplace.scenario.points import Devices
from chargerplace.scenario.units import Units
from chargerplace.solvers.registry import ALGORITHMS
from chargerplace.ui.planner import table_edits
from tests.floors import plain_power, random_floor
from tests.helpers import from_data, make

COMMUTER = routes.with_route(
    make([(0, 0), (100, 0), (200, 0)], [(0, 0), (0, 9)], budget=100), "s1", [(5, 0, 3), (195, 0, 1)]
)


def moving_floor(seed):
    scenario, generator = random_floor(seed, 4, 6), np.random.default_rng(seed)
    stays = [(generator.random((generator.choice([0, 2, 3]), 3)) * (16, 16, 5)).tolist() for _ in range(6)]
    return scenario.replace(devices=replace(scenario.devices, stays=stays), model=replace(scenario.model, alpha=0.008))


def judge(scenario):
    """A function from levels to the quality, and the devices that work."""
    devices, sites = scenario.devices, range(len(scenario.sites))
    stays = [route or [(*xy, 1)] for route, xy in zip(devices.stays, devices.xy, strict=True)]
    base = [
        [[plain_power(scenario, i, 1, (x, y, devices.z[j])) for i in sites] for x, y, _ in own]
        for j, own in enumerate(stays)
    ]

    def judged(levels):
        quality, works = 0.0, []
        for own, powers, demand in zip(stays, base, devices.demand, strict=True):
            gets = [
                sum(p * h for p, h in zip(row, levels, strict=True) if p * h >= scenario.model.p_th) for row in powers
            ]
            quality += np.average(np.minimum(gets, demand), weights=[share for _, _, share in own])
            works.append(min(gets) >= demand)
        return quality, np.array(works)

    return judged


def options(scenario, free):
    sites = scenario.sites
    return itertools.product(
        *([sites.level[k]] if sites.installed[k] else [0] if scenario.barred[k] else free for k in range(4))
    )


@settings(max_examples=12)
@given(st.integers(0, 10**6))
def test_every_algorithm_and_the_bound_agree_with_enumeration(seed):
    scenario = moving_floor(seed)
    judged = judge(scenario)
    best = max(judged(levels)[0] for levels in options(scenario, range(5)) if 250 * sum(levels) <= scenario.budget)
    for name in ALGORITHMS:
        plan = solve(scenario, name)
        assert plan.quality == pytest.approx(judged(plan.site_levels)[0])
        assert plan.quality <= best * (1 + 1e-9)
        assert plan.upper_bound is None or plan.upper_bound == pytest.approx(best) == plan.quality


@settings(max_examples=25)
@given(st.integers(0, 10**6), st.sampled_from([None, 1, 2]))
def test_a_moving_device_works_only_if_it_does_at_every_stay(seed, limit):
    scenario = moving_floor(seed).replace(charger_cost=1)
    scenario = scenario.replace(sites=replace(scenario.sites, cost=np.nan))
    judged, results = judge(scenario), []
    for levels in options(scenario, (0, 4)):
        works, cost = judged(levels)[1], np.count_nonzero(levels) - scenario.sites.installed.sum()
        results += [(works[scenario.devices.critical].sum(), works.sum(), -cost)] * bool(limit is None or cost <= limit)
    plan = cover(scenario, limit)
    assert (plan.critical_working, plan.working, -plan.cost, plan.proven_optimal) == (*max(results), True)
    assert plan.full.tolist() == judged(plan.site_levels)[1].tolist()
    assert sum(len(one.devices) for one in hindrances(plan)) == 6 - plan.working
    for one in failures(plan):
        still = judged(plan.site_levels * (np.arange(4) != one.site))[1]
        assert one.stopped.tolist() == np.flatnonzero(plan.full & ~still).tolist()


def test_counts_tables_and_exports_are_by_device():
    plan = evaluate(COMMUTER, {"c1": 1})
    assert plan.utility == pytest.approx([0.75 * 0.02, 0.02])
    assert plan.received[0] == pytest.approx(0.75 * 32 / 35**2)
    tables = exports.tables_of(plan)
    assert (tables["devices"]["stays"], tables["chargers"]["devices_reached"], plan.working) == ([2, 1], [2], 1)
    assert (len(plan.chances), len(plan.spare_db), plan.chances[0] < 0.01) == (2, 2, True)
    assert len(json.loads(exports.geojson_bytes(plan))["features"]) == 4
    assert journey(plan, 0).hunger == "It goes hungry 25% of the time: at stop 2."
    assert {"Route", "Stop"} < {trace.name for trace in plot(plan).data}
    assert b"1 of them moving" in report_bytes(plan)
    assert place(COMMUTER, Settings()).after.working == 2


def test_planning_for_the_movement_beats_planning_for_the_mean():
    plan = solve(COMMUTER.replace(devices=COMMUTER.devices.take([0])))
    naive = planned_for_the_mean(plan)
    assert (plan.levels, plan.demand_met, naive.levels) == ({"c1": 1, "c3": 1}, 1, {"c2": 2})
    assert "would meet 0.0% of demand in place of 100.0%" in worth_of_movement(plan, naive)
    depot = solve(sample("forklifts").document.scenario)
    assert depot.demand_met > planned_for_the_mean(depot).demand_met + 0.05


def test_a_route_goes_through_every_edit():
    def stays(scenario):
        return scenario.devices.stays[0]

    assert stays(editing.move(COMMUTER, editing.Selection(devices=("s1",)), 1, 2)) == ((6, 2, 3), (196, 2, 1))
    assert stays(editing.set_values(COMMUTER, "devices", ("s1",), "y", 2)) == ((5, 2, 3), (195, 2, 1))
    assert stays(routes.move_stop(COMMUTER, "s1", 0, (7, 8))) == ((7, 8, 3), (195, 0, 1))
    assert stays(routes.set_share(COMMUTER, "s1", 1, 40)) == ((5, 0, 0.6), (195, 0, 0.4))
    assert stays(converted(COMMUTER.replace(units=Units("m")), Units("cm"))) == ((500, 0, 3), (19500, 0, 1))
    assert stays(editing.add_points(COMMUTER, "devices", [(1, 1)])) == stays(COMMUTER)
    assert stays(routes.through(COMMUTER, "s1", (5, 0))) == ()
    table = table_edits.device_rows(Document(COMMUTER))
    assert table_edits.apply_devices(Document(COMMUTER), table).scenario == COMMUTER
    assert cover(routes.set_share(COMMUTER, "s1", 1, 0)).cost == cover(COMMUTER).cost - 1


@pytest.mark.parametrize(
    ("stays", "message"),
    [
        (3, "must be a list"),
        ([{"x": 1, "y": 2}], '"share" is missing in a stay'),
        ([{"x": 1, "y": 2, "share": -1}], "share must not be negative"),
        ([{"x": 1, "y": 2, "share": 0}], "at least one of its stays"),
    ],
)
def test_bad_stays_are_named_with_their_device(stays, message):
    data = scenario_to_data(COMMUTER)
    data["devices"][1]["stays"] = stays
    with pytest.raises(ScenarioError, match=f"Device 's2': .*{message}"):
        from_data(data)


def test_the_limit_counts_stays_as_devices(monkeypatch):
    monkeypatch.setattr(limits, "DEVICES", 3)
    with pytest.raises(ScenarioError, match="with each stay counted as one: 4"):
        Devices.at([(0, 0), (1, 1)], stays=[[(0, 0, 1)] * 3, []])


def test_the_reference_cases(reference):
    cases = [json.loads(line) for line in (reference / "cases" / "moving.jsonl").read_text().splitlines()]
    assert cases
    for case, name in itertools.product(cases, ("best", "exact")):
        changes = {key: case[key] for key in ("previous", "max_changes") if key in case}
        plan = solve(from_data(case["scenario"]), name, **changes)
        assert (plan.quality, plan.proven_optimal) == (pytest.approx(case["expect"]["exact"], rel=1e-6), True)
