"""The second goal, beside a greedy plan and plain HiGHS."""

import json
import time
from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from benchmarks.measure import Row, cases_folder, in_fresh_process, seconds
from chargerplace import Scenario, cover, load
from chargerplace.files.documents import open_bytes
from chargerplace.physics.reach import reach_of
from chargerplace.planning.plan import Plan
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import cover_with
from chargerplace.scenario.ground import Field
from chargerplace.scenario.points import Devices, Sites

_TEN_TIMES = """
import json, time
from benchmarks.cover import tiled
from benchmarks.measure import cases_folder, peak_megabytes, seconds
from chargerplace import cover, load
depot = load(cases_folder() / "depot-0.json")
large, one = tiled(depot), seconds(lambda: cover(depot), 3)
plan = cover(large)
print(json.dumps([one, plan.seconds, plan.cost, plan.cost_bound, peak_megabytes()]))
"""


def tiled(floor: Scenario) -> Scenario:
    """Five by two of the floor's grid of sites, with devices drawn afresh."""
    field, generator = Field(5 * floor.field.width, 2 * floor.field.height), np.random.default_rng(0)
    corners = field.grid(5, 2) - (floor.field.width / 2, floor.field.height / 2)
    count = 10 * len(floor.devices)
    devices = Devices.at(generator.random((count, 2)) * (field.width, field.height), np.tile(floor.devices.demand, 10))
    return floor.replace(
        field=field, sites=Sites.at((corners[:, None] + floor.sites.xy).reshape(-1, 2)), devices=devices
    )


def _plain_highs(scenario: Scenario, limit: float) -> tuple[float, float]:
    """The count and the time of SciPy's `milp` on the textbook program, with default settings and no starting plan."""
    count, demand, began = len(scenario.sites), scenario.devices.demand, time.perf_counter()
    site, device, power = reach_of(scenario).table.links(np.arange(count), np.full(count, scenario.model.max_level))
    shares = sparse.csr_array((np.minimum(power / demand[device], 1), (device, site)), (len(demand), count))
    rows = LinearConstraint(shares[shares.sum(axis=1) >= 1], lb=1)
    result = milp(np.ones(count), constraints=rows, integrality=1, bounds=Bounds(0, 1), options={"time_limit": limit})
    return np.inf if result.x is None else round(result.fun), time.perf_counter() - began


def _greedy(scenario: Scenario) -> float:
    """The first plan that `cover` shows."""
    seen: list[Plan] = []
    cover_with(scenario, Settings(time_limit=1e-9), on_plan=seen.append)
    return seen[0].cost


def _described(scenario: Scenario) -> tuple[Plan, float, str]:
    plan, taken = cover(scenario), seconds(lambda: cover(scenario), 3)
    return (
        plan,
        taken,
        f"{plan.cost:g} chargers, floor {plan.cost_bound:g}, {taken:.2f} s; greedy {_greedy(scenario):g}",
    )


def run() -> Iterator[Row]:
    folder = cases_folder()
    cases = [json.loads(line) for line in (folder / "cover.jsonl").read_text().splitlines()]
    right = 0
    for case in cases:
        plan = cover(open_bytes(json.dumps(case["scenario"]).encode(), "case").document.scenario, case["max_cost"])
        wanted = {name: value for name, value in case["expect"].items() if name != "exact"}
        right += plan.proven_optimal and all(getattr(plan, name) == value for name, value in wanted.items())
    yield Row("`cover`, small cases", f"{right} of {len(cases)} reproduced and proven", "all", right == len(cases))

    known = json.loads((folder / "cover-best-known.json").read_text())
    shop, depot = (load(folder / f"{name}-0.json") for name in ("shop", "depot"))
    cover(shop, 10)  # Compile, or load from the cache.
    motes = np.loadtxt(folder.parent / "data" / "mote_locs.txt")[:, 1:]
    lab = shop.replace(field=Field(41, 32), sites=Sites.at(), devices=Devices.at(motes, 0.05))
    room = lab.replace(sites=Sites.at(lab.field.grid(14, 11)))
    found, taken, words = _described(room)
    count, rival = _plain_highs(room, 30)
    words += f"; plain HiGHS {count:g} in {rival:.2f} s"
    yield Row("`cover`, room", words, "proven in 0.3 s", found.proven_optimal and taken < 0.3)

    found, taken, words = _described(shop)
    count, rival = _plain_highs(shop, 30)
    words += f"; plain HiGHS {count:g} in {rival:.0f} s"
    yield Row(
        "`cover`, shop", words, "best known, about 1 s", found.cost <= known["shop-0"]["best_known"] and taken <= 1.2
    )
    found = cover(shop, time_limit=30)
    words = f"{found.cost:g} chargers, floor {found.cost_bound:g}, {found.seconds:.0f} s"
    yield Row("`cover` with 30 s, shop", words, "proven", found.proven_optimal)

    found, taken, words = _described(depot)
    count, best = _plain_highs(depot, 15 * taken)[0], known["depot-0"]["best_known"]
    words += f"; best known {best}; plain HiGHS given 15 times as long {count:g}"
    good = found.cost <= 1.02 * best and found.cost < count and taken <= 2.4
    yield Row("`cover`, depot", words, "within 2%, about 2 s, below HiGHS", good)
    one, ten, count, floor, megabytes = in_fresh_process(_TEN_TIMES)
    words = f"{count:g} chargers, floor {floor:g}, {ten / one:.1f} × the time, {megabytes:.0f} MB"
    yield Row("`cover`, ten times the depot", words, "15 ×, 1 GB", ten <= 15 * one and megabytes < 1000)
