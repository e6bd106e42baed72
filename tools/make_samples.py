"""Write sample_data/. Run it from the project's root: python -m tools.make_samples"""

import io
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from chargerplace.basics.locations import SAMPLE_FOLDER
from chargerplace.files.disk import write_bytes
from chargerplace.files.documents import document_bytes
from chargerplace.lessons.fig4 import Case, counterexample
from chargerplace.planning.document import Document
from chargerplace.planning.settings import COVER, Settings
from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.generate import SIZES, generate
from chargerplace.scenario.ground import MATERIALS, Corners, Field, FloorPlan, Wall, Zone
from chargerplace.scenario.hardware import with_data_sheet
from chargerplace.scenario.model import Model
from chargerplace.scenario.points import Devices, Sites
from chargerplace.scenario.scenario import Scenario
from chargerplace.scenario.units import FRIIS_UNITS

Box = tuple[float, float, float, float]


def hardware() -> Model:
    """An ideal 915 MHz link, with constants short enough to read. Programs name these samples, so it stays."""
    model = DataSheet(efficiency=0.5, sensitivity_dbm=-11).model(4)
    alpha, beta, p_th = (float(f"{value:.3g}") for value in (model.alpha, model.beta, model.p_th))
    return replace(model, alpha=alpha, beta=beta, p_th=p_th)


def wall(material: str, *points: tuple[float, float]) -> Wall:
    return Wall(points, MATERIALS[material], material)


def corners(left: float, bottom: float, right: float, top: float) -> Corners:
    return (left, bottom), (right, bottom), (right, top), (left, top)


def picture(field: Field, areas: list[tuple[Box, str]], labels: list[tuple[float, float, str]]) -> FloorPlan:
    """A plain drawing of tinted areas and their names."""
    scale = 1440 / field.width
    image = Image.new("RGB", (1440, round(field.height * scale)), "#fafbfc")
    draw, font = ImageDraw.Draw(image), ImageFont.load_default(27)
    for (left, bottom, right, top), colour in areas:
        box = left * scale, (field.height - top) * scale, right * scale, (field.height - bottom) * scale
        draw.rectangle(box, colour)
    for x, y, label in labels:
        draw.text((x * scale, (field.height - y) * scale), label, "#2c3444", font, "mm")
    output = io.BytesIO()
    image.quantize(48).save(output, "PNG", optimize=True)
    return FloorPlan(output.getvalue(), field)


def warehouse() -> Scenario:
    field = Field(48, 38)
    racks = [(3.0, y - 0.7, 29.0, y + 0.7) for y in (16, 21.5, 27, 32.5)]
    pallets = [(x, box[1] + 0.15, x + 1.6, box[3] - 0.15) for box in racks for x in np.arange(3.2, 28, 2)]
    docks = [(x, 0.0, x + 3.4, 0.7) for x in (13.5, 18.5, 23.5, 28.5)]
    benches = [(x, y, x + 3.6, y + 1.3) for x in (36.5, 42.5) for y in (14.5, 19.5)]
    areas = [
        ((34, 26, 48, 38), "#e1eff7"),
        ((0, 0, 11, 10), "#f5f0e4"),
        *(
            (box, "#d3d8e0")
            for box in (*racks, *docks, *benches, (2, 6.5, 5, 7.8), (6.5, 6.5, 9.5, 7.8), (2, 2.5, 5, 3.8))
        ),
        *((box, "#e8e0d0") for box in pallets),
    ]
    labels = [(16, 36.2, "RACKS"), (41, 36.6, "COLD STORE"), (7.6, 1.3, "OFFICE"), (23, 2.6, "LOADING BAY")]
    labels += [(41.3, 24, "PACKING"), (43, 3.6, "FLAMMABLES")]
    groups: dict[str, tuple[Sequence[tuple[Any, Any]], float]] = {
        "shelf tag": ([(x, box[1] + 0.7) for box in racks for x in np.arange(4, 29, 3)], 0.08),
        "cold probe": ([(x, y) for x in (36.5, 41, 45.5) for y in (29, 34)], 0.12),
        "scanner": ([(box[0] + dx, box[1] + 0.65) for box in benches for dx in (0.7, 2.9)], 0.2),
        "door sensor": ([(box[0] + 1.7, 1.1) for box in docks], 0.06),
        "desk sensor": ([(3, 7.1), (8.4, 7.1), (3.5, 3.1), (9, 4)], 0.08),
        "pallet tracker": (
            [(14.2, 7.9), (17.5, 8.6), (19.6, 5.1), (20.8, 9.3), (25.3, 8.8), (26.4, 4.9), (28.3, 9.9), (31.8, 7.6)],
            0.1,
        ),
        "gas sensor": ([(39.6, 5.6), (45.5, 6)], 0.08),
    }
    pillars = [(x, y) for x in (7, 16, 25) for y in (13, 18.8, 24.2, 29.8)] + [
        (16, 5.5),
        (23, 6.5),
        (30, 5.5),
        (32, 18.8),
    ]
    others = [
        (41, 31.5),
        (34, 32),
        (41.3, 17.7),
        (41.3, 22.4),
        (34.5, 13),
        (5.5, 5),
        (11, 5),
        (43, 8.8),
        (41.5, 2),
        (36.5, 4),
    ]
    names = [f"pillar {k + 1}" for k in range(len(pillars))]
    names += [
        "cold store",
        "cold wall",
        "packing 1",
        "packing 2",
        "conveyor",
        "office",
        "office wall",
        "cage door",
        "cage",
        "bay corner",
    ]
    installed = [name == "packing 1" for name in names]
    return Scenario(
        name="Warehouse",
        description="Synthetic. Battery-free sensors, 915 MHz chargers, walls and a keep-out zone.",
        field=field,
        model=hardware(),
        units=FRIIS_UNITS,
        budget=5000,
        sites=Sites.at(
            pillars + others, [3 if one else 2 + k % 3 for k, one in enumerate(installed)], names, installed=installed
        ),
        devices=Devices.at(
            [xy for places, _ in groups.values() for xy in places],
            [demand for places, demand in groups.values() for _ in places],
            [f"{name} {k + 1}" for name, (places, _) in groups.items() for k in range(len(places))],
        ),
        walls=(
            wall("Concrete", *corners(*field.bounds), (0, 0)),
            wall("Metal", (34, 38), (34, 26), (39.5, 26)),
            wall("Metal", (42.5, 26), (48, 26)),
            wall("Drywall", (0, 10), (11, 10), (11, 0)),
            wall("Brick", (38, 0), (38, 7.5), (41.5, 7.5)),
            wall("Brick", (44.5, 7.5), (48, 7.5)),
        ),
        zones=(Zone(corners(38.3, 0.3, 47.7, 7.2), "Flammables"),),
        floor_plan=picture(field, areas, labels),
    )


def stockroom() -> Scenario:
    """The warehouse as a buyer sees it: real hardware, heights, prices, a margin, and probes that must not stop."""
    floor = warehouse()
    sites, devices = floor.sites, floor.devices
    kinds = [name.rsplit(" ", 1)[0] for name in devices.ids]
    places = dict(zip(sites.ids, sites.xy.tolist(), strict=True)) | {
        "cold store": (38.8, 31.5),
        "freezer": (43.2, 31.5),
    }
    own_price = {"cold store": 420, "freezer": 420}
    del places["cold wall"], places["cage"]
    scenario = floor.replace(
        name="Warehouse: what to buy",
        description="Synthetic. How many chargers make every sensor work?",
        sites=Sites.at(list(places.values()), ids=list(places), z=3, cost=[own_price.get(k, np.nan) for k in places]),
        devices=replace(
            devices, demand=np.array(0.05), z=np.array(1.2), critical=np.isin(kinds, ["cold probe", "gas sensor"])
        ),
        charger_cost=250,
        currency="€",
        margin_db=1,
    )
    return with_data_sheet(scenario, DataSheet())


def ward() -> Scenario:
    rooms = [(7.0 * k, y) for y in (0.0, 11.0) for k in range(6)]
    beds = [(x + dx, y + dy) for x, y in rooms[:-1] for dx in (1.4, 5.6) for dy in (2.2, 5.6)]
    pumps = [(x + 2.4, y + 3.9) for x, y in rooms[:-1:2]]
    sites = [(x + 3.5, y + 4) for x, y in rooms] + [(7.0 * k, y) for y in (4, 15) for k in range(1, 6)]
    sites += [(x, 9.5) for x in (7, 21, 35)]
    walls = [wall("Concrete", *corners(0, 0, 42, 19), (0, 0))]
    walls += [wall("Drywall", (x, y), (x, y + 8)) for x, y in rooms if x]
    walls += [wall("Brick", (x, edge), (x + 5.4, edge)) for x, y in rooms for edge in [11 if y else 8]]
    return Scenario(
        name="Hospital ward",
        description="Synthetic. Bed monitors and pump tags; no charger may stand in the imaging room.",
        field=Field(42, 19),
        model=hardware(),
        units=FRIIS_UNITS,
        budget=4500,
        sites=Sites.at(sites, [2 + k % 3 for k in range(len(sites))]),
        devices=Devices.at(
            np.round(beds + pumps, 1),
            [0.2, 0.2, 0.35, 0.35] * (len(beds) // 4) + [0.6] * len(pumps),
            [f"bed {k + 1}" for k in range(len(beds))] + [f"pump {k + 1}" for k in range(len(pumps))],
        ),
        walls=tuple(walls),
        zones=(Zone(corners(35, 11, 42, 19), "Imaging"),),
    )


def forklifts() -> Scenario:
    """Each vehicle makes a round of the aisles or the bay, and waits longest where the round begins."""
    floor = warehouse()
    rounds = {
        "forklift 1": [(31.5, 13), (31.5, 18.8), (18, 18.8), (1.5, 18.8), (1.5, 13), (13, 13)],
        "forklift 2": [(1.5, 29.8), (1.5, 24.2), (13, 24.2), (31.5, 24.2), (31.5, 29.8), (22, 29.8)],
        "dock truck": [(14.5, 3.5), (28, 3.5), (35.5, 7), (33, 11), (20, 10)],
        "cold trolley": [(41, 29), (41, 24), (46.5, 17.5), (41, 11.5), (35.5, 17.5), (40.5, 25)],
    }
    stays = [[(x, y, 3 if k == 0 else 1) for k, (x, y) in enumerate(stops)] for stops in rounds.values()]
    vehicles = Devices.at([stops[0] for stops in rounds.values()], 0.08, list(rounds), stays=stays)
    desks = [row for row, name in enumerate(floor.devices.ids) if name.startswith("desk")]
    scenario = floor.replace(
        name="Warehouse with forklifts",
        description="Synthetic. Tags ride on four vehicles: press Play, or select one.",
        devices=vehicles.extended(floor.devices.take(np.array(desks[:2]))),
        sites=replace(floor.sites, installed=np.array(False)),
        budget=7000,
    )
    return with_data_sheet(scenario, DataSheet())


def greenhouse() -> Scenario:
    generator = np.random.default_rng(1)
    probes = np.array([(x, y) for y in (3, 8, 13, 18, 23, 28) for x in np.arange(3, 46, 3.5)])
    probes = (probes + generator.normal(0, (0.6, 0.25), probes.shape)).round(1)
    return Scenario(
        name="Greenhouse",
        description="Synthetic. Soil probes in six beds, with chargers on the roof posts.",
        field=Field(48, 31),
        model=hardware(),
        units=FRIIS_UNITS,
        budget=4500,
        sites=Sites.at([(x, y) for y in (5.5, 15.5, 25.5) for x in range(4, 48, 8)], generator.integers(1, 5, 18)),
        devices=Devices.at(
            probes, np.where(probes[:, 0] < 16, 0.16, 0.07), [f"probe {k + 1}" for k in range(len(probes))]
        ),
    )


def samples() -> dict[str, Document]:
    documents = {
        "warehouse": Document(warehouse()),
        "what-to-buy": Document(stockroom(), Settings(goal=COVER)),
        "forklifts": Document(forklifts()),
        "hospital-ward": Document(ward()),
        "greenhouse": Document(greenhouse()),
    }
    for size in ("small", "large"):
        scenario = generate(SIZES[f"paper-{size}"], seed=1)
        documents[f"paper-{size}"] = Document(scenario.replace(name=f"The paper's {size} size"))
    for case in (Case("a"), Case("b")):
        documents[f"fig4{case.letter}"] = Document(counterexample(case), Settings(case.fooled))
    return documents


if __name__ == "__main__":
    for name, document in samples().items():
        write_bytes(SAMPLE_FOLDER / f"{name}.json", document_bytes(document))
