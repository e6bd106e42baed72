"""Scenario builders, and a slow, plain statement of the model that shares no code with the engine."""

import itertools
import json
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

from chargerplace import Model, Scenario
from chargerplace.files.documents import open_bytes
from chargerplace.scenario.ground import Field

ROOT = Path(__file__).parent.parent
HOSTILE = ["<b>x</b>", "[a](b)", "$x$", "=1+1", "</script><img src=x>", ":red[y] *z*"]


def make(sites, devices, demand=0.02, budget=200, levels=1, installed=False, excluded=False, model=None, **parts):
    scenario = Scenario.from_arrays(
        sites=sites, devices=devices, demand=demand, budget=budget, levels=levels, model=model
    )
    return scenario.replace(sites=replace(scenario.sites, installed=installed, excluded=excluded), **parts)


def from_data(data):
    return open_bytes(json.dumps(data).encode(), "test.json").document.scenario


def hostile_scenario():
    places = [(60 * k, 0) for k in range(len(HOSTILE))]
    devices = [(x + 10, 5) for x, _ in places]
    return Scenario.from_arrays(
        sites=places,
        devices=devices,
        demand=1,
        budget=1200,
        site_ids=HOSTILE,
        device_ids=HOSTILE,
        name=" ".join(HOSTILE),
    )


@st.composite
def tiny_scenarios(draw, extras=False):
    """Points on a coarse grid, so that ties, stacked points and devices exactly on a circle are common."""
    generator = np.random.default_rng(draw(st.integers(0, 10**6)))
    sites, devices, top = draw(st.integers(1, 5)), draw(st.integers(1, 12)), draw(st.integers(1, 4))
    levels = generator.integers(1, top + 1, sites)
    status = generator.choice(3, sites, p=[0.6, 0.2, 0.2]) * extras
    return make(
        generator.integers(0, 12, (sites, 2)) * 10,
        generator.integers(0, 12, (devices, 2)) * 10,
        generator.choice([0, 0.01, 0.02, 0.025, 0.05, 1], devices),
        50 * (draw(st.integers(0, 9)) + levels[status == 1].sum()) + draw(st.sampled_from([0, 20])),
        levels,
        status == 1,
        status == 2,
        Model(max_level=top),
    )


def plain_quality(scenario, chargers):
    """Q of a list of (site, level)."""
    model, total = scenario.model, 0.0
    for place, demand in zip(scenario.devices.xy.tolist(), scenario.devices.demand, strict=True):
        powers = (
            model.alpha * level * model.p_min / (math.dist(scenario.sites.xy[site], place) + model.beta) ** 2
            for site, level in chargers
        )
        total += min(demand, sum(power for power in powers if power >= model.p_th * (1 - 1e-9)))
    return total


def brute_force(scenario, fixed=None):
    """The best quality of all plans. `fixed` gives each site's one level."""
    sites, options = scenario.sites, []
    for k in range(len(sites)):
        free = range(scenario.model.max_level + 1) if fixed is None else (0, fixed[k])
        options.append([sites.level[k]] if sites.installed[k] else [0] if sites.excluded[k] else free)
    affordable = (plan for plan in itertools.product(*options) if sum(plan) * scenario.model.p_min <= scenario.budget)
    return max(plain_quality(scenario, list(enumerate(plan))) for plan in affordable)


def plain_greedy(scenario, candidates, per_unit):
    """The picks of a greedy pass that scores every candidate afresh in every step."""
    picks, left = [], int(scenario.budget // scenario.model.p_min)
    while True:
        base = plain_quality(scenario, picks)
        gains = {c: plain_quality(scenario, [*picks, c]) - base for c in candidates if c not in picks and c[1] <= left}
        scores = {c: gain / c[1] if per_unit else gain for c, gain in gains.items() if gain > 1e-13}
        if not scores:
            return picks
        picks.append(min(c for c, score in scores.items() if score >= max(scores.values()) * (1 - 1e-9)))
        left -= picks[-1][1]


SMALL = make([(100, 100), (200, 200)], [(120, 100), (200, 150), (40, 250)], field=Field(300, 300))
