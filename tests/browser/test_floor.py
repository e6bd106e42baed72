"""Plan my floor, from a list of positions and a drawing to a report."""

import re

import numpy as np
import pytest
import shapely
from playwright.sync_api import expect

from chargerplace.scenario.rooms import room_names
from tests.house import CELLS, CORNER, SCAN_MARKS, SCAN_SIZE, STOREYS, house_pdf, scanned_pdf

_COUNT_CLICKS = (
    "window.clicks = 0; addEventListener('pointerdown', (event) => (window.clicks += event.isTrusted), true)"
)


def marks_on(picture):
    corner, right, _, top = picture.corners
    return np.array([corner + x * (right - corner) + (1 - y) * (top - corner) for x, y in SCAN_MARKS / SCAN_SIZE])


def in_view(user, name):
    expect(user.page.get_by_role("button", name=name)).to_be_in_viewport(ratio=1)
    return user.press(name)


def pick_file(user, name, content):
    with user.page.expect_file_chooser() as chooser:
        user.page.get_by_test_id("stFileUploaderDropzone").first.locator("button").click()
    chooser.value.set_files({"name": name, "mimeType": "", "buffer": content})


def planned(user):
    expect(user.page.locator(".st-key-results")).to_contain_text("charger", timeout=120_000)
    return user.settle()


def chances_by_hand(scenario, draws=20_000):
    """From the figures that the steps showed: 3 W EIRP at 915 MHz in a beam of 60°, 0 dBi, the P2110B, and 4.5 dB."""
    sites, devices = (np.column_stack([one.xy, one.z]) for one in (scenario.sites, scenario.devices))
    aim, tilt = np.radians([scenario.sites.aim_deg, scenario.sites.tilt_deg])
    axes = np.column_stack([np.cos(aim) * np.cos(tilt), np.sin(aim) * np.cos(tilt), -np.sin(tilt)])
    links = devices[:, None] - sites
    metres, wave = np.linalg.norm(links, axis=2), 299.792458 / 915 / (4 * np.pi)
    off_axis = np.degrees(np.arccos(np.clip((links * axes).sum(axis=2) / metres, -1, 1)))
    dbm = 10 * np.log10(3000 * (wave / (metres + 3**0.5 * wave)) ** 2) - np.minimum(12 * (off_axis / 60) ** 2, 30)
    lines = np.array([[shapely.LineString([site[:2], device[:2]]) for site in sites] for device in devices])
    for wall in scenario.walls:
        dbm -= wall.loss_db * shapely.get_num_coordinates(shapely.intersection(lines, shapely.LineString(wall.points)))
    covariance = 4.5**2 * np.exp(-np.linalg.norm(sites[:, None] - sites, axis=2) / 3)
    drawn = dbm + np.random.default_rng(0).multivariate_normal(np.zeros(len(sites)), covariance, (draws, 1))
    radio = (10 ** (drawn / 10) * (drawn >= -22)).sum(axis=2) + 1e-12
    efficiency = np.interp(10 * np.log10(radio), [-12, -10, -8, -6, -3, 0], [0.08, 0.35, 0.5, 0.55, 0.52, 0.59], left=0)
    return (radio * efficiency >= 0.00518).mean(axis=0)


def check_report(report, floors):
    """Its headline holds for these floors. Returns its text."""
    words = " ".join(re.sub(r"<(script|style)\b.*?</\1>|<[^>]*>", " ", report, flags=re.DOTALL).split())
    chances, chargers = np.concatenate(list(map(chances_by_hand, floors))), sum(len(one.sites) for one in floors)
    stated = re.search(rf"{chargers} chargers\W+Expect (?:all |about )?([\d.]+) (?:of {len(chances)} )?devices", words)
    assert float(stated[1]) == pytest.approx(chances.sum(), abs=1)
    assert chances.min() > 0.885
    assert all(fact in words for fact in ("Powercast P2110B", "3 W EIRP", "Bluetooth sensor", "at least 90%"))
    return words


def test_from_a_vector_pdf_alone_to_the_report_in_15_clicks_and_5_for_a_further_storey(visit):
    user = visit()
    user.page.evaluate(_COUNT_CLICKS)
    user.page.locator(".st-key-menu a[href$=Import]").click()
    expect(user.sees("Where are your devices?").page.locator("body")).not_to_contain_text("Warehouse")
    in_view(in_view(user, "I have no list").sees("Assumed until"), "Use this hardware")
    pick_file(user, "house.pdf", house_pdf(2))
    in_view(in_view(user.sees("14.3 × 10.3 m").settle(), "Use these walls"), "One device in every room")
    before = user.page.evaluate("window.clicks")
    in_view(
        in_view(in_view(user, "Add page 2").sees("14.3 × 10.3 m").settle(), "Use these walls"),
        "One device in every room",
    )
    further = user.page.evaluate("window.clicks") - before
    report = planned(in_view(user, "Make the plan")).download("Report").decode()
    assert 0 < further <= 5
    assert 5 < user.page.evaluate("window.clicks") - further <= 15

    floors = [one.document.scenario for one in user.saved.storeys]
    for floor, names in zip(floors, STOREYS.values(), strict=True):
        rooms = dict(zip(room_names(floor.rooms, floor.devices.xy), floor.devices.xy - CORNER, strict=True))
        assert np.array([rooms[name] for name in names]) == pytest.approx(np.reshape(CELLS, (9, 2, 2)).mean(1), abs=0.1)
        assert shapely.contains_xy(shapely.box(0, 0, 14, 10), *(floor.sites.xy - CORNER).T).all()
        assert (set(floor.devices.z), set(floor.sites.z)) == ({1}, {2.5})
        assert len(floor.sites) <= 9  # One over each device would do.
    assert all(floor.storey in check_report(report, floors) for floor in floors)


def test_from_positions_and_a_scan_to_the_report_in_20_clicks(visit):
    user, xy = visit("Import"), np.random.default_rng(3).uniform((0, 0), (16, 11), (12, 2)).round(2)
    user.page.evaluate(_COUNT_CLICKS)
    pick_file(user, "positions.txt", "".join(f"{k} {x} {y}\n" for k, (x, y) in enumerate(xy, 1)).encode())
    in_view(user.sees("12 devices and").settle(), "Use these positions")
    in_view(user.sees("Assumed until you change them"), "Use this hardware")
    pick_file(user, "floor.pdf", scanned_pdf())
    user.sees("Page of the PDF").settle().choose("Page of the PDF", "Page 2")
    known = xy[[xy.sum(axis=1).argmin(), xy.sum(axis=1).argmax()]]
    marks = marks_on(user.scenario.floor_plan)
    user.click(marks[0], known[0], marks[1], known[1])
    report = planned(in_view(user, "Make the plan")).download("Report").decode()
    assert 10 < user.page.evaluate("window.clicks") <= 20
    scenario = user.scenario
    assert scenario.devices.xy.tolist() == xy.tolist()
    assert marks_on(scenario.floor_plan) == pytest.approx(known, abs=0.25)
    check_report(report, [scenario])
