"""What moving devices get along their routes, and what it is worth to plan for the movement."""

from dataclasses import dataclass, replace

import numpy as np

from chargerplace.basics.arrays import Floats
from chargerplace.basics.wording import counted, percent
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch, solve_with


@dataclass(frozen=True, eq=False)
class Journey:
    """One device's stays, in order."""

    numbers: list[int]
    """Counted from 1 among all its stays. One with no share of the time is left out."""
    xy: Floats
    share: Floats
    power: Floats
    fed: list[bool]

    @property
    def hunger(self) -> str:
        hungry = [k for k, fed in enumerate(self.fed) if not fed]
        if not hungry:
            return "It gets enough at every stop."
        stops = "stops" if len(hungry) > 1 else "stop"
        named = ", ".join(str(self.numbers[k]) for k in hungry[:8]) + (", …" if len(hungry) > 8 else "")
        return f"It goes hungry {percent(self.share[hungry].sum())} of the time: at {stops} {named}."


def journey(plan: Plan, device: int) -> Journey:
    devices = plan.scenario.devices
    numbers = [k for k, stay in enumerate(devices.stays[device], 1) if stay[2]]
    spots, rows = devices.spots, devices.spots.first[device] + np.arange(len(numbers))
    return Journey(numbers, spots.xy[rows], spots.share[rows], plan.at_spots[rows], plan.fed_spots[rows].tolist())


def planned_for_the_mean(plan: Plan, watch: Watch | None = None) -> Plan:
    """The plan that the same settings give if each device is held at its mean position, judged on the real routes."""
    scenario, spots = plan.scenario, plan.scenario.devices.spots
    means = np.column_stack([spots.mean(column) for column in spots.xy.T])
    still = scenario.replace(devices=replace(scenario.devices, xy=means, stays=np.array([])))
    naive = solve_with(still, replace(plan.settings or Settings(), time_limit=None), watch=watch)
    return Plan(scenario, plan.reach, naive.site_levels)


def worth_of_movement(plan: Plan, naive: Plan) -> str:
    start = "A plan for each device's mean position would"
    if plan.settings and plan.settings.covers:
        buys = f"buy {counted(len(naive.bought), 'charger')}, and"
        return f"{start} {buys} make {counted(naive.working, 'device')} work in place of {plan.working:,}."
    ours, theirs = percent(plan.demand_met, 1), percent(naive.demand_met, 1)
    return f"{start} do just as well." if ours == theirs else f"{start} meet {theirs} of demand in place of {ours}."
