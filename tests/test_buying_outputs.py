"""What the buyer is told: the headline, the curves, the bill, the report and the sheet for the installer."""

import html
import re
from dataclasses import replace

import numpy as np
import pytest

from chargerplace import ScenarioError, cover
from chargerplace.analysis.buying import answer, naming, verdicts
from chargerplace.analysis.buying.bill import bill_of
from chargerplace.analysis.buying.certainty import certainty_curve, next_step_sentence
from chargerplace.analysis.buying.robustness import failures
from chargerplace.analysis.buying.setting_out import offsets_of
from chargerplace.analysis.buying.spending import spending_curve
from chargerplace.figures.buying import certainty_chart
from chargerplace.files.samples import sample, sample_in_app
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import cover_plan, cover_with
from chargerplace.report.installer import cards_of
from chargerplace.report.layout import layout_figure
from chargerplace.report.page import report_bytes
from chargerplace.scenario.conversion import converted
from chargerplace.scenario.costs import Costs
from chargerplace.scenario.ground import Field, Wall
from chargerplace.scenario.model import Antenna
from chargerplace.scenario.points import Devices, Sites
from chargerplace.scenario.presets import PRESETS, USUAL
from chargerplace.scenario.rooms import Room
from chargerplace.scenario.units import Units
from tests.floors import RADIO, grid_floor
from tests.helpers import make

METRES = Units("m", "mW")
PAIR = make([(0, 0), (40, 0), (0, 4), (40, 4)], [(2, 0), (42, 0)], 0.05, model=RADIO, units=METRES)
HOUSE = make([], [], model=RADIO, units=METRES, field=Field(20, 20, -5, -5)).replace(
    sites=Sites.at([(1, 1.5), (9.95, 4.25)], z=[2.5, 2], aim_deg=[45, 180], tilt_deg=[90, 20]),
    devices=Devices.at([(1, 2), (7, 4)], 0.05, ["fridge", "<b>clock"], z=1),
    antenna=Antenna(60),
    walls=(Wall([(0, 0), (10, 0), (10, 6), (0, 6), (0, 0)]), Wall([(4, 0), (4, 6)]), Wall([(0, 1), (3, 1)], height=1)),
    rooms=(Room([(0, 0), (4, 0), (4, 6), (0, 6)], "Kitchen"), Room([(4, 0), (10, 0), (10, 6), (4, 6)], "<i>Hall")),
)


def said(*plans):
    return " ".join(answer.headline(*plans))


def prose(*plans):
    page = report_bytes(*plans).decode().split("<script>")[0].split("<body>")[1]
    assert not re.search("<b>clock|<i>Hall", page)
    return html.unescape(re.sub(r"\s+", " ", re.sub(r"<[^>]+>", " ", page)))


def test_the_headline_says_what_will_happen():
    floor = grid_floor(20, 16, 4, 30).replace(margin_db=0)
    sure, paper = cover(floor, chance=0.9), cover(floor)
    expect = f"{len(sure.bought)} chargers. Expect {int(sure.chances.sum())} of 30 devices to work"
    assert said(sure) == f"{expect}; each has at least 90%."
    assert paper.working == 30 > paper.expected + 2
    assert said(paper).endswith(f"of 30 devices to work; the weakest has {int(100 * paper.chances.min())}%.")
    assert answer.proof(paper).startswith("On paper, no fewer will do")


@pytest.mark.parametrize(
    ("scenario", "options", "ending"),
    [
        (PAIR, {"chance": 0.9}, "2 chargers. Expect 1.9 of 2 devices to work; each has at least 90%."),
        (PAIR, {"chance": 0.9, "max_cost": 1}, "1 charger. Expect 1 of 2 devices to work; 1 has less than 90%."),
        (PAIR, {"chance": 0.8, "survive": 1}, "each has at least 80%, even if one charger fails."),
        (PAIR, {"survive": 1}, "on paper, nothing stops if one charger fails."),
        (PAIR, {"survive": 1, "max_cost": 3}, "1 falls short on paper if one charger fails."),
        (PAIR, {"max_cost": 0}, "0 chargers. Expect 0 of 2 devices to work."),
        (PAIR.replace(scatter_db=0), {}, "2 chargers. Expect all 2 devices to work."),
        (PAIR.replace(devices=Devices.at([(2, 0)], 0.05)), {"chance": 0.9}, "The device has a chance of 99% to work."),
    ],
)
def test_the_headline_of_every_question(scenario, options, ending):
    assert said(cover(scenario, **options)).endswith(ending)


def test_a_device_that_is_short_of_what_was_asked_still_counts_when_its_charger_fails():
    floor = PAIR.replace(sites=replace(PAIR.sites.take(np.arange(3)), installed=True, level=4))
    plan = cover(floor, survive=1)
    assert verdicts.failure_sentence(plan, failures(plan)).endswith("stops 1 device: 's2'.")


def test_only_the_app_opens_the_sample_at_90_percent():
    in_app, in_file = sample_in_app("what-to-buy").document, sample("what-to-buy").document
    assert (in_app.settings.chance, in_file.settings.chance) == (0.9, None)
    assert cover_with(in_app.scenario, in_app.settings).full.all()
    assert sample_in_app("warehouse") is sample("warehouse")


def test_certainty_is_priced_by_placing_afresh_where_the_sites_cannot_give_it():
    floor = make([(3, 5)], [(0, 0), (6, 0)], 0.05, model=RADIO, units=METRES, field=Field(8, 8, -1, -1))
    chances = [None, 0.97]
    sure, paper = curve = certainty_curve(floor, Settings(goal="cover", max_cost=0), chances)
    assert (paper.own.working, sure.own.working, sure.placed.after.working) == (2, 0, 2)
    assert sure.placed.after.chances.min() >= 0.97
    placed = certainty_chart(curve, chances, paper.own)["data"][1]
    assert (placed["name"], placed["customdata"], placed["y"][1]) == ("Placed afresh", [3, 1], sure.placed.after.cost)
    assert "90% for each takes other sites" in next_step_sentence(paper.own)
    assert "90% at these sites would take 2 chargers. Then expect 1.9 of 2" in next_step_sentence(cover(PAIR))


def test_the_spending_curve_is_as_sure_as_the_plan_and_says_that_it_keeps_to_the_sites():
    curve = spending_curve(PAIR, Settings(goal="cover", chance=0.8, survive=1))
    assert [(plan.cost, plan.working) for plan in curve] == [(0, 0), (2, 1), (4, 2)]
    text = prose(cover(PAIR))
    assert "This curve keeps to the sites that you have" in text
    assert not re.search(r"\ball (2 |\w+ work)", text)


def test_the_bill_adds_up_for_a_floor_and_for_a_building():
    costs = Costs(
        receiver=12, mounting=80, mains_watts=5, electricity=0.285, years=4, battery_change=90, battery_years=2
    )
    floor = PAIR.replace(charger_cost=250, currency="€", costs=costs)
    plan = cover(floor, chance=0.9)
    assert bill_of(plan).rows == [
        ("Chargers", "2 × €250", "€500"),
        ("Mounting", "2 × €80", "€160"),
        ("Receivers", "2 × €12", "€24"),
        ("Up front", "", "€684"),
        ("Electricity for 4 years", "2 × 5 W, always on: 350.4 kWh at €0.285", "€99.86"),
        ("Total over 4 years", "", "€783.86"),
        ("Changing batteries instead, for 4 years", "2 devices × 2 changes × €90", "€360"),
    ]
    assert "changing batteries costs €423.86 less" in bill_of(plan).notes[0]
    hung = cover(floor.replace(sites=replace(floor.sites, installed=[True, False, False, False], level=4)), chance=0.9)
    assert [line.cost for line in bill_of(plan, hung).lines] == [750, 240, 48, 1038, 199.73, 1237.73, 720]


def test_a_line_without_a_figure_is_left_out_and_a_bad_figure_refused():
    assert not bill_of(cover(PAIR)).lines
    bill = bill_of(cover(PAIR.replace(costs=Costs(receiver=0, electricity=0.3, years=2, battery_change=5))))
    assert [line.name for line in bill.lines] == ["Receivers", "Total over 2 years"]
    assert [note.split()[0] for note in bill.notes] == ["Chargers", "Electricity", "Batteries"]
    for figures, message in (({"mounting": -1}, "mounting"), ({"battery_years": 0}, "life of a battery")):
        with pytest.raises(ScenarioError, match=message):
            Costs(**figures)


def test_messages_name_a_charger_by_its_number_and_a_device_by_its_room():
    floor = HOUSE.replace(sites=replace(HOUSE.sites, installed=[False, True], level=4))
    plan = cover(floor)
    assert naming.charger_numbers(plan).tolist() == [2, 1]
    assert verdicts.failure_sentence(plan, failures(plan)).startswith("Losing charger 2 hurts most")
    assert "'fridge' (Kitchen)" in verdicts.failure_sentence(plan, failures(plan))
    assert not re.search(r"\bc[12]\b", prose(plan))


def test_the_sheet_tells_the_installer_where_each_charger_hangs_and_how_it_points():
    plan = cover(HOUSE.replace(storey="2"), chance=0.8)
    ceiling, wall = cards_of(plan, plan.chargers)
    assert (ceiling.number, ceiling.place, wall.place) == (1, "Storey 2, Kitchen", "Storey 2, <i>Hall")
    assert dict(ceiling.facts) == {
        "Mount": "Ceiling",
        "Position": "1 m from the left wall\n1.5 m from the bottom wall",
        "Height": "2.5 m above the floor",
        "Aim": "Straight down",
        "Setting": "Level 4 of 4 (1 W)",
    }
    assert [value for _, value in wall.facts[:2]] == ["Wall", "On the right wall\n1.75 m from the top wall"]
    assert dict(wall.facts)["Aim"] == "Along the arrow (180°), tilted 20° down"
    other = cover(converted(HOUSE, Units("mm", "µW")), chance=0.8)
    text = prose(other)
    assert "1,750 mm from the top wall" in text
    assert "(1 W)" in text
    assert "1,000,000" not in text


@pytest.mark.parametrize(
    ("walls", "expected"),
    [
        ([], [(2, "left", False), (3, "bottom", False)]),
        ([[(0, 2), (1, 2)], [(3, 2), (9, 2)], [(0, 8), (9, 8)]], [(5, "top", True), (2, "left", False)]),
        ([[(0, 3), (5, 8)], [(0, 3), (3, 0)]], [(2**0.5, "upper left", True), (2**0.5, "lower left", True)]),
    ],
)
def test_distances_are_taken_from_walls_that_a_tape_can_reach(walls, expected):
    floor = make([(2, 3)], [], units=METRES, field=Field(10, 10), walls=tuple(map(Wall, walls)))
    (found,) = offsets_of(floor, np.array([0]))
    assert sorted((one.side, round(one.distance, 6), one.is_wall) for one in found) == sorted(
        (side, round(distance, 6), is_wall) for distance, side, is_wall in expected
    )


def test_the_layout_is_cropped_to_what_is_planned_and_names_the_devices():
    picture = replace(sample("warehouse").document.scenario.floor_plan, frame=Field(100, 100, -50, -50))
    figure = layout_figure(cover(HOUSE.replace(floor_plan=picture, field=picture.frame)))
    assert figure["layout"]["xaxis"]["range"] == pytest.approx([-0.5, 10.5])
    assert figure["data"][-1]["text"] == ["fridge", "&lt;b&gt;clock"]


def test_a_building_has_one_report_and_a_storey_or_a_merger_is_named():
    floor = HOUSE.replace(charger_cost=100, currency="$", costs=Costs(receiver=5))
    ground, attic = (
        cover_plan(floor.replace(storey=name), np.array(on)) for name, on in (("G", [4, 4]), ("Attic", [4, 0]))
    )
    text = prose(ground, attic)
    wanted = ["3 chargers. Expect", "both storeys", "$320", "3 × $100", "4 × $5", "Attic: 2, at a", "Attic, Kitchen"]
    assert sorted(wanted, key=text.index) == wanted
    assert (text.count("The layout"), text.count("The bill"), text.count("What went in")) == (2, 1, 1)
    assert "Attic , planned by itself" in prose(attic)
    merged = prose(cover(floor.replace(merged_storeys=("1", "2", "3"))))
    assert "'1', '2' and '3' were merged into one, and the floors between them were ignored. Far more" in merged


def test_the_report_names_the_hardware_its_eirp_and_what_is_assumed():
    text = prose(cover(PRESETS[USUAL].applied(HOUSE), chance=0.99))
    for words in (
        PRESETS[USUAL].title,
        "3 W EIRP",
        "0 dBi antenna",
        "35% at -10 dBm",
        "act on that sum",
        "a round beam",
    ):
        assert words in text
    assert "Safety margin" not in text
