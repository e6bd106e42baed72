"""A slow, plain statement of the chance to work. It shares no code and no draws with the package."""

import numpy as np
from scipy.spatial.distance import cdist

from chargerplace.basics.arrays import Floats
from chargerplace.planning.plan import Plan


def drawn_links(positions: Floats, powers: Floats, scatter_db: float, draws: int, seed: int) -> Floats:
    """What chargers at these positions, in metres, give one device in each draw, before the threshold."""
    correlation = np.exp(-cdist(positions, positions) / 3)
    normal = np.random.default_rng(seed).multivariate_normal(np.zeros(len(powers)), correlation, draws, method="eigh")
    return powers * 10 ** (scatter_db * normal / 10)


def open_floor_chances(plan: Plan, draws: int = 50_000) -> Floats:
    """For a floor in metres with no walls, beams, heights or stays, and the usual scatter. Every link counts."""
    scenario, model = plan.scenario, plan.scenario.model
    positions, sent = scenario.sites.xy[plan.chargers], plan.site_levels[plan.chargers] * model.p_min
    powers = model.alpha * sent / (cdist(scenario.devices.xy, positions) + model.beta) ** 2
    gains = drawn_links(positions, np.ones(len(sent)), 4.5, draws, seed=20)
    links = (own * gains for own in powers)
    totals = (np.where(drawn >= model.p_th, drawn, 0).sum(axis=1) for drawn in links)
    return np.array([np.mean(total >= need) for total, need in zip(totals, scenario.devices.demand, strict=True)])
