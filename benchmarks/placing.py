"""Placing chargers: among shelf labels with a beam, at ten times that size, for a chance, and in the Intel lab."""

import threading
import time
from collections.abc import Iterator

import numpy as np

from benchmarks.measure import Row, cases_folder, in_fresh_process
from chargerplace import Scenario, load
from chargerplace.analysis.buying.placing.placer import place
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import Watch
from chargerplace.scenario.ground import Field
from chargerplace.scenario.points import Devices, Sites

HEIGHT = 3.2
_SHOPS = """
import json
from benchmarks.measure import cases_folder, peak_megabytes, seconds
from benchmarks.placing import HEIGHT, Settings, place, tiled
from chargerplace import cover, load
depot, shop = (load(cases_folder() / name) for name in ("depot-0.json", "labels-0.json"))
cover(depot)
found = [seconds(lambda: cover(depot), 3)]
for floor in (shop, tiled(shop)):
    plans = []
    taken = seconds(lambda: plans.append(place(floor, Settings(), "both", HEIGHT).after), 1)
    found.append([len(floor.devices) - plans[0].working, plans[0].cost, taken, peak_megabytes()])
print(json.dumps(found))
"""


def tiled(shop: Scenario) -> Scenario:
    """Five by two of the shop, as one hall."""
    field, devices = Field(5 * shop.field.width, 2 * shop.field.height), shop.devices
    corners = field.grid(5, 2) - (shop.field.width / 2, shop.field.height / 2)
    xy = (corners[:, None] + devices.xy).reshape(-1, 2)
    return shop.replace(field=field, devices=Devices.at(xy, np.tile(devices.demand, 10), z=np.tile(devices.z, 10)))


def _shops() -> Iterator[Row]:
    depot, (dead, count, one, megabytes), large = in_fresh_process(_SHOPS)
    words = f"{count:g} chargers, {dead} dead, {one / depot:.1f} × the depot's `cover`, {megabytes:.0f} MB"
    good = not dead and count <= 18 and one <= 10 * depot and megabytes < 1000
    yield Row("Placing, 3,000 labels", words, "all work with 18, 10 ×, 1 GB", good)
    dead, count, ten, megabytes = large
    words = f"{count:g} chargers, {dead} dead, {ten / one:.1f} × the time, {megabytes:.0f} MB"
    yield Row("Placing, ten times that shop", words, "all work, 15 ×", not dead and ten <= 15 * one)


def _with_chance(shop: Scenario) -> Iterator[Row]:
    settings, reports, stop = Settings(chance=0.9), [time.perf_counter()], threading.Event()
    plan = place(shop, settings, "both", HEIGHT, Watch(stop, lambda *_: reports.append(time.perf_counter()))).after
    whole, silence = time.perf_counter() - reports[0], np.diff([*reports, time.perf_counter()]).max()
    words = f"{plan.cost:g} chargers, {plan.working:,} work, {whole:.0f} s, longest without progress {silence:.1f} s"
    good = plan.working == len(shop.devices) and silence < whole / 4
    yield Row("Placing, 3,000 labels at 90%", words, "all work; silent for under a quarter", bool(good))
    began = time.perf_counter()
    threading.Timer(whole / 4, stop.set).start()
    place(shop, settings, "both", HEIGHT, Watch(stop))
    late = time.perf_counter() - began - whole / 4
    yield Row("Stopping that", f"{late:.1f} s, {late / whole:.0%} of the whole", "under a tenth", late < whole / 10)


def run() -> Iterator[Row]:
    folder = cases_folder()
    motes = np.loadtxt(folder.parent / "data" / "mote_locs.txt")[:, 1:]
    lab = load(folder / "shop-0.json").replace(field=Field(41, 32), sites=Sites.at(), devices=Devices.at(motes, 0.05))
    for margin, most in ((0, 6), (3, 10), (6, 14)):
        plan = place(lab.replace(margin_db=margin), Settings()).after
        words = f"{plan.cost:g} chargers, floor {plan.cost_bound:g} at {plan.tried:,} positions, {plan.seconds:.2f} s"
        good = plan.working == len(motes) and plan.cost <= most
        yield Row(f"Placing, Intel lab, margin {margin} dB", words, str(most), good)
    yield from _shops()
    yield from _with_chance(load(folder / "labels-0.json"))
