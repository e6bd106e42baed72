"""Figures, exports and the report."""

import csv
import io
import json
import re
from dataclasses import replace
from datetime import date

import numpy as np
import openpyxl
import plotly.graph_objects as go
import pytest
import shapely
from pyproj import Geod

from chargerplace import Model, cover, plot, solve
from chargerplace.analysis.buying.fitting import fit_model
from chargerplace.analysis.experiments.sweeps import Sweep, run_sweep
from chargerplace.analysis.explaining.budget import budget_curve
from chargerplace.figures import charts, style, teaching
from chargerplace.figures.field import Look, field_figure
from chargerplace.figures.style import to_json
from chargerplace.figures.sweep import sweep_chart
from chargerplace.files import exports
from chargerplace.files.samples import sample
from chargerplace.lessons import fig4
from chargerplace.lessons.replay import Replay
from chargerplace.planning.solving import evaluate
from chargerplace.report.page import report_bytes
from chargerplace.scenario.generate import SIZES, Size, generate
from chargerplace.scenario.ground import Origin, Wall
from chargerplace.scenario.model import Antenna
from chargerplace.scenario.units import Units
from tests.helpers import HOSTILE, hostile_scenario, make
from tests.test_import import imported, points

WAREHOUSE = sample("warehouse").document.scenario


def trace(figure, name):
    (found,) = (one for one in figure["data"] if one["name"] == name)
    return found


def test_the_utility_chart_cuts_off_a_towering_bar_but_not_the_usual_surplus():
    plan = solve(make([(0, 0)], [(1, 0), (24, 0), (25, 0), (26, 0)], 0.001, 200), "tca")
    top = charts.utility_chart(plan)["layout"]["yaxis"]["range"][1]
    assert (plan.received > 3 * 0.001).all()
    assert (plan.received > top).tolist() == [True, False, False, False]


def test_every_figure_is_valid_plotly():
    plan = solve(WAREHOUSE, "tca")
    results = run_sweep(Sweep(SIZES["paper-small"], "sites", (4, 6), 2))
    figures = [
        field_figure(plan, Look(own_levels=True, named=plan.chargers, marked=plan.chargers, proposed=np.ones((1, 2)))),
        *(
            draw(solve(one, "tca"))
            for one in (make([], []), generate(Size(2000, 50, 6000, 500, 3)))
            for draw in (field_figure, charts.utility_chart)
        ),
        charts.utility_chart(plan),
        charts.budget_chart(budget_curve(WAREHOUSE, points=3), WAREHOUSE),
        charts.fit_chart(fit_model([1, 2, 3], [9, 3, 1], 100), WAREHOUSE.units),
        *(sweep_chart(results, "sites", shares=shares) for shares in (False, True)),
        teaching.slide_chart(fig4.Case())[1],
        teaching.step_figure(Replay(plan)[1], plan, plan.chargers, None),
    ]
    for figure in figures:
        assert len(go.Figure(json.loads(to_json(figure))).data) == len(figure["data"])


def test_the_field_is_true_to_scale_and_tells_each_devices_story():
    figure = plot(evaluate(make([(0, 0), (20, 0), (300, 0)], [(10, 0)], 0.1), {"c1": 2, "c2": 1}), heatmap=True)
    assert figure.layout.yaxis.scaleanchor == "x"
    circle = trace(figure, "Coverage")
    assert np.hypot(circle.x[:72], circle.y[:72]) == pytest.approx(50, abs=0.01)
    assert (trace(figure, "Charger").text, trace(figure, "Unused").x) == (("2", "1"), (300,))
    device = trace(figure, "Device")
    assert (device.marker.line.color, trace(figure, "Half").x) == ((style.PARTLY,), (10,))
    assert device.hovertext == (
        "<b>s1</b><br>Receives 0.06<br>Demand 0.1<br>Utility 0.06<br>2.3 dB short<br>from c1: 0.04<br>from c2: 0.02",
    )
    assert trace(figure, "Received power").z


def test_the_numbers_of_chargers_that_hang_close_together_stand_apart():
    scenario = make([(0, 0), (0.5, 0), (100, 0), (100, 0), (100, 0), (50, 50)], [(9, 9)], budget=300)
    drawn = trace(plot(evaluate(scenario, dict.fromkeys(scenario.sites.ids, 1))), "Charger")
    left, right, *stacked, alone = drawn.textposition
    assert (left, right, len(set(stacked)), alone) == ("middle left", "middle right", 3, "middle center")
    assert drawn.textfont.color == (*[style.CHARGER] * 5, style.PAPER)


def test_past_the_district_size_devices_are_pooled():
    figure = field_figure(solve(generate(Size(4000, 1000, 40_000, 60_000, 6)), "tca"))
    assert [one["type"] for one in figure["data"]] == ["heatmap"]


def test_names_stay_text_in_spreadsheets_and_come_back_on_import():
    tables = exports.tables_of(solve(hostile_scenario()))
    content = exports.csv_bytes(tables["devices"])
    assert [row[0] for row in csv.reader(io.StringIO(content.decode("utf-8-sig")))][4] == "'=1+1"
    book = exports.xlsx_bytes(tables)
    for sheet in openpyxl.load_workbook(io.BytesIO(book)):
        assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(name, "s") for name in HOSTILE]
    assert points(content).ids == points(book).ids == HOSTILE


def test_exports_give_longitude_and_latitude_back():
    plan = solve(imported("id,lon,lat\na,8.5001,47.3\nb,8.5,47.3002\n", "id,lon,lat\ns,8.5,47.3\n").scenario)
    devices = exports.tables_of(plan)["devices"]
    assert devices["lon"] + devices["lat"] == pytest.approx([8.5001, 8.5, 47.3, 47.3002], abs=2e-9)
    features = json.loads(exports.geojson_bytes(plan))["features"]
    assert [one["properties"]["kind"] for one in features] == ["coverage", "charger", "device", "device"]
    coverage, charger, *rest = (shapely.geometry.shape(one["geometry"]) for one in features)
    assert coverage.exterior.is_ccw
    assert coverage.contains(shapely.MultiPoint(rest))
    assert (charger.x, charger.y) == pytest.approx((8.5, 47.3), abs=2e-9)


def test_geojson_without_an_origin_says_that_it_is_planar():
    for scenario in (WAREHOUSE, make([], [])):
        assert json.loads(exports.geojson_bytes(solve(scenario)))["coordinate_system"] == "planar"


def prose(plan):
    return re.sub(r"\s+", " ", re.sub(r"<[^>]+>", "", report_bytes(plan).decode().split("<script>")[0]))


def test_where_no_demand_can_be_met_the_dots_show_who_gets_power():
    plan = solve(sample("fig4a").document.scenario, "gain")
    assert [colour == style.FULL for colour in trace(plot(plan), "Device").marker.color] == list(plan.received > 0)
    assert "a filled dot only shows that one gets some power" in prose(plan)


def test_the_report_gives_the_answer_and_an_honest_proof():
    floor = generate(Size(200, 5, 15, 300, 4), seed=2)  # Here TCA falls short.
    best, tca = solve(floor), solve(floor, "tca")
    text = prose(best)
    assert f"meets {best.demand_met:.0%} of the power" in text
    assert "has ruled out every other choice" in text
    assert all(name in text for name in best.levels)
    assert "submodular" not in text.lower()
    assert re.search(rf"Yes\. This plan meets {tca.demand_met:.1%} .* one that meets {best.demand_met:.1%}", prose(tca))
    assert "delivers at least 96.9% of the most" in prose(replace(best, bound=best.quality / 0.9699))
    assert "over the budget" in prose(evaluate(floor, dict.fromkeys(floor.sites.ids, 4)))
    assert "at their given levels" in prose(solve(floor, fixed_levels=True))
    assert "dots only show" not in prose(solve(sample("fig4a").document.scenario))
    assert "0 chargers" in prose(solve(make([], [])))


def test_the_report_finds_a_use_for_budget_however_far_off():
    plan = solve(make([(0, 0)], [(200, 0)], 0.01, 100, model=Model(max_level=20)))
    assert "A budget of 850 would meet 100.0%" in prose(plan)


@pytest.mark.parametrize("lon", [179.9999, -179.9999])
def test_shapes_that_cross_the_antimeridian_are_cut_there(lon):
    scenario = make([(0, 0)], [(1, 1)], 1, origin=Origin(lon, -16.8), walls=(Wall([(-60, 70), (60, 70)], 0),))
    features = json.loads(exports.geojson_bytes(solve(scenario)))["features"]
    shapes = {one["properties"]["kind"]: shapely.geometry.shape(one["geometry"]) for one in features}
    for kind in ("coverage", "wall"):
        west, _, east, _ = shapely.bounds(shapes[kind].geoms).T
        assert (shapes[kind].is_valid, min(west), max(east), (east - west).max() < 0.01) == (True, -180, 180, True)
    area = Geod(ellps="WGS84").geometry_area_perimeter(shapes["coverage"])[0]
    assert area == pytest.approx(np.pi * scenario.model.radius(4) ** 2, rel=0.005)


def test_the_report_leads_with_what_to_buy_and_gives_every_input_in_the_users_terms():
    text = prose(cover(sample("what-to-buy").document.scenario.replace(antenna=Antenna(200))))
    wanted = [f"{date.today():%B %Y}", "chargers. Expect", "Aim is", "Height (m)", "Total for", "The weakest devices"]
    wanted += ["If one charger fails", "not a certificate", "needs50 µW", "Metal, 25 dB", "915 MHz, 3 W EIRP"]
    assert sorted(wanted, key=text.index) == wanted
    assert "draws" not in text
    assert re.search(r"the least is \d+ new chargers. With the 1 installed, expect", prose(solve(WAREHOUSE)))
    assert "made-up constants" in prose(cover(make([(0, 0)], [(1, 1)], units=Units("m"))))
    assert "no devices yet" in prose(cover(make([], [])))
