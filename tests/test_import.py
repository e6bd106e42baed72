import io
import json
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod

from chargerplace import Scenario, ScenarioError
from chargerplace.analysis.explaining.scale import radius_advice
from chargerplace.importing.assembly import assemble
from chargerplace.importing.columns.mapping import ColumnMapping
from chargerplace.importing.formats.any_file import read_table
from chargerplace.importing.point_list import points_of
from chargerplace.scenario.ground import Zone
from tests.import_files import KML, imported, kmz, points, workbook

CLEAN = "id,x,y,demand\n007,1.5,-2,0.02\nSüd,1200.25,4,0.125\nc,5,6.75,1\n"
ROWS = [["007", 1.5, -2, 0.02], ["Süd", 1200.25, 4, 0.125], ["c", 5, 6.75, 1]]
HEADER = ["id", "x", "y", "demand"]
RECORDS = [dict(zip(HEADER, row, strict=True)) for row in ROWS]


def repacked(content, compression):
    output = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(output, "w", compression) as target:
        for name in source.namelist():
            target.writestr(name, source.read(name))
    return output.getvalue()


VARIANTS = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "pipes": CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", "   "),
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "commented header": "# " + CLEAN.replace(",", " "),
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "thousands": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "quoted thousands": CLEAN.replace("1200.25", '"1,200.25"'),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": "Survey 2024, floor 3\nExported,,,\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "no header": CLEAN.split("\n", 1)[1],
    "title and no header": "Survey of floor 3\n" + CLEAN.split("\n", 1)[1],
    "stray spaces": CLEAN.replace(",", " ,\u00a0 "),
    "units": CLEAN.replace("id,x,y,demand", "Sensor ID,X (m),Pos_Y [m],DEMAND_mW"),
    "units and spaces": CLEAN.replace("id,x,y,demand", "id,x (m),y (m),demand (mW)").replace(",", " "),
    "units row": CLEAN.replace("demand\n", "demand\n,[m],[m],[mW]\n"),
    "extra columns": CLEAN.replace("\n", ',"two\nlines, really"\n').replace(
        'demand,"two\nlines, really"', "demand,note"
    ),
    "repeated header": CLEAN.replace("c,5", "id,x,y,demand\nc,5"),
    "typographic minus": CLEAN.replace("-", "\u2212"),
    "records": json.dumps(RECORDS),
    "strings": json.dumps([{key.upper(): str(value) for key, value in record.items()} for record in RECORDS]),
    "by name": json.dumps({row[0]: dict(zip(HEADER[1:], row[1:], strict=True)) for row in ROWS}),
    "wrapped": json.dumps({"sites": [{"x": 0, "y": 0}], "devices": RECORDS}),
    "arrays": json.dumps([HEADER, *ROWS]),
    "xlsx": workbook(Notes=[["Read me"]], Data=[["Floor 3"], [], HEADER, [7, *ROWS[0][1:]], *ROWS[1:]]),
}


@pytest.mark.parametrize("name", VARIANTS)
def test_files_as_people_save_them_give_the_same_points(name):
    result = points(VARIANTS[name])
    assert [
        [name, *xy, demand] for name, xy, demand in zip(result.ids, result.xy, result.values["demand"], strict=True)
    ] == ROWS


@pytest.mark.parametrize(
    ("content", "ids", "xy"),
    [
        ("1 21.5 23\n2 24.5 20\n", ["1", "2"], [[21.5, 23], [24.5, 20]]),
        ("10,20,0.02\n30,40,0.03\n", None, [[10, 20], [30, 40]]),
        ("1.5,2\n3,4\n", None, [[1.5, 2], [3, 4]]),
        ("lat,lon,id\n-,-,\n47,8,a\n", ["a"], [[8, 47]]),
        ("1,5;2\n3;4,5\n", None, [[1.5, 2], [3, 4.5]]),
        ("x;y\n1,250;2,500\n", None, [[1.25, 2.5]]),
        ("y,x,Gerät\n1,2,a\n", None, [[2, 1]]),
        ("id,x,y\n#1,1,2\n# a remark\n#2,3,4\n", ["#1", "#2"], [[1, 2], [3, 4]]),
        ("id,x (m),y (cm)\na,1,250\n", ["a"], [[1, 2.5]]),
        ("id,x,y\n{},1,2\n{},3,4\n".format("Датчик", "Склад").encode("cp1251"), ["Датчик", "Склад"], [[1, 2], [3, 4]]),
        ('id,x,y\n-,m,cm\n"two\nlines",1,250\n', ["two lines"], [[1, 2.5]]),
        (workbook(sums=[["=1+1"]], devices=[["id", "x", "y"], ["a", 1, 2]]), ["a"], [[1, 2]]),
        ('{"a": [1, 2], "b": [3, 4]}', ["a", "b"], [[1, 2], [3, 4]]),
        ('{"a": {"position": {"x": 1, "y": 2}}}', ["a"], [[1, 2]]),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_other_layouts(content, ids, xy):
    result = points(content)
    assert (result.ids, result.xy.tolist()) == (ids, xy)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("6.75", "n/a"), r"Line 4 \(id 'c'\): y must be a number, not 'n/a'"),
        (CLEAN.replace("6.75", "NaN"), r"Line 4 \(id 'c'\): y must be a number"),
        (CLEAN.replace("6.75", "1e999"), r"Line 4 \(id 'c'\): y must be a finite number"),
        (CLEAN.replace("6.75", ""), r"Line 4 \(id 'c'\): y is empty"),
        (CLEAN.replace("6.75", "6,75"), r"Line 4 \(id 'c'\): it has 5 cells where 4 are expected"),
        (CLEAN.replace("0.125", "-1"), r"Line 3 \(id 'Süd'\): demand must not be negative"),
        (CLEAN.replace("c,", "007,"), r"Line 4 \(id '007'\): duplicate id, first used on line 2"),
        (CLEAN.replace("c,", ","), "Line 4: id is empty"),
        (CLEAN + "Total,,,1.145\n", r"Line 5 \(id 'Total'\): this looks like a summary row"),
        ("id,x,y\nSüd,1,2\nKöln,1,2\nÅs,1,2\n".encode() + b"\xff,3,4", "Line 5 is not valid utf-8"),
        ("// export\n[]", "Line 1, .* no comments"),
        ('id,x,y,note\na,1,2,"open\nb,3,4,\nc,5,6,\n', "quotation mark on line 2 is not closed"),
        ("id,x,y\na,5 m,6 m\nb,1,2\n", "Line 3: '1' has no unit, but other cells of 'x' have one"),
        ("id,x,y\n#1,1,2\n#2,3,\n", r"Line 3 \(id '#2'\): y is empty"),
        (workbook(a=[["x", "y"], [1, 2], ["=A2+1", "=B2+1"], [5, 6]]), "formula in cell A3 has no stored result"),
        ('{"sites": [{"x": 1, "y": 2}], "devices": []}', "no rows"),
        ('{"sites": [{"x": 1, "y": 2}]}', "holds sites, but no devices"),
        ("[{}]", "no rows"),
        ("a,oops,2\nb,3,4\nc,5,6\n", r"Line 1 \(id 'a'\): x must be a number"),
        ("a 1 2\nb 3\nc 5 6\n", r"Line 2 \(id 'b'\): it has 2 cells"),
        ("x\ty\n1,250\t3\n", "Line 2: x '1,250' is ambiguous"),
        ("id,x,x,y\na,1,2,3\n", "More than one column could be x"),
        ("id,across,up\na,1,2\n", "No column was found for x.*'across', 'up'"),
        ("id,lon,lat\na,37.7,-122.4\n", r"Line 2 \(id 'a'\): latitude must be at least -90"),
        ("x,y,demand (dBm)\n1,2,3\n", "dBm"),
        ("x,y\n" + "a,1\n" * 9, "There are 9 bad rows in all"),
        ('[\n{"id": "a", "x": 1, "y": 2},\n{"id": "b", "x": null, "y": 2}]', r"Line 3 \(id 'b'\): x is empty"),
        ('{"a": {"x": 1, "y": 2}, "a": {"x": 1, "y": 3}}', "'a' stands twice"),
        (
            '{"type": "FeatureCollection", "features": [\n{"id": "p", "geometry": {"type": "Polygon"}}]}',
            "Line 2: feature 'p'",
        ),
        (workbook(a=[HEADER, ["a", 1, "?", 1]]), r"Row 2 \(id 'a'\): y must be a number"),
        (workbook(a=[HEADER])[:-30], "not a readable xlsx"),
        (repacked(workbook(a=[HEADER, ["a", 1, 2, 1]]), zipfile.ZIP_BZIP2), "not a readable xlsx"),
        (b"\xd0\xcf\x11\xe0", "old xls"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "not a text file"),
        ("id,lon,lat\na,8,47\nb,0,0\n", r"Line 3 \(id 'b'\): 0, 0 is"),
        ("lon,lat\n47.1 N,8.2 E\n", "Are the two columns swapped"),
        ("lon,lat\n8°75'E,47°N\n", "longitude must be a number"),
        ("id,wkt\na,POINT (1 2)\nb,POINT EMPTY\nc,POINT (3 4)\n", r"Line 3 \(id 'b'\)"),
        ('{"type": "Feature", "properties": {"name": "p"}, "geometry": null}', "feature 'p' has no position"),
        (KML("UTF-8")[:-8], "Line 9 is not valid XML"),
        (KML("UTF-8").replace("-70.6525,", "west,"), r"Line 7 \(id '<b>'\): longitude must be a number"),
        ('<?xml version="1.0"?><!DOCTYPE k [<!ENTITY a "b">]><kml>&a;</kml>', "DOCTYPE"),
        ('<?xml version="1.0"?><svg/>', "Only KML and GPX"),
        ("<kml/>", "no points"),
        (kmz(KML("UTF-8")).replace(b"doc.kml", b"doc.KML", 1), "not a readable KMZ"),
        ("", "empty"),
        ("id,x,y\n", "no rows"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_fault_is_named(content, message):
    with pytest.raises(ScenarioError, match=message):
        points(content)


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (VARIANTS["cp1252"], "read as cp1252, which gives 'Süd'"),
        (VARIANTS["titles"], "line 1 ('Survey 2024')"),
        (VARIANTS["no header"], "column 4 as demand"),
        (VARIANTS["xlsx"], "Read the sheet 'Data'"),
        ("x,y,Z\n1,2,3\n1,2,4\n", "height column 'Z' is ignored"),
        ("x,y\n1,2\n1,2\n", "1 point stacked on another: all are kept"),
        ("x,y\n8.51,47.3\n8.52,47.31\n", "look like degrees"),
        ("x,y\n1,2\n", "a grid of"),
        ("x;y;demand\n1.250;2;0,02\n", "Read '1.250' as 1250"),
        ("x;y\n1.250;2\n", "Read '1.250' as 1.25"),
        ("X,Y,DEMAND (MW)\n1,2,3\n", "Read 'MW' as milliwatts"),
        ("x (cubits),y\n1,2\n", "The unit 'cubits' is not known"),
        ("x,y,demand (W)\n1,2,3\n", "the least that counts is 0.01 W"),
        ("x,y\n1,2\n", "each device asks for 0.02"),
    ],
    ids=lambda value: "",
)
def test_nothing_is_assumed_in_silence(content, note):
    assert note in " ".join(imported(content).notes)


def test_the_user_can_correct_every_guess():
    result = points("id,across,up\na,1,2\na,3,4\n", choices=[("lon", "UP"), ("lat", "2"), ("id", "none")])
    assert (result.ids, result.xy.tolist(), result.lonlat) == (None, [[2, 1], [4, 3]], True)
    assert points("id,x,y\nŁódź,1,2".encode("cp1250"), encoding="cp1250").ids == ["Łódź"]
    assert points(workbook(a=[[1, 2]], b=[[3, 4]]), sheet="b").xy.tolist() == [[3, 4]]
    table = read_table(b"x\ty\n1,250\t3\n", "devices")
    mappings = (ColumnMapping({"x": 0, "y": 1}, False, mark) for mark in ",.")
    assert [points_of(table, one, "devices")[0].xy[0, 0] for one in mappings] == [1.25, 1250]


@pytest.mark.parametrize("lon", [8.5, 179.999])
def test_both_files_share_one_true_frame(lon):
    east = (lon + 0.01 + 180) % 360 - 180
    feature = {"type": "Feature", "id": "s", "geometry": {"type": "Point", "coordinates": [east, 47.01]}}
    scenario = imported(
        f"lat,long\n47,{lon}\n", json.dumps({"type": "FeatureCollection", "features": [feature]})
    ).scenario
    distance = np.hypot(*(scenario.sites.xy[0] - scenario.devices.xy[0]))
    assert distance == pytest.approx(Geod(ellps="WGS84").inv(lon, 47, east, 47.01)[2], abs=0.001)
    assert (scenario.units.length, scenario.sites.ids) == ("m", ("s",))
    again = imported(f"lat,long\n47,{lon}\n", base=scenario, add=True).scenario
    assert again.devices.xy[1].tolist() == scenario.devices.xy[0].tolist()
    with pytest.raises(ScenarioError, match="cannot be put on one field"):
        imported(f"lat,long\n47,{lon}\n", "x,y\n1,2\n")


def test_a_status_column_is_read_unless_it_is_about_something_else():
    rows = "Id,x,y,Own level,Status\nA,4,4,2,{}\nB,14,11,3,{}\nC,1,1,1,\n".format
    sites = imported(CLEAN, rows("Installed", "ruled out")).scenario.sites
    assert (sites.installed.tolist(), sites.excluded.tolist()) == ([True, False, False], [False, True, False])
    sites = imported(CLEAN, rows("surveyed", "open")).scenario.sites
    assert not (sites.installed | sites.excluded).any()
    with pytest.raises(ScenarioError, match=r"Line 3 \(id 'B'\): status must be .* not 'ruled uot'"):
        imported(CLEAN, rows("Installed", "ruled uot"))


def test_the_field_fits_the_points_and_the_grid_covers_it():
    scenario = imported(CLEAN).scenario
    assert scenario.field.including(scenario.positions) == scenario.field
    assert scenario.field.y < -2
    assert np.ptp(scenario.sites.xy[:, 0]) > 1100


def test_adding_keeps_and_replacing_replaces():
    base = imported(CLEAN.replace("x,y", "x (m),y (m)"), "id,x,y,level,installed\np,0,0,6,yes\n", budget=777).scenario
    assert (base.model.max_level, base.sites.installed.tolist()) == (6, [True])
    added = imported("id,x (cm),y (cm)\nc,100,200\n", base=base, add=True).scenario
    assert (added.devices.ids, added.devices.xy[-1].tolist()) == (("007", "Süd", "c", "c (2)"), [1, 2])
    replaced = imported("x,y\n1,2\n", base=base).scenario
    assert (len(replaced.devices), replaced.sites, replaced.budget) == (1, base.sites, 777)


@pytest.mark.parametrize("side", [3, 30_000])
def test_an_absurd_radius_is_noticed_and_can_be_fixed(side):
    content = "\n".join(f"{x},{y}" for x, y in np.random.default_rng(0).random((40, 2)) * side)
    advice = radius_advice(imported(content).scenario)
    fixed = imported(content, radius="auto").scenario
    assert fixed.model.radius(4) == pytest.approx(advice.radius)
    assert radius_advice(fixed) is None


PIECES = st.sampled_from(
    [
        *"\n\n\n,,,;;\t \"#-.[]{}:°'NW0",
        "floor",
        " m",
        "POINT (",
        "<kml>",
        "x",
        "y",
        "id",
        "lat",
        "lon",
        "1",
        "2.5",
        "1,234",
        "9e99",
        "sep=",
        "é",
        "²",
        "٣",
    ]
)


@settings(max_examples=200)
@given(
    st.lists(PIECES, max_size=40).map(lambda pieces: "".join(pieces).encode())
    | st.builds(
        lambda content, at, noise: (
            (data := content if isinstance(content, bytes) else content.encode())[:at] + noise + data[at + 1 :]
        ),
        st.sampled_from(list(VARIANTS.values())),
        st.integers(0, 150),
        st.binary(max_size=3) | PIECES.map(str.encode),
    )
)
def test_any_input_gives_a_scenario_or_a_scenario_error(content):
    try:
        assert len(assemble(Scenario(), points(content), points(content, "sites")).scenario.devices) > 0
    except ScenarioError as error:
        assert str(error).endswith((".", "?"))


def test_replacing_all_points_leaves_a_zone_where_it_is_on_the_ground():
    sites = "lon,lat\n8,47\n"
    base = imported("lon,lat\n8.001,47\n", sites).scenario
    x, y = base.sites.xy[0]
    base = base.replace(zones=(Zone([(x - 5, y - 5), (x + 5, y - 5), (x, y + 5)]),))
    assert imported("lon,lat\n8.004,47\n", sites, base).scenario.barred.tolist() == [True]
