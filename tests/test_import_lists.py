"""Lists and readings whose headings or cells say more than a number."""

import json

import numpy as np
import pytest
from pyproj import Transformer

from chargerplace import Scenario, ScenarioError
from chargerplace.importing.measurements import read_readings
from chargerplace.importing.questions import Question
from tests.import_files import imported, points


def with_column(heading, cells):
    return f"id,x,y,{heading}\n" + "".join(f"p{k},{k},{k % 2},{cell}\n" for k, cell in enumerate(cells))


@pytest.mark.parametrize(
    ("heading", "cells"),
    [(name, "1122") for name in ("building_floor", "storeyIndex", "Floor of building", "Etage Nummer", "Level No")]
    + [("Reference Level", ["Level 1", "Level 1", "Level 2", "Level 2"]), ("Office floor", ["G", "1", "2", "3"])],
)
def test_storeys_under_a_longer_heading_are_a_question(heading, cells):
    with pytest.raises(Question, match="--floor each"):
        points(with_column(heading, cells))


@pytest.mark.parametrize(
    "heading", ["floor area", "Height above floor", "battery level", "floor_plan_x", "floor_temp", "To floor (cm)"]
)
def test_other_columns_about_floors_and_levels_are_no_storeys(heading):
    assert len(points(with_column(heading, "1122")).xy) == 4


@pytest.mark.parametrize("header", ["# y, x", "# y (m), x(m)", "#y;x", "# y x", "% y\tx"])
@pytest.mark.parametrize("separator", [" ", ",", "\t"])
def test_a_commented_header_need_not_use_the_datas_separator(header, separator):
    rows = "1.5 2.0\n3.0 4.5\n".replace(" ", separator)
    assert points(f"{header}\n{rows}").xy.tolist() == [[2, 1.5], [4.5, 3]]


@pytest.mark.parametrize(
    ("heading", "cells", "currency"),
    [
        ("cost", ['"$1,200"', "$95.50"], "$"),
        ("price", ['"1.200,- €"', '"95,50 €"'], "€"),
        ("price", ["CHF 1'200", "95.5"], "CHF"),
        ("price (£)", ["1200", "95.5"], "£"),
    ],
)
def test_prices_may_have_a_currency(heading, cells, currency):
    scenario = imported("x,y\n1,1\n", with_column(heading, cells)).scenario
    assert (scenario.sites.cost.tolist(), scenario.currency) == ([1200, 95.5], currency)


def test_currencies_are_never_added_up():
    with pytest.raises(ScenarioError, match="several currencies"):
        points(with_column("cost", ["$1", "€2"]), "sites")
    with pytest.raises(ScenarioError, match="the scenario's in '€'"):
        imported(None, with_column("cost", ["$1"]), Scenario(currency="€"))


@pytest.mark.parametrize("error", ["#N/A", "#REF!", "#DIV/0!", "#NAME?", "#NV", "#####"])
def test_a_spreadsheets_error_is_no_comment(error):
    with pytest.raises(ScenarioError, match=f"Line 3.*{error[:3]}"):
        points(f"x,y\n1,2\n{error},4\n# a remark, with a comma\n5,6\n")


@pytest.mark.parametrize("rows", ["3 4 2.5\n17 1 2.5\n9 12 2.5\n", "1 4 3\n2 9 3\n3 2 3\n", "3 4 0\n17 1 0\n9 12 0\n"])
def test_whole_numbers_beside_a_constant_height_are_a_question(rows):
    with pytest.raises(Question, match="column 3 is the same in every row") as asked:
        points(rows)
    xy = np.loadtxt(rows.splitlines())[:, :2].tolist()
    assert points(rows, choices=asked.value.choices["x and y in columns 1 and 2"]).xy.tolist() == xy
    assert points(rows, heights=True).xy.tolist() == xy


def test_an_id_with_gaps_gives_way_to_an_address():
    nodes = [{"id": name, "x": k, "y": 1, "network_address": f"node-{k}"} for k, name in enumerate(["a", None, "c"])]
    assert points(json.dumps(nodes)).ids == ["node-0", "node-1", "node-2"]


def kml(*modes):
    mark = "<Placemark><Point><altitudeMode>{}</altitudeMode><coordinates>8,47.00{},3</coordinates></Point></Placemark>"
    return f"<kml>{''.join(mark.format(mode, k) for k, mode in enumerate(modes))}</kml>"


def test_altitudes_follow_their_mode():
    assert points(kml("relativeToGround", "clampToGround", ""), heights=True).values["z"].tolist() == [3, 0, 0]
    assert "above sea level" in points(kml("absolute", "absolute"), heights=True).notes[0]
    assert len(points(kml("absolute", "relativeToGround")).xy) == 2
    with pytest.raises(ScenarioError, match="above sea level"):
        points(kml("absolute", "relativeToGround"), heights=True)


@pytest.mark.parametrize("code", [5513, 2065, 5514])
def test_no_reference_system_comes_in_mirrored(code):
    corner = Transformer.from_crs(4326, code, always_xy=True).transform([14.42, 14.421, 14.42], [50.08, 50.08, 50.081])
    crs = {"type": "name", "properties": {"name": f"EPSG:{code}"}}
    content = json.dumps({"type": "MultiPoint", "crs": crs, "coordinates": np.transpose(corner).tolist()})
    xy = imported(content).scenario.devices.xy
    assert np.linalg.det(xy[1:] - xy[0]) == pytest.approx(71.6 * 111.2, rel=0.01)


@pytest.mark.parametrize(
    "text",
    [
        "distance,power\n1 m,1 mW\n250 cm,10 uW\n",
        "1 m\t0 dBm\n2.5 m\t-20 dBm\n",
        "RSSI (dBm);Range (m)\n0;1\n-20;2,5\n",
        "id,tx power (mW),received (mW),note,distance (m)\n7,1000,1,door,1\n8,1000,0.01,,2.5\n",
    ],
)
def test_readings_are_found_by_their_headings_and_units(text):
    readings = read_readings(text)
    assert [*readings.distance, *readings.received] == pytest.approx([1, 2.5, 1, 0.01])
    assert (readings.units.length, readings.units.power, readings.names_distance) == ("m", "mW", True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("distance,power\n1,1\n#N/A,2\n", "Line 3.*#N/A"),
        ("distance,power\n1,-30\n2,-40\n", "dBm"),
        ("distance,power\n1,1 mW\n2,-4 dBm\n", "Line 3.*all in dBm"),
        ("tag_id,power\n1,1\n2,2\n", "go by device"),
        ("1,2,3\n4,5,6\n", "one column of distances"),
    ],
)
def test_doubtful_readings_are_refused(text, message):
    with pytest.raises(ScenarioError, match=message):
        read_readings(text)


def test_a_sentence_about_x_and_y_is_no_header():
    found = points("# x and y in metres\nid,x,y\na,1,2\n# x and y below are estimates\nb,3,4\n")
    assert (found.ids, found.xy.tolist()) == (["a", "b"], [[1, 2], [3, 4]])
