"""Places on the earth, in the notations and formats of maps."""

import json
import math

import numpy as np
import pytest
from pyproj import Geod, Transformer

from chargerplace.importing.questions import Question
from chargerplace.scenario.units import Units, factor
from tests.import_files import KML, imported, kmz, points

PLACES = [[-70.65125, -33.4375], [-70.6525, -33.43875]]
GPX = '<gpx><{0} lat="-33.4375" lon="-70.65125"/><{0} lon="-70.6525" lat="-33.43875"><ele>3</ele></{0}>{1}</gpx>'.format


def geojson(places, crs=None):
    features = [{"type": "Feature", "geometry": {"type": "Point", "coordinates": list(at)}} for at in places]
    named = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", **named, "features": features})


NOTATIONS = {
    "seconds": "lat;lon\n33°26'15\"S;70°39'4,5\"W\n33° 26\u2032 19.5\u2033 S;70º39'09''W\n",
    "minutes": "lat,lon\nS 33 26.25,W 70 39.075\n-33°26.325,-70:39:09\n",
    "letters under x and y": "x,y\n33.4375 S,70.65125 W\n33.43875S,70.6525W\n",
    "letters without a header": "a,33.4375 S,70.65125 W\nb,33.43875 S,70.6525 W\n",
    "letters in headings": "Lat S,Longitude [deg W]\n33.4375,70.65125\n33.43875,70.6525\n",
    "letters and signs": "Lat (°S),Lon (°W)\n-33.4375,-70.65125\n-33.43875,-70.6525\n",
    "letters in columns": "lat,N/S,lon,lon_dir\n33.4375,S,70.65125,W\n33.43875,S,70.6525,W\n",
    "degrees in headings": "x (deg),y (deg)\n-70.65125,-33.4375\n-70.6525,-33.43875\n",
    "lat, lon": 'id,Lat/Long\na,"-33.4375, -70.65125"\nb,"(-33.43875,-70.6525)"\n',
    "lon lat": "id\tlon_lat\na\t-70.65125 -33.4375\nb\t-70.6525 -33.43875\n",
    "one cell with letters": "id\twhere\na\t33°26'15\"S 70°39'4.5\"W\nb\t33°26'19.5\"S 70°39'9\"W\n",
    "wkt": "id,geom\na,POINT(-70.65125 -33.4375)\nb,Point Z (-70.6525 -33.43875 9)\n",
    "wkt alone": "SRID=4326;POINT (-70.65125 -33.4375)\nSRID=4326;POINT (-70.6525 -33.43875)\n",
    "multipoint": json.dumps({"type": "MultiPoint", "coordinates": PLACES}),
    "crs84": geojson(PLACES, "urn:ogc:def:crs:OGC:1.3:CRS84"),
    "kml": KML("UTF-8"),
    "kmz": kmz(KML("UTF-8")),
    "waypoints": GPX("wpt", '<trk><trkpt lat="1" lon="1"/></trk>'),
    "route": GPX("rtept", ""),
}


@pytest.mark.parametrize("name", NOTATIONS)
def test_every_notation_gives_the_same_places(name):
    result = points(NOTATIONS[name])
    assert result.lonlat
    assert result.xy == pytest.approx(np.array(PLACES), abs=1e-9)


def test_placemarks_keep_their_data():
    result = points(KML("ISO-8859-2").encode("iso-8859-2"), heights=True, choices=[("floor", "folder")], floor="hall")
    assert (result.ids, result.values["demand"].tolist()) == (["Süd", "<b>"], [0.5, 2])
    assert (result.values["z"].tolist(), result.notes[0]) == ([4, 6], "Skipped 1 placemark without a point.")
    assert "no altitudeMode" in result.notes[1]


@pytest.mark.parametrize(
    ("name", "code", "place", "unit", "stays"),
    [
        ("urn:ogc:def:crs:EPSG::3857", 3857, (18, 60), "m", False),
        ("EPSG:102100", 3857, (18, 60), "m", False),
        ("http://www.opengis.net/def/crs/EPSG/0/32633", 32633, (14, 50), "m", True),
        ("EPSG:2227", 2227, (-122, 37.5), "ft", True),
        ("EPSG:4258", 4258, (9, 48), "m", False),
    ],
)
def test_a_reference_system_gives_true_distances(name, code, place, unit, stays):
    lon, lat = np.array([place, np.add(place, 0.001)]).T.tolist()
    places = np.column_stack(Transformer.from_crs(4326, code, always_xy=True).transform(lon, lat))
    scenario = imported(geojson(places, name)).scenario
    metres = math.dist(*scenario.devices.xy) * factor("length", unit, "m")
    assert metres == pytest.approx(Geod(ellps="WGS84").line_length(lon, lat), rel=0.001)
    assert (scenario.units.length, np.array_equal(scenario.devices.xy, places)) == (unit, stays)


def test_planes_stay_planes():
    assert "is not known" in points(geojson([(1, 2)], "+proj=longlat +init=mine:1")).notes[0]
    for content in ("wkt\nPOINT (1.5 2)\nPOINT (30 4)\n", '[{"at": [1.5, 2]}, {"at": [30, 4]}]'):
        assert (points(content).lonlat, points(content).xy.tolist()) == (False, [[1.5, 2], [30, 4]])
    assert points('a,1.5,2,"3 4"\n').xy.tolist() == [[1.5, 2]]


@pytest.mark.parametrize("header", ["", "id,x,y\n"])
def test_degrees_that_nothing_names_are_a_question(header):
    content = header + "".join(f"p{lon},{lat},{lon}\n" for lon, lat in PLACES)
    with pytest.raises(Question, match="lat=2 --device-column lon=3") as raised:
        points(content)
    answers = [points(content, choices=one) for one in raised.value.choices.values()]
    assert ([one.lonlat for one in answers], answers[0].xy.tolist()) == ([True, True, False], PLACES)


@pytest.mark.parametrize("places", [[[1.5, 2.0], [20.0, 14.5]], [[300.0, 200.0], [310.0, 220.0]]])
def test_an_indoor_geojson_is_a_question(places):
    with pytest.raises(Question, match="x=1 --device-column y=2"):
        points(geojson(places))
    result = points(geojson(places), units=Units("m", ""))
    assert (result.lonlat, result.xy.tolist()) == (False, places)


def test_far_places_are_read_and_the_farthest_is_named():
    assert points(geojson([(2.35222, 48.85661), (13.40495, 52.52001), (12.49637, 41.90278)])).lonlat
    assert "'c' the farthest" in " ".join(imported("id,lon,lat\na,8,47\nb,8.1,47\nc,47,8\n").notes)
