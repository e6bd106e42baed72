"""Which column is what: storeys, ids, files without a header, and the declared columns."""

import io

import numpy as np
import pandas as pd
import pytest

from chargerplace import Scenario, ScenarioError
from chargerplace.importing.assembly import assemble
from chargerplace.importing.names import POINTS
from chargerplace.importing.questions import Question, without_flags
from chargerplace.scenario.units import Units
from tests.import_files import imported, points

XY = [[3.5, 41.0], [27.25, 8.5], [64.0, 33.75], [12.5, 70.0], [48.75, 55.5]]
STOREYS = "name,Storey,x,y\na,Ground,1,2\nb,ground,3,4\na,01,5,6\nc,1,7,8\n"


def lines(template, rows=XY):
    return "\n".join(
        template.format(k=k + 1, x=x, y=y, z=1.5 + k / 4, p=(k + 2) / 100) for k, (x, y) in enumerate(rows)
    )


def question(content, *arguments, **options):
    with pytest.raises(Question) as raised:
        points(content, *arguments, **options)
    assert " Use --" in str(raised.value)
    assert without_flags(str(raised.value)) == raised.value.text
    return raised.value


def test_several_storeys_are_a_question():
    assert list(question(STOREYS).choices.values()) == ["each", "Ground", "01", "all"]
    one = points(STOREYS, floor="1")
    assert (one.ids, one.xy.tolist()) == (["a", "c"], [[5, 6], [7, 8]])
    merged = points(STOREYS, floor="all")
    assert merged.ids == ["a (Ground)", "b", "a (01)", "c"]
    assert "merged into one floor" in merged.notes[0]
    assert points("floor,x,y\n3,1,2\n3,3,4\n").notes == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (STOREYS.replace(",01,", ",2,").replace(",1,7", ",2,7"), "no floor '1'.*'Ground', '2'"),
        (STOREYS + "d,,9,9\n", "Line 6: 'Storey' is empty"),
        (STOREYS.replace("7,8", "7,?"), r"Line 5 \(id 'c'\)"),
    ],
)
def test_a_storey_that_cannot_be_picked_is_refused(content, message):
    with pytest.raises(ScenarioError, match=message):
        points(content, floor="1")


def test_a_column_called_level():
    content = "id,Level,x,y\na,1,0,0\nb,2,1,1\nc,2,2,2\n"
    assert question(content).topic == "floor"
    assert points(content.replace(",2,", ",87,")).ids == ["a", "b", "c"]
    sites = points(content, "sites")
    assert (sites.values["level"].tolist(), "storey" in sites.notes[0]) == ([1, 2, 2], True)
    assert points(content.replace("Level", "Power level"), "sites").notes == []
    storey = question(content, "sites", floor="2").choices["The storey"]
    upstairs = points(content, "sites", storey, floor="2")
    assert (upstairs.ids, upstairs.values, upstairs.notes[1:]) == (["b", "c"], {}, [])
    assert "'0' is no power level" in question(content.replace("a,1", "a,0"), "sites").text


def test_a_level_is_never_rounded():
    with pytest.raises(ScenarioError, match=r"level must be a whole number .* but is 2\.5"):
        points("x;y;power level\n0;0;2,5\n", "sites")


def test_files_of_different_storeys_get_a_note():
    assert "were put on one floor" in " ".join(imported("floor,x,y\n1,0,0\n", "floor,x,y\n2,0,0\n").notes)


@pytest.mark.parametrize(
    "content",
    ["label,serial,x,y\nT,a,1,2\nT,b,3,4\n", "where,mac,x,y\na,0f,1,2\nb,,3,4\n", "x,y,id,name\n1,2,,a\n3,4,7,b\n"],
)
def test_a_faulty_id_column_gives_way_to_a_sound_one(content):
    result = points(content)
    assert (result.ids, "gaps or repeats" in result.notes[0]) == (["a", "b"], True)


@pytest.mark.parametrize(
    ("template", "given", "demands"),
    [
        ("{k} {x} {y} {p}", None, [0.02, 0.03, 0.04, 0.05, 0.06]),
        ("{k} {x} {y} {p}", 0.5, [0.02, 0.03, 0.04, 0.05, 0.06]),
        ("{k} {x} {y} {z}", None, [1.5, 1.75, 2, 2.25, 2.5]),
        ("{k} {x} {y} {z}", 0.02, None),
        ("{k} {x} {y} 0", 0.02, None),
        ("{k} {x} {y} -{z}", None, None),
        ("{k}.0 {x} {y}", None, None),
    ],
)
def test_the_last_column_without_a_header(template, given, demands):
    result = points(lines(template), demand=given)
    assert (result.xy.tolist(), result.values.get("demand", np.zeros(0)).tolist()) == (XY, demands or [])


def test_a_last_column_that_may_be_either_is_asked_about():
    assert "column 4" in question(lines("{k} {x} {y} {z}"), demand=2).text
    survey = lines("{k} {x} {y} {z}", np.add(XY, 400_000))
    assert points(survey, choices=question(survey).choices["The demand"]).values["demand"][0] == 1.5
    assert list(points(survey, heights=True).values) == ["z"]
    with pytest.raises(ScenarioError, match=r"Line 2 .* must not be negative"):
        points(lines("{k} {x} {y} {p}").replace("0.03", "-0.03"))


@pytest.mark.parametrize(
    ("content", "xy"),
    [
        (lines("{k} 0.0 {x} {y}"), XY),
        (lines("{x:.0f} {y:.0f} {p} 500"), np.round(XY).tolist()),
        (lines("{k}.0 {x} {y}", XY[:3]), XY[:3]),
        ("4 1 2.5\n9 5 2.5\n4 7 2.5\n", [[4, 1], [9, 5], [4, 7]]),
    ],
)
def test_numbers_that_speak_against_the_order_are_asked_about(content, xy):
    likeliest = next(iter(question(content).choices.values()))
    assert points(content, choices=likeliest).xy.tolist() == xy


def test_points_in_a_line_keep_the_documented_order():
    assert points(lines("{k} 0 {y} {p}")).xy.tolist() == [[0, y] for _, y in XY]
    assert points(lines("{k}.0 {y} {p}")).xy[:, 0].tolist() == [1, 2, 3, 4, 5]
    assert points("0,1\n2,3\n4,5\n6,7\n8,9\n").xy[0].tolist() == [0, 1]


def test_what_numpy_and_pandas_write():
    for index in (True, False):
        assert points(pd.DataFrame(XY).to_csv(index=index)).xy.tolist() == XY
    output = io.BytesIO()
    np.savetxt(output, np.column_stack([range(1, 6), XY]))
    assert (points(output.getvalue()).ids, points(output.getvalue()).xy.tolist()) == (list("12345"), XY)
    doubtful = pd.DataFrame(np.add(XY, 0.1)).to_csv(index=False)
    assert question(doubtful).topic == "layout"
    assert [len(points(doubtful, layout=one).xy) for one in ("header", "rows")] == [5, 6]


def test_a_table_on_its_side():
    rows = [",".join(map(str, axis)) for axis in zip(*XY, strict=True)]
    assert question("\n".join(rows)).topic == "layout"
    assert points("\n".join(rows), layout="transposed").xy.tolist() == XY
    assert points("x,{}\ny,{}".format(*rows)).xy.tolist() == XY
    labelled = points("id,a,b,c,d,e\nx,{}\ny,{}".format(*rows))
    assert (labelled.ids, labelled.xy.tolist()) == (list("abcde"), XY)


def test_rare_headings_count_only_as_a_pair_and_without_usual_ones():
    assert points("Pt,N,E\n1,20,10\n").xy.tolist() == [[10, 20]]
    assert points("x_lon,y_lat\n8,47\n").lonlat
    assert points("x,y,x_lon,y_lat,n\n1,2,8,47,5\n").xy.tolist() == [[1, 2]]
    with pytest.raises(ScenarioError, match="No column was found for y"):
        points("x,n\n1,2\n")


@pytest.mark.parametrize(
    ("kind", "column"),
    [(kind, one) for kind, many in POINTS.items() for one in many.declared()[2:]],
    ids=lambda value: getattr(value, "name", value),
)
def test_every_declared_column_is_read_and_checked(kind, column):
    value = 1 if column.kind == "flag" else 3
    read = points(f"x,y,{column.name}\n0,0,{value}\n", kind, heights=True)
    scenario = assemble(Scenario(), *((read, None) if kind == "devices" else (None, read))).scenario
    assert getattr(scenario, kind).values(column.name).tolist() == [value]
    with pytest.raises(ScenarioError, match=f"Line 2: {column.name} must be"):
        points("x,y,other\n0,0,1e40\n", kind, [(column.name, "other")])


def test_an_unusable_extra_column_is_left_out():
    sites = points('x,y,Aim (°),Tilt,Price\n1.250,0,90,120,"1,5"\n1,1,,5,\n', "sites")
    assert (sites.xy[0, 0], sites.values["aim_deg"].tolist(), "tilt_deg" in sites.values) == (1.25, [90, 0], False)
    assert np.array_equal(sites.values["cost"], [1.5, np.nan], equal_nan=True)
    assert "'Tilt' was left out: on line 2, tilt_deg must be at most 90" in " ".join(sites.notes)
    assert points("x,y,aim (rad)\n0,0,1\n", "sites").values == points("x,y,critical\n0,0,very\n").values == {}


def test_heights_are_read_only_when_asked_for():
    content = "x (ft),y (ft),Height (in)\n0,0,18\n"
    assert (points(content).values, "--heights" in points(content).notes[0]) == ({}, True)
    for read in (points(content, heights=True), points(content, choices=[("height", "3")])):
        scenario = assemble(Scenario(units=Units("m", "")), read, None).scenario
        assert [*scenario.devices.z, *set(scenario.sites.z)] == pytest.approx([0.4572, 0.4572])
    assert points("lon,lat,alt (ft)\n8,47,10\n", heights=True).values["z"] == pytest.approx([3.048])
    assert question("x,y,z (cm)\n0,0,5\n", heights=True).topic == "unit"
