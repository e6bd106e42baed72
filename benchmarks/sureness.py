"""Planning for a chance: how many chargers, whether the promise holds in an independent simulation, and how fast."""

import json
import time
from collections.abc import Iterator

import numpy as np

from benchmarks.measure import Row, cases_folder, in_fresh_process, seconds
from benchmarks.simulation import open_floor_chances
from chargerplace import Scenario, cover, load
from chargerplace.files.documents import open_bytes
from chargerplace.planning.plan import CoverPlan, Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import cover_plan, cover_with, level_array
from chargerplace.scenario.editing import Selection, move

_TRIAL = {("room", 0.9): 10, ("room", 0.97): 13, ("shop", 0.9): 19, ("shop", 0.97): 26}
_MOST_SHORT = 0.015
_TEN_TIMES = """
import json
from benchmarks.cover import tiled
from benchmarks.measure import cases_folder, peak_megabytes
from chargerplace import cover, load
cover(load(cases_folder() / "shop-0.json"), chance=0.9)
depot = load(cases_folder() / "depot-0.json")
one, ten = cover(depot, chance=0.9), cover(tiled(depot), chance=0.9)
print(json.dumps([one.seconds, ten.seconds, ten.cost, ten.working, peak_megabytes()]))
"""


def _reference_cases() -> Row:
    cases = [json.loads(line) for line in (cases_folder() / "real-floors.jsonl").read_text().splitlines()]
    right, error = 0, 0.0
    for case in cases:
        scenario = open_bytes(json.dumps(case["scenario"]).encode(), "case").document.scenario
        plan = cover(scenario, **case["options"])
        right += plan.proven_optimal and all(getattr(plan, name) == value for name, value in case["expect"].items())
        stated = cover_plan(scenario, level_array(scenario, case["levels"])).chances
        error = max(error, float(abs(stated - case["chances"]).max()))
    words = f"{right} of {len(cases)} reproduced and proven; chances within {error:.3f}"
    return Row("`survive`, rectifiers and low walls", words, "all", right == len(cases) and error <= _MOST_SHORT)


def _by_margin(scenario: Scenario, chance: float) -> str:
    """The least margin, in steps of half a dB, at which the plan for it gives every device this chance."""
    for margin in np.arange(0, 15, 0.5):
        plan = cover_with(scenario.replace(margin_db=float(margin)), Settings(top_levels=True))
        if plan.chances.min() >= chance:
            return f"a margin takes {plan.cost:g}, at {margin:g} dB"
    return "no margin does it"


def _timeline(scenario: Scenario) -> tuple[float, float, CoverPlan]:
    """The seconds to the first plan and to the first in which every device has 90%, and the last plan."""
    seen: list[Plan] = []
    plan = cover_with(scenario, Settings(chance=0.9), on_plan=seen.append)
    return seen[0].seconds, next(one.seconds for one in seen if one.full.all()), plan


def _drag(room: Scenario) -> Row:
    """What the app does for each step of a drag: plan afresh, and work out the chances of what it shows."""
    steps = [move(room, Selection(devices=room.devices.ids[:1]), -step, 0) for step in range(7)]
    plain = float(np.median([cover(one).seconds for one in steps]))
    passed, plans = zip(*(_timeline(one)[1:] for one in steps), strict=True)
    began = time.perf_counter()
    for plan in plans:
        _ = plan.chances
    taken = float(np.median(passed)) + (time.perf_counter() - began) / len(plans)
    words = f"a plan that keeps the promise in {1000 * taken:.0f} ms; plain `cover` {1000 * plain:.0f} ms"
    return Row("A step of a drag at 90%, room", words, "no slower than plain", taken <= plain)


def run() -> Iterator[Row]:
    floors = {name: load(cases_folder() / f"{name}-0.json") for name in ("room", "shop", "depot")}
    yield _reference_cases()
    for (name, chance), most in _TRIAL.items():
        plan = cover(floors[name], chance=chance)
        weakest = open_floor_chances(plan).min()
        words = f"{plan.cost:g} chargers, floor {plan.cost_bound:g}; the weakest has {weakest:.3f} in fresh draws; "
        good = plan.cost <= most and weakest >= chance - _MOST_SHORT
        target = f"at most {most}, and {_MOST_SHORT} short"
        yield Row(f"{chance:.0%}, {name}", words + _by_margin(floors[name], chance), target, good)

    for name in ("shop", "depot"):
        plain = seconds(lambda: cover(floors[name]), 3)  # noqa: B023
        first, passed, plan = _timeline(floors[name])
        weakest = open_floor_chances(plan, 20_000).min()
        words = (
            f"{plan.cost:g} chargers in {plan.seconds:.1f} s, {plan.seconds / plain:.1f} × plain `cover`; a first plan "
            f"in {first:.2f} s, one that passes in {passed:.2f} s; the weakest has {weakest:.3f} in fresh draws"
        )
        good = plan.seconds <= 20 * plain and first <= plain / 4 and weakest >= 0.9 - _MOST_SHORT
        yield Row(f"Time at 90%, {name}", words, "20 ×; a first plan in a quarter of plain", good)
    yield _drag(floors["room"])

    one, ten, count, working, megabytes = in_fresh_process(_TEN_TIMES)
    words = f"{count:g} chargers for {working:,} devices, {ten / one:.1f} × the time, {megabytes:.0f} MB"
    good = ten <= 15 * one and megabytes < 1000 and working == 10 * len(floors["depot"].devices)
    yield Row("90%, ten times the depot", words, "15 ×, 1 GB", good)
