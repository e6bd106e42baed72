"""Logs as trackers write them: misleading headings, odd clocks, lost and wild positions, and any length."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from chargerplace import ScenarioError
from chargerplace.basics import limits
from chargerplace.importing.questions import Question
from chargerplace.importing.tracks.pooling import pooled
from tests.import_files import points

START = datetime(2025, 2, 28, 23, 48)
STAYS = [[(1, 1, 0.75), (9, 4, 0.25)], [(20, 3, 0.5), (14, 8, 0.5)]]


def log(header, row, minutes=range(40), start=START):
    """Two carts, logged once a minute. `row` is a template."""
    lines = [header] if header else []
    for k in minutes:
        for cart, (first, second) in enumerate(STAYS):
            x, y, _ = first if k < 40 * first[2] else second
            zone, time = "dock" if (x, y) == first[:2] else "hall", start + timedelta(minutes=k)
            lines.append(row.format(n=len(lines), k=k, cart=cart + 1, t=time, x=x, y=y, zone=zone, odd=k % 3))
    return "\n".join(lines) + "\n"


def assert_carts(found):
    assert np.array(found.stays) == pytest.approx(np.array(STAYS))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("id,badge_uid,seen_at,x,y", "{n},b{cart},{t},{x},{y}"),
        ("event_uuid,t,personId,x,y", "e{n}f,{k},{cart},{x},{y}"),
        ("site,beacon,time,x,y", "Depot,b{cart},{t},{x},{y}"),
        ("site,trolley,time,x,y", "Depot,b{cart},{t},{x},{y}"),
        ("sensor,asset_no,time,x,y", "gateway {odd},{cart},{t},{x},{y}"),
        ("time,wagen,x,y,rssi", "{t},{cart},{x},{y},-6{odd}"),
        ("state,tag,time,x,y,anchor_id", "{zone},b{cart},{t},{x},{y},{odd}"),
        ("asset_id,asset_name,frame,x,y", "{cart},Cart {cart},{k},{x},{y}"),
        ("tag,date,local time,x,y", "{cart},{t:%Y-%m-%d},{t:%H:%M},{x},{y}"),
        ("tag,frame,recorded_at,x,y", "{cart},{n}{n},{t},{x},{y}"),
        ("", "{k} {cart} {x} {y}"),
        ("", "{cart} {k} {x} {y}"),
        ("", "{t},b{cart},{x},{y}"),
    ],
)
def test_the_id_is_the_column_under_which_devices_do_not_leap(header, row):
    assert_carts(points(log(header, row), tracks=True))
    if header:
        with pytest.raises(Question, match="--tracks") as asked:
            points(log(header, row))
        assert_carts(points(log(header, row), choices=next(iter(asked.value.choices.values()))))


def test_columns_that_fit_equally_are_a_question():
    content = log("user_id,track_id,time,x,y", "{cart},{cart}{zone},{t},{x},{y}")
    with pytest.raises(Question, match="'user_id', 'track_id'") as asked:
        points(content, tracks=True)
    assert_carts(points(content, choices=asked.value.choices["A device for each 'user_id'"], tracks=True))


def test_a_path_without_ids_is_a_question_and_a_dated_list_is_not():
    with pytest.raises(Question, match="--tracks"):
        points("n,timestamp,x,y\n" + "".join(f"{k},{5 * k},{k / 10},2\n" for k in range(50)))
    rows = "".join(f"{k},label,{k},2,{START + timedelta(days=k)}\n" for k in range(50))
    assert len(points("Place,Kind,x,y,Edited\n" + rows).xy) == 50


def test_spellings_of_one_id_are_one_device():
    content = log("tag,time,x,y", "Cart {cart},{t},{x},{y}").replace("Cart 1", "Cart\u00a01", 7)
    found = points(content.replace("Cart 2", "Cart \u200b 2", 3), tracks=True)
    assert found.ids == ["Cart 1", "Cart 2"]
    assert_carts(found)


@pytest.mark.parametrize(
    "form",
    [
        *("%H:%M:%S", "%I:%M %p", "%H%M%S", "%Y%m%d%H%M%S", "%Y%m%d%H%M", "%Y%m%d%H%M%S250", "%Y%m%d %H:%M:%S"),
        *("%d-%b-%Y %H:%M:%S", "%d %B %Y %H:%M", "%b %d %Y %I:%M:%S %p", "%d/%b/%Y:%H:%M:%S +0100"),
        *("%a %b %d %H:%M:%S CET %Y", "%Y-%m-%d %H:%M:%S.000 Europe/Berlin", "%Y-%m-%dT%H:%M:%S+01:00[Europe/Paris]"),
        *("%a %b %d %Y %H:%M:%S GMT+0100 (Central European Standard Time)", "%Y/%m/%d %H:%M:%S PST"),
    ],
)
@pytest.mark.parametrize("minutes", [range(40), range(39, -1, -1), sorted(range(40), key=lambda k: k * 7 % 40)])
def test_any_clock_passes_midnight_in_any_order_of_rows(form, minutes):
    assert_carts(points(log("tag;time;x;y", "b{cart};{t:" + form + "};{x};{y}", minutes), tracks=True))


@pytest.mark.parametrize("form", ["%Y-%m-%d %H:%M:%S %Z", "%Y-%m-%d %H:%M:%S Europe/Berlin", "%d %b %Y %H:%M %z"])
def test_the_start_of_summer_time_adds_no_hour(form):
    start = datetime(2025, 3, 30, 0, 45, tzinfo=UTC)
    moments = [(start + timedelta(minutes=k)).astimezone(ZoneInfo("Europe/Berlin")) for k in range(40)]
    rows = "".join(f"{moment:{form}},{k // 30},0\n" for k, moment in enumerate(moments))
    assert points("time,x,y\n" + rows, tracks=True).stays[0][:, 2] == pytest.approx([0.75, 0.25])


def test_shifts_on_several_days_follow_each_other():
    rows = "".join(f"{hour}:00,{day},0\n" for day in (0, 0, 0, 9) for hour in range(8, 17))
    assert points("time,x,y\n" + rows, tracks=True).stays[0][:, 2] * 75 == pytest.approx([66, 9])


@pytest.mark.parametrize("lost", [",", "nan,NaN", "#N/A,#N/A", "null,3"])
def test_lost_positions_are_skipped_and_counted(lost):
    content = log("tag,time,x,y", "b{cart},{t},{x},{y}").replace(":50:00,1,1", f":50:00,{lost}")
    found = points(f"{content}b3,{START},{lost}\n", tracks=True)
    assert_carts(found)
    assert "Skipped 2 rows without a position, the first on line 6" in found.notes[0]
    assert "'b3'" in found.notes[1]


def test_a_log_without_any_position_is_refused():
    with pytest.raises(ScenarioError, match="No row of the log has a position"):
        points("tag,time,x,y\na,1,,\na,2,,\n", tracks=True)


def test_a_wild_position_is_skipped_and_a_far_visit_merges_no_stays():
    content = log("tag,time,x,y", "b{cart},{t},{x},{y}")
    found = points(content.replace(":50:00,1,1", ":50:00,900,-400"), tracks=True)
    assert_carts(found)
    assert (
        "Skipped 1 position that leapt far outside the rest of the log and back, the first on line 6" in found.notes[-1]
    )
    away = "".join(f"b1,{START + timedelta(minutes=40 + k)},900,-400\n" for k in range(10))
    assert points(content + away, tracks=True).stays[0].round(6).tolist() == [
        [1, 1, 0.6],
        [9, 4, 0.2],
        [900, -400, 0.2],
    ]


def test_tracks_pooled_together_equal_each_pooled_alone():
    rng = np.random.default_rng(1)
    owner = rng.permutation(np.repeat(np.arange(30), rng.integers(1, 40, 30)))
    times, xy = rng.integers(0, 50, len(owner)).astype(float), rng.uniform(0, 30, (len(owner), 2)).round()
    for k, stays in enumerate(pooled(owner, times, xy).stays):
        mine = owner == k
        assert stays == pytest.approx(pooled(owner[mine] * 0, times[mine], xy[mine]).stays[0])


def test_only_a_log_may_have_more_rows_than_there_can_be_devices(monkeypatch):
    monkeypatch.setattr(limits, "DEVICES", 300)
    assert len(points(log("tag,time,x,y", "b{cart},{t},{x},{y}", range(600)), tracks=True).stays) == 2
    with pytest.raises(ScenarioError, match="Too many rows"):
        points("x,y\n" + "1,2\n" * 600)


def test_gpx_tracks_keep_their_times():
    def track(name, lats):
        fixes = (
            f'<trkpt lat="{lat}" lon="8"><time>2025-03-01T10:0{k}:00Z</time></trkpt>' for k, lat in enumerate(lats)
        )
        return f"<trk>{name}<trkseg>{''.join(fixes)}</trkseg></trk>"

    tracks = track("<name>Goat</name>", [47, 47, 47, 47.001]) + track("", [47.002] * 4)
    with pytest.raises(Question, match="--tracks"):
        points(f"<gpx>{tracks}</gpx>")
    found = points(f'<gpx><wpt lat="47" lon="8"/>{tracks}</gpx>', sheet="tracks", tracks=True)
    assert found.ids == ["Goat", "track 2"]
    assert found.stays[0] == pytest.approx(np.array([(8, 47, 0.75), (8, 47.001, 0.25)]))


def test_one_tag_is_not_split_by_its_zones():
    rows = "".join(f"{'dock' if k < 30 else 'aisle'},A,{k},{k // 30},0\n" for k in range(40))
    found = points("zone_name,tag_id,time,x,y\n" + rows, tracks=True)
    assert (found.ids, found.stays[0][:, 2].tolist()) == (["A"], [0.75, 0.25])


def test_a_short_log_loses_its_wild_position_but_a_still_one_keeps_its_visit():
    def stays(xs):
        return pooled(np.zeros(len(xs), int), np.arange(len(xs), dtype=float), np.c_[xs, np.zeros(len(xs))]).stays[0]

    assert stays([0] * 4 + [9999] + [0] * 5 + [8] * 10).tolist() == [[0, 0, 0.5], [8, 0, 0.5]]
    assert stays([0] * 20 + [5] + [0] * 19)[:, 0].tolist() == [0, 5]


def test_a_clock_without_its_leading_zeros_and_a_lost_row_without_a_storey():
    rows = "".join(f"{int(f'{START + timedelta(minutes=k):%H%M%S}')},{k // 30},0,1\n" for k in range(40))
    found = points(f"time,x,y,floor\n{rows}4000,,,\n0,5,5,2\n", tracks=True, floor="1")
    assert found.stays[0][:, 2] == pytest.approx([0.75, 0.25])
