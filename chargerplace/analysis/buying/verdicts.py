"""The checks of a plan in plain words: its chances, the failure of a charger, and exposure."""

import numpy as np

from chargerplace.analysis.buying.answer import chance_text, expectation
from chargerplace.analysis.buying.exposure import Exposure
from chargerplace.analysis.buying.naming import charger_names, device_names
from chargerplace.analysis.buying.robustness import Failure
from chargerplace.basics.wording import amount, counted, percent, percent_at_most
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.planning.reception import USUAL_SCATTER_DB, scatter_of
from chargerplace.scenario.scenario import Scenario

ESTIMATE = (
    "All chargers are added up, with a reflection from the ground and nothing taken off for walls or the margin. "
    "It is an estimate, not a certificate."
)


def chance_sentence(plan: Plan) -> str:
    words = f"Real links vary, by about {scatter_of(plan.scenario):g} dB, so {expectation(plan)}."
    if not len(rows := np.flatnonzero(plan.scenario.devices.critical)):
        return words
    weakest = rows[[plan.chances[rows].argmin()]]
    name, chance = device_names(plan.scenario, weakest), chance_text(plan.chances[rows].min())
    return f"{words} The weakest critical device, {name}, has a chance of {chance}."


def evidence(scenario: Scenario) -> str:
    source = "The scatter is this scenario's own figure."
    if scenario.scatter_db is None:
        source = f"The scatter of {USUAL_SCATTER_DB:g} dB was measured in one office at 2.4 GHz."
    return f"{source} These chances have been checked against real readings at 2.4 GHz only, not near 900 MHz."


def failure_sentence(plan: Plan, found: list[Failure]) -> str:
    if not found:
        return "There is no charger that could fail."
    scenario, worst = plan.scenario, found[0]
    if not len(worst.stopped):
        words = "On paper, any one charger can fail without stopping a device."
        if isinstance(plan, CoverPlan) and plan.working:
            least = chance_text(plan.chances_after_loss[plan.full].min())
            who = "The weakest device" if plan.full.all() else "The weakest of those that are not short already"
            words += f" {who} then has a chance of {least}."
        return words
    stop = counted(len(worst.stopped), "device")
    if critical := int(scenario.devices.critical[worst.stopped].sum()):
        stop += ", which is critical" if len(worst.stopped) == 1 else f", {critical} of them critical"
    charger = charger_names(plan, np.array([worst.site]))
    return f"Losing {charger} hurts most. On paper it stops {stop}: {device_names(scenario, worst.stopped)}."


def exposure_sentence(plan: Plan, found: Exposure) -> str:
    unit, limit = plan.scenario.units.length, f"the {found.standard} public limit"
    if not len(plan.chargers):
        return "No charger is on, so nothing is radiated."
    head, away = amount(found.head, unit, 2), distance_at_least(found.keep_away.max(), unit)
    if low := len(found.within_reach):
        who = charger_names(plan, found.within_reach)
        hang = f"{who[0].upper()}{who[1:]} {'hangs' if low == 1 else 'hang'} no higher than a head ({head})"
        return f"{hang}, so people could come near enough to pass {limit}. Keep them at least {away} away."
    peak = percent_at_most(found.peak) if found.peak < 0.1 else percent(np.ceil(100 * found.peak) / 100)
    verdict = ": that is too much. Hang the chargers higher" if found.peak > 1 else ""
    return f"Up to head height ({head}), exposure peaks at {peak} of {limit}{verdict}. Keep {away} from each charger."


def distance_at_least(value: float, unit: str = "") -> str:
    """Rounded up to two digits, so that it stays safe."""
    step = 10.0 ** (np.floor(np.log10(value)) - 1)
    return amount(np.ceil(value / step - 1e-9) * step, unit)
