"""Floors with real hardware, and a plain statement of their physics that shares no code with the engine."""

import math

import numpy as np
import shapely

from chargerplace import Model, Scenario
from chargerplace.scenario.ground import Field, Wall, Zone
from chargerplace.scenario.model import Antenna
from chargerplace.scenario.points import Devices, Sites
from chargerplace.scenario.units import Units

RADIO = Model(0.004, 0.09, 250, 0.04, 4)


def grid_floor(width, height, step, count, seed=1):
    generator, field = np.random.default_rng(seed), Field(width, height)
    devices = Devices.at(generator.random((count, 2)) * (width, height), generator.uniform(0.04, 0.08, count))
    sites = Sites.at(field.grid(width // step, height // step))
    return Scenario(field=field, model=RADIO, units=Units("m", "mW"), margin_db=3, sites=sites, devices=devices)


def random_floor(seed, sites=8, devices=14):
    """Small enough to enumerate, with everything that can count."""
    generator = np.random.default_rng(seed)
    random, choice, status = generator.random, generator.choice, generator.choice(3, sites, p=[0.8, 0.1, 0.1])
    return Scenario(
        field=Field(16, 16),
        model=RADIO,
        budget=250 * (4 * (status == 1).sum() + choice(12)),
        margin_db=choice([0, 2]),
        antenna=choice([None, Antenna(120)]),
        charger_cost=choice([1, 1, 0.1, 0]),
        sites=Sites.at(
            16 * random((sites, 2)),
            generator.integers(1, 5, sites),
            installed=status == 1,
            excluded=status == 2,
            z=3 * random(sites) * choice(2),
            aim_deg=360 * random(sites),
            tilt_deg=60 * random(sites) - 10,
            cost=choice([np.nan, np.nan, np.nan, 0, 0.1, 1.5, 2], sites) if choice(2) else np.nan,
        ),
        devices=Devices.at(
            16 * random((devices, 2)),
            choice([0, 0.03, 0.06, 0.1, 0.2], devices),
            z=random(devices),
            critical=random(devices) < choice([0, 0.3]),
        ),
        walls=tuple(Wall((16 * random((2, 2))).tolist(), 1 + 6 * random()) for _ in range(3)),
        zones=(Zone([(0, 0), (4, 0), (4, 4), (0, 4)]),),
    )


def plain_power(scenario, site, level, spot):
    """What a site gives a spot (x, y, z), before the threshold."""
    model, sites = scenario.model, scenario.sites
    source = (*sites.xy[site], sites.z[site])
    distance, loss = math.dist(source, spot), scenario.margin_db
    line = shapely.LineString([source[:2], spot[:2]])
    loss += sum(wall.loss_db for wall in scenario.walls if line.crosses(shapely.LineString(wall.points)))
    if scenario.antenna and distance:
        aim, tilt = math.radians(sites.aim_deg[site]), math.radians(sites.tilt_deg[site])
        bearing = math.atan2(spot[1] - source[1], spot[0] - source[0])
        dip = math.asin((source[2] - spot[2]) / distance)
        cosine = math.sin(tilt) * math.sin(dip) + math.cos(tilt) * math.cos(dip) * math.cos(aim - bearing)
        loss += min(12 * (math.degrees(math.acos(min(1, max(-1, cosine)))) / scenario.antenna.beam_deg) ** 2, 30)
    return model.alpha * level * model.p_min / (distance + model.beta) ** 2 * 10 ** (-loss / 10)


def plain_powers(scenario):
    """By site, level and device."""
    spots = np.column_stack([scenario.devices.xy, scenario.devices.z]).tolist()
    base = np.array([[plain_power(scenario, site, 1, spot) for spot in spots] for site in range(len(scenario.sites))])
    powers = base[:, None, :] * np.arange(scenario.model.max_level + 1)[:, None]
    return powers * (powers >= scenario.model.p_th * (1 - 1e-9))
