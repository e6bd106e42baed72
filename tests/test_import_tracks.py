"""Logs of id, time, x and y, pooled into stays."""

from datetime import datetime, timedelta

import numpy as np
import pytest

from chargerplace import Scenario, ScenarioError, load
from chargerplace.cli.main import main
from chargerplace.files.projection import to_lonlat
from chargerplace.importing.assembly import assemble
from chargerplace.importing.questions import Question
from chargerplace.importing.tracks.pooling import pooled
from chargerplace.scenario.units import Units
from tests.import_files import points, workbook

# 20 s at the door, 60 s at the desk, and 20 s at the shelf.
WALK = [(t, *((9, 1) if t < 20 else (2, 2) if t < 80 else (5, 8))) for t in range(0, 100, 10)]
STAYS = [(9, 1, 0.2), (2, 2, 0.6), (5, 8, 0.2)]
START = datetime(2025, 3, 4, 23, 59, 30)


def log(written=str, header="id,time,x,y\n", rows=WALK):
    return header + "".join(f"cart,{written(t)},{x},{y}\n" for t, x, y in rows)


def dated(form):
    return lambda t: (START + timedelta(seconds=t)).strftime(form)


def scenario_of(content, base=None, **answers):
    return assemble(base or Scenario(), points(content, tracks=True, **answers), None).scenario


@pytest.mark.parametrize(
    "content",
    [
        log(),
        log(rows=WALK[::-1]),
        log(header=""),
        log(header="trolley,Timestamp,x,y\n"),
        log(lambda t: 1_700_000_000_000 + 1000 * t),
        log(lambda t: f"0:{t // 60:02}:{t % 60:02}"),
        *(log(dated(form)) for form in ("%Y-%m-%dT%H:%M:%SZ", "%d.%m.%Y %H:%M:%S", "%m/%d/%Y %I:%M:%S %p")),
        log(dated("%Y-%m-%d %H:%M:%S"), "id,seen,x,y\n"),
        log(dated("%Y-%m-%d,%H:%M:%S"), "id,date,time,x,y\n"),
        workbook(log=[["id", "time", "x", "y"], *(["cart", START + timedelta(seconds=t), x, y] for t, x, y in WALK)]),
    ],
    ids=range(12),
)
def test_times_in_any_form_give_the_same_stays(content):
    devices = scenario_of(content).devices
    assert (devices.ids, devices.xy.tolist()) == (("cart",), [[9, 1]])
    assert np.array(devices.stays[0]) == pytest.approx(np.array(STAYS), abs=1e-4)


@pytest.mark.parametrize("content", [log(), log(header=""), log(header="trolley,t,x,y\n")], ids=range(3))
def test_repeated_ids_beside_times_are_a_question(content):
    with pytest.raises(Question, match="--tracks") as asked:
        points(content)
    tracks, separate = asked.value.choices.values()
    assert (len(points(content, choices=tracks).xy), len(points(content, choices=separate).xy)) == (1, len(WALK))


def test_a_list_with_a_date_is_no_track():
    listed = points("id,date,x,y\na,2025-01-01,1,2\nb,2025-01-01,3,4\n")
    assert (listed.ids, listed.stays, listed.notes) == (["a", "b"], None, [])
    assert points("id,floor,date,x,y\na,1,2025-01-01,1,2\na,2,2025-01-01,3,4\n", floor="2").xy.tolist() == [[3, 4]]


def test_a_pause_counts_if_the_device_is_still_there_and_is_cut_if_not():
    rows = [(0, 0, 0), (1, 0, 0), (2, 0, 0), (1000, 0, 0), (1001, 9, 0), (1002, 9, 0), (9000, 0, 9), (9001, 0, 9)]
    tracks = points(log(rows=rows), tracks=True)
    assert tracks.stays[0][:, 2] * 1014 == pytest.approx([1001, 11, 2])
    assert "1 gap in the log" in tracks.notes[-1]


@pytest.mark.parametrize("most", [1, 3, 8, 100])
def test_the_bound_holds_and_the_mean_position_is_kept(most):
    rng = np.random.default_rng(most)
    owner, xy = np.repeat([0, 1, 2], 300), rng.normal(size=(900, 2)).cumsum(axis=0) + 5e6
    found = pooled(owner, np.arange(900.0), xy, most)
    for k, stays in enumerate(found.stays):
        assert min(most, 8) <= len(stays) <= most
        assert stays[:, 2] @ stays[:, :2] == pytest.approx(xy[owner == k].mean(axis=0), abs=1e-6)


def test_units_degrees_and_other_columns_reach_the_stays():
    content = "id,time,x (ft),y (ft),demand\na,0,0,0,1\nb,0,5,5,3\na,1,10,20,2\nb,1,5,5,3\n"
    devices = scenario_of(content, Scenario(units=Units("m"))).devices
    assert (devices.stays.tolist(), devices.demand.tolist()) == ([((0, 0, 0.5), (3.048, 6.096, 0.5)), ()], [2, 3])
    scenario = scenario_of("id,time,lon,lat\na,0,179.9999,10\na,1,-179.9999,10\n")
    assert to_lonlat(scenario.devices.spots.xy, scenario.origin)[:, 0] == pytest.approx([179.9999, -179.9999], abs=1e-7)


@pytest.mark.parametrize(
    ("content", "message"),
    [(log() + "cart,soon,1,1\n", r"Line 12 \(id 'cart'\): time must be"), ("id,x,y\na,1,2\n", "time=COLUMN")],
    ids=["bad", "none"],
)
def test_bad_or_missing_times(content, message):
    with pytest.raises(ScenarioError, match=message):
        points(content, tracks=True)


def test_the_public_walks(reference, tmp_path, capsys):
    command = ["import", "--devices", str(reference / "data" / "office-walks.csv"), "-o", str(tmp_path / "a.json")]
    assert main(command)
    assert "--tracks" in capsys.readouterr().err
    assert main([*command, "--tracks", "--max-stays", "5"]) == 0
    assert "Pooled 265 logged positions of 3 devices into 15 stays" in capsys.readouterr().err
    assert list(map(len, load(tmp_path / "a.json").devices.stays)) == [5, 5, 5]
