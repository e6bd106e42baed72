import math
from dataclasses import replace

import numpy as np
import pytest

from chargerplace import solve
from chargerplace.planning import tightening
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch
from chargerplace.planning.tightening import tighten
from chargerplace.scenario.generate import SIZES, Size, generate
from tests.floors import random_floor


@pytest.fixture(scope="module")
def campus():
    return solve(generate(SIZES["campus"]))


def unproven(scenario, fixed):
    """A poor plan that passes for one of `best`, with a poor bound."""
    plan = solve(scenario, "gain" if fixed else "random")
    return replace(plan, settings=Settings(fixed_levels=fixed), bound=2 * scenario.total_demand)


def assert_it_ends_at_the_optimum(scenario, fixed):
    plan, seen = unproven(scenario, fixed), []
    levels, optimum = plan.site_levels.copy(), solve(scenario, "exact", fixed_levels=fixed).quality
    bound = tighten(plan, Watch(), seen.append)
    assert seen == sorted(set(seen), reverse=True)
    assert optimum * (1 - 1e-7) <= bound == seen[-1] <= optimum * (1 + 1e-6)
    assert (plan.site_levels == levels).all()


@pytest.mark.parametrize("fixed", [False, True])
def test_the_bound_falls_to_the_optimum_with_walls_and_installed_chargers(fixed):
    floors = [random_floor(seed, sites=12, devices=40) for seed in range(8)]
    assert sum(floor.sites.installed.any() for floor in floors) > 2
    for floor in floors:
        assert_it_ends_at_the_optimum(floor.replace(budget=floor.budget + 1000), fixed)


def test_it_counts_the_stays_of_moving_devices():
    scenario, generator = generate(Size(300, 15, 40, 900, 4)), np.random.default_rng(0)
    stays = [[(*(300 * generator.random(2)), share) for share in (1, 2, 9)] for _ in range(40)]
    assert_it_ends_at_the_optimum(scenario.replace(devices=replace(scenario.devices, stays=stays)), False)


def test_it_can_be_stopped_and_keeps_what_it_has(campus):
    watch, seen = Watch(), []

    def on_bound(bound):
        seen.append(bound)
        if bound < 1.015 * campus.quality:
            watch.stop.set()

    assert campus.quality < tighten(campus, watch, on_bound) == seen[-1] < 1.015 * campus.quality < campus.bound


def test_its_work_is_bounded(campus, monkeypatch):
    monkeypatch.setattr(tightening, "_SECONDS", 1e-9)
    shares = []
    assert tighten(campus, Watch(on_progress=lambda share, stage: shares.append(share)), pytest.fail) == campus.bound
    assert set(shares) == {1}
    assert len(shares) < 5


def test_it_does_nothing_where_it_cannot_help(campus):
    small, watch = generate(SIZES["paper-small"]), Watch(on_progress=lambda share, stage: pytest.fail(stage))
    changing = replace(campus, settings=Settings(previous={}, max_changes=500))
    for plan in (solve(small), changing, unproven(generate(Size(50, 80, 40, 600, 6)), False)):
        assert tighten(plan, watch, pytest.fail) == plan.bound
    assert tighten(solve(small, "tca"), watch, pytest.fail) == math.inf
