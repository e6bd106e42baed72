import base64
import copy
import io
import json
import os
import zlib
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from chargerplace import Scenario, ScenarioError, ScenarioWarning, load, save, solve
from chargerplace.basics.locations import SAMPLE_FOLDER
from chargerplace.files import images, links
from chargerplace.files.documents import document_bytes, open_bytes, open_file
from chargerplace.files.samples import SAMPLES, sample
from chargerplace.planning.document import Document
from chargerplace.planning.settings import Settings
from chargerplace.scenario.generate import SIZES, generate
from tests.helpers import ROOT, from_data, hostile_scenario, make

VERSION_1 = ROOT / "tests" / "fixtures" / "version-1.json"
TEXT = """{"format": "chargerplace-scenario", "version": 1, "name": "Süd",
 "field": {"width": 300, "height": 300},
 "model": {"alpha": 0.64, "beta": 30, "p_min": 50, "p_th": 0.01, "max_level": 4},
 "budget": 800,
 "sites": [{"id": "c1", "x": 40, "y": 50, "level": 2}],
 "devices": [{"id": "007", "x": 50, "y": 50, "demand": 0.02},
             {"id": "s2", "x": 60.5, "y": 70, "demand": 0.03}]}"""


def read(text):
    return open_bytes(text if isinstance(text, bytes) else text.encode(), "f.json")


def test_a_version_1_file_opens_whole():
    """The fixture uses every key of version 1. It must never be edited or written again."""
    opened = open_file(VERSION_1)
    document, scenario = opened.document, opened.document.scenario
    assert opened.notes == []
    assert (scenario.name, scenario.description, scenario.budget) == ("Ward 3", "Every key of version 1", 300)
    assert (scenario.field.bounds, scenario.model.max_level) == ((-10, -20, 290, 180), 3)
    assert (scenario.units.length, scenario.units.power, scenario.origin.lon) == ("m", "mW", 8.5)
    assert scenario.devices.ids == ("007", "pump", "Süd")
    assert (scenario.sites.installed.tolist(), scenario.barred.tolist()) == ([1, 0, 0, 0], [0, 0, 1, 1])
    assert (scenario.walls[0].loss_db, scenario.walls[0].material, scenario.zones[0].name) == (3, "Wood", "Scanner")
    assert scenario.floor_plan.frame.width == 280
    assert document.settings == Settings("exact", 2, False, 5, 7)
    assert (document.manual, document.manual_on) == ({"c2": 1}, True)
    assert opened.plan.proven_optimal
    assert opened.plan.levels == solve(scenario).levels == {"c1": 1, "c2": 3}
    assert opened.plan.quality == pytest.approx(0.02 + 96 / 50**2 * 10**-0.3)


@pytest.mark.parametrize(
    "scenario", [*(sample(name).document.scenario for name in SAMPLES), hostile_scenario(), Scenario()]
)
def test_saving_and_opening_gives_the_same_scenario_and_plan(tmp_path, scenario):
    save(scenario, tmp_path / "s.json")
    again = load(tmp_path / "s.json")
    assert again == scenario
    assert solve(again, "tca").to_dict() == solve(scenario, "tca").to_dict()


@settings(max_examples=30)
@given(st.lists(st.floats(-1e12, 1e12), min_size=4, max_size=4), st.floats(0, 1e9))
def test_every_float_survives_exactly(numbers, demand):
    scenario = make([numbers[:2]], [numbers[2:]], demand, demand)
    assert read(document_bytes(Document(scenario))).document.scenario == scenario


def test_a_stored_plan_comes_back_unless_the_file_was_edited():
    scenario = read(TEXT).document.scenario
    plan = solve(scenario, time_limit=0.2)
    content = document_bytes(Document(scenario, Settings(time_limit=0.2)), plan)
    assert (read(content).plan.to_dict(), read(content).plan.stopped) == (plan.to_dict(), False)
    assert read(document_bytes(read(content).document, replace(plan, stopped=True))).plan.stopped
    for old, new in (
        (b'"budget": 800', b'"budget": 900'),
        (b'"demand": 0.02', b'"demand": 0.03'),
        (b'"bound": 0', b'"bound": 1'),
    ):
        opened = read(content.replace(old, new, 1))
        assert opened.plan is None
        assert "edited" in opened.notes[0]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"x": 60.5', '"x": NaN', "line 7: Device 's2': x must be a finite number, not NaN"),
        ('"x": 60.5', '"x": 1e999', "line 7: Device 's2': x must be a finite number"),
        ('"x": 60.5', '"x": ' + "9" * 5000, "line 7: Device 's2': x must be a finite number"),
        ('"x": 60.5', '"x": "left"', "line 7: Device 's2': x must be a number, not 'left'"),
        ('"x": 60.5', '"x": true', "line 7: Device 's2': x must be a number"),
        ('"x": 60.5', '"x": "1,250"', "line 7: Device 's2': x '1,250' is ambiguous"),
        ('"x": 60.5', '"x": 60,5', "Line 7, column .* \\(id 's2'\\) .* decimal point"),
        ('"x": 60.5', '"x": 1, "x": 2', "'x' stands twice in the record of 's2'"),
        ('"x": 60.5, ', "", "line 7: Device 's2': \"x\" is missing"),
        ("0.03", "-1", "line 7: Device 's2': demand must not be negative"),
        ('"s2"', '"007"', "line 7: Device '007': duplicate id"),
        ('"s2"', '"\\ud800"', "line 7: .* id holds a character that cannot be printed"),
        ('"level": 2', '"level": 5', "line 5: Site 'c1': level 5 is above the highest level"),
        ('"level": 2', '"level": 1.5', "line 5: Site 'c1': level must be a whole number"),
        ("800", "-800", "The budget must not be negative"),
        ('"p_min": 50', '"p_min": 0', "p_min must be above 0"),
        ('"max_level": 4', '"max_level": 101', "max_level.* from 1 to 100"),
        ('"version": 1', '"version": 2', "format version 2.*Update chargerplace"),
        ("chargerplace-scenario", "other", "not a scenario file"),
        ("0.03}]", "0.03},]", "Line 7, .* comma before the closing bracket"),
        ("800,", "800, // watts", "Line 4, .* no comments"),
        ("0.03}]}", "0.03}", "ends too early"),
        ("800,", '800, "walls": [{"points": [[0, 0]], "loss_db": 3}],', "line 4: Wall number 1: .* at least 2"),
        ("800,", '800, "floor_plan": {"image": "a.png", "width": 1, "height": 1},', "PNG or JPEG in a base64 data URI"),
        ("800,", '800, "settings": {"algorithm": "magic"},', "Unknown algorithm 'magic'"),
    ],
    ids=lambda value: value[:25],
)
def test_a_fault_is_named_with_its_line_field_and_point(old, new, message):
    with pytest.raises(ScenarioError, match=message):
        read(TEXT.replace(old, new))


@pytest.mark.parametrize(
    "content",
    [
        *(TEXT.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(TEXT.replace("\n", ending) for ending in ("\r\n", "\r", "\n\n  ")),
        TEXT.replace("60.5", '" 60,5 "').replace("800", '"800"').replace('"level": 2', '"level": 2.0'),
    ],
    ids=lambda value: "",
)
def test_hand_edited_files_give_the_same_scenario(content):
    assert read(content).document == read(TEXT).document


def test_an_unknown_key_gets_a_warning_that_names_it(tmp_path):
    (tmp_path / "s.json").write_text(TEXT.replace('"level"', '"levle"'))
    with pytest.warns(ScenarioWarning, match="'levle' in a site"):
        load(tmp_path / "s.json")


JSON_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["id", "x", "points", "c2"]), inner),
    max_leaves=6,
)


@settings(max_examples=200)
@given(st.randoms(), JSON_VALUES)
def test_any_change_to_a_file_gives_a_scenario_that_solves_or_a_scenario_error(random, value):
    data = node = json.loads(VERSION_1.read_text(encoding="utf-8"))
    while True:
        key = random.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if not isinstance(node[key], dict | list) or random.random() < 0.25:
            break
        node = node[key]
    node[key] = copy.deepcopy(value)
    try:
        assert np.isfinite(solve(from_data(data)).quality)
    except ScenarioError as error:
        assert str(error).endswith((".", "?"))


@given(st.integers(0, len(TEXT)), st.integers(0, 9), st.binary(max_size=6))
def test_any_bytes_give_a_scenario_or_a_scenario_error(start, length, noise):
    content = TEXT.encode()
    try:
        assert isinstance(read(content[:start] + noise + content[start + length :]).document.scenario, Scenario)
    except ScenarioError as error:
        assert str(error).startswith("f.json")


def test_a_failed_write_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    path = tmp_path / "s.json"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="No space"):
        save(Scenario(), path)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_link_carries_the_papers_large_size_at_full_precision():
    scenario = generate(SIZES["paper-large"])
    devices = replace(scenario.devices, xy=scenario.devices.xy / 3, demand=scenario.devices.demand / 7)
    document = Document(scenario.replace(devices=devices), Settings("gpa", 3), {"c2": 1}, True)
    assert links.unpack(links.pack(document)).document == document
    assert links.pack(Document(generate(SIZES["campus"]))) is None


def test_bad_links_are_refused():
    link = links.pack(sample("paper-small").document)
    bomb = base64.urlsafe_b64encode(zlib.compress(b" " * 10**7, 9)).decode()
    for text, message in (
        (link[:-9], "cut short"),
        ("é!", "damaged"),
        (bomb, "unpacks to"),
        ("a" * 20_000, "Too many"),
    ):
        with pytest.raises(ScenarioError, match=message):
            links.unpack(text)


def test_a_picture_is_turned_upright_reduced_and_checked():
    exif, photo = Image.Exif(), io.BytesIO()
    exif[0x0112] = 6
    Image.new("RGB", (3000, 1500)).save(photo, "JPEG", exif=exif)
    content, aspect = images.prepared(photo.getvalue())
    stored = Image.open(io.BytesIO(content))
    assert (aspect, stored.size, dict(stored.getexif())) == (0.5, (1200, 2400), {})
    for bad in (b"<svg/>", photo.getvalue()[:2000]):
        with pytest.raises(ScenarioError, match="not a whole PNG or JPEG"):
            images.prepared(bad)


def test_every_sample_is_listed_and_labelled_synthetic():
    assert {path.stem for path in SAMPLE_FOLDER.glob("*.json")} == set(SAMPLES)
    assert all(sample(name).document.scenario.description.startswith("Synthetic") for name in SAMPLES)
    assert not any(sample(name).notes for name in SAMPLES)


def test_saving_what_was_loaded_keeps_the_settings_the_manual_plan_and_a_plan_that_still_holds(tmp_path):
    path, before = tmp_path / "s.json", open_file(VERSION_1)
    save(load(VERSION_1).replace(name="Renamed"), path)
    save(load(path), path)
    assert replace(open_file(path).document, scenario=before.document.scenario) == before.document
    assert open_file(path).plan.to_dict() == before.plan.to_dict()
    save(load(path).replace(budget=250), path)
    assert (open_file(path).plan, open_file(path).notes, open_file(path).document.manual) == (None, [], {"c2": 1})
    save(make([(0, 0)], []), path)
    assert open_file(path).document == Document(make([(0, 0)], []))
