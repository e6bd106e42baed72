"""Plans from a fitted model, scored on the links that were measured in a real office, and then mended by measuring.

The links are at 2.4 GHz and far too weak to power anything, so the needs are set relative to them. The fit uses the
same readings as the score, but has only two constants and the scatter.
"""

import csv
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist

from benchmarks.measure import Row, cases_folder
from chargerplace import Model, Scenario
from chargerplace.analysis.buying.fitting import fit_model
from chargerplace.basics.arrays import Floats
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import cover_with
from chargerplace.scenario import readings
from chargerplace.scenario.points import Devices, Sites
from chargerplace.scenario.units import Units

_NEED_QUANTILES, _THRESHOLD_SHARE = (0.3, 0.4, 0.5, 0.6, 0.7), 0.8
"""Each floor has one need: this quantile of the measured links. The threshold is this share of the need."""
_ASKED = {"no margin": (0, None), "3 dB": (3, None), "90%": (0, 0.9), "97%": (0, 0.97)}


@dataclass(frozen=True)
class Office:
    floors: list[Scenario]
    measured: Floats
    """In mW, by site and device."""

    def received(self, plan: Plan) -> Floats:
        links = self.measured[plan.chargers]
        return np.where(links >= plan.scenario.model.p_th, links, 0).sum(axis=0)

    def working(self, plan: Plan) -> float:
        return float(np.mean(self.received(plan) >= plan.scenario.devices.demand))


def _office() -> Office:
    rows = list(csv.reader((cases_folder().parent / "data" / "office-links.csv").read_text().splitlines()))[1:]
    sites, devices = ({row[k]: [float(one) for one in row[k + 1 : k + 4]] for row in rows} for k in (0, 4))
    dbm = {(row[0], row[4]): float(row[8]) for row in rows}
    measured = 10 ** (np.array([[dbm[site, device] for device in devices] for site in sites]) / 10)
    sources, targets = np.array(list(sites.values())), np.array(list(devices.values()))
    fit = fit_model(cdist(sources, targets).ravel(), measured.ravel(), 1)
    floors = [
        Scenario(
            model=Model(fit.alpha, fit.beta, 1, _THRESHOLD_SHARE * need, 1),
            sites=Sites.at(sources[:, :2], z=sources[:, 2]),
            devices=Devices.at(targets[:, :2], need, z=targets[:, 2]),
            units=Units("m", "mW"),
            scatter_db=fit.scatter_db,
        )
        for need in np.quantile(measured, _NEED_QUANTILES)
    ]
    return Office(floors, measured)


def _mended(office: Office, plan: Plan, settings: Settings) -> tuple[Plan, int]:
    """Install, measure every device and plan again, until nothing more is bought. Gives the number of visits too."""
    visits = 0
    while len(plan.bought):
        floor = readings.installed(plan.scenario, plan.site_levels)
        floor = readings.with_readings(floor, dict(zip(floor.devices.ids, office.received(plan), strict=True)))
        plan, visits = cover_with(floor, settings), visits + 1
    return plan, visits


def run() -> Iterator[Row]:
    office = _office()
    for name, (margin, chance) in _ASKED.items():
        settings = Settings(chance=chance)
        plans = [cover_with(floor.replace(margin_db=margin), settings) for floor in office.floors]
        chargers, stated, real = np.mean([(p.cost, p.chances.mean(), office.working(p)) for p in plans], axis=0)
        yield Row(f"The office, {name}", f"{chargers:.1f} chargers; {stated:.1%} stated to work, {real:.1%} really")
        if chance:
            mended = [_mended(office, plan, settings) for plan in plans]
            ends = [(len(p.chargers), visits, p.chances.mean(), office.working(p)) for p, visits in mended]
            chargers, visits, stated, real = np.mean(ends, axis=0)
            words = f"{chargers:.1f} chargers after {visits:.1f} visits; {stated:.1%} stated, {real:.1%} really"
            yield Row(f"The office, {name}, measured and mended", words)
