"""The paper's variants as the Planner offers them: levels, comparison, and what is drawn and exported."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from streamlit.testing.v1 import AppTest

from chargerplace import cover, solve, sweep
from chargerplace.analysis.explaining.compare import compare_kept
from chargerplace.basics.locations import APP_FOLDER
from chargerplace.figures import style
from chargerplace.figures.captions import plan_caption
from chargerplace.figures.field import field_figure
from chargerplace.files import exports
from chargerplace.files.latex import latex_bytes
from chargerplace.files.samples import sample
from chargerplace.planning.document import Document
from chargerplace.planning.own_levels import common_level, with_level_count, with_own_levels
from chargerplace.planning.settings import Settings
from chargerplace.planning.solving import evaluate
from chargerplace.scenario import editing
from tests.helpers import make
from tests.import_files import imported

WAREHOUSE = sample("warehouse").document.scenario
ROW = with_own_levels(make([(40 * k, 0) for k in range(8)], [(0, 5)]), None)
# Machado, Oliveira and Fernandes (IEEE TVCG 2009), for linear RGB.
DEUTERANOPIA = np.array([[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]])


def test_mixing_spreads_the_own_levels_and_leaves_installed_chargers():
    assert (sorted(ROW.sites.level), common_level(ROW)) == ([1, 1, 2, 2, 3, 3, 4, 4], None)
    equal = with_own_levels(WAREHOUSE, 2)
    assert common_level(equal) == 2
    assert with_own_levels(equal, None).installed_levels.tolist() == WAREHOUSE.installed_levels.tolist()
    rules = ("gain", "ratio", "two-choice")
    assert {solve(equal, name).quality for name in rules} == {solve(equal, "gpa", level=2).quality}


@pytest.mark.parametrize("has_sheet", [False, True])
@given(counts=st.lists(st.integers(1, 9), max_size=4))
def test_other_numbers_of_levels_and_back_restore_every_level(has_sheet, counts):
    bought = sample("what-to-buy").document.scenario
    scenario = bought.replace(sites=ROW.sites, model=replace(bought.model, max_level=4)) if has_sheet else ROW
    first = document = Document(scenario, Settings("gpa", 3), {"c1": 4, "c2": 1})
    originals = {}
    for count in [*counts, 4]:
        document, originals = with_level_count(document, count, originals)
        assert document.scenario.sites.level.max() <= count
    assert (document.scenario.sites, document.settings, document.manual) == (ROW.sites, first.settings, first.manual)


def test_a_level_that_was_set_in_between_stays():
    fewer, originals = with_level_count(Document(with_own_levels(ROW, 4)), 3, {})
    edited = fewer.with_scenario(editing.set_values(fewer.scenario, "sites", ("c1",), "level", 2))
    assert with_level_count(edited, 4, originals)[0].scenario.sites.level.tolist() == [2] + [4] * 7


def test_compare_gives_the_planners_plan_under_a_limit_on_changes():
    kept = solve(WAREHOUSE.replace(budget=3000)).levels
    best, iaa = compare_kept(WAREHOUSE, Settings("tca", previous=kept, max_changes=2))
    assert best.plan.levels == solve(WAREHOUSE, previous=kept, max_changes=2).levels
    assert iaa.plan.quality <= best.bound < solve(WAREHOUSE).quality


def test_the_first_study_includes_gpa():
    assert "gpa" in set(sweep("devices", [10], repeats=1)["algorithm"])


def edges(plan):
    return [
        edge for one in field_figure(plan)["data"] if one["name"] == "Device" for edge in one["marker"]["line"]["color"]
    ]


def test_only_a_device_that_gets_all_it_needs_is_drawn_full():
    floor = make([(0, 0)], [(10, 0), (10, 0), (200, 0)], [0.02, 0.02 / 0.92, 0.02])
    assert edges(evaluate(floor, {"c1": 1})) == [style.FULL, style.PARTLY, style.UNSERVED]


def test_under_least_cost_a_dot_is_full_only_if_it_is_sure_and_a_charger_shows_its_number():
    plan = cover(make([(0, 0), (900, 0)], [(1, 0), (80, 0), (901, 0), (5000, 0)], 0.01))
    assert (plan.working, edges(plan)[1::2]) == (3, [style.PARTLY, style.UNSERVED])
    assert edges(plan)[0] == style.FULL
    assert next(one["text"] for one in field_figure(plan)["data"] if one["name"] == "Charger") == ["1", "2"]


@pytest.mark.parametrize("theme", [{}, style.DARK])
def test_with_deuteranopia_the_scale_runs_from_yellow_to_blue(theme):
    def seen(colour):
        values = np.array(list(bytes.fromhex(theme.get(colour, colour)[1:]))) / 255
        return DEUTERANOPIA @ values**2.2

    *short, (red, green, blue) = (seen(colour) for _, colour in style.SHARE_SCALE)
    assert blue > 1.2 * max(red, green)
    assert all(blue < 0.5 * min(red, green) for red, green, blue in short)


def test_tables_carry_units_for_people_and_keep_their_keys_for_programs():
    plan = solve(WAREHOUSE, "tca")
    for name, column, heading in (("devices", "utility", "Utility (mW)"), ("chargers", "radius", "Radius (m)")):
        table = exports.tables_of(plan)[name]
        assert (list(table)[-2:], table["length_unit"][0], table["power_unit"][0]) == (
            ["length_unit", "power_unit"],
            "m",
            "mW",
        )
        assert exports.with_headings(exports.tables_of(plan), WAREHOUSE)[name][heading] == table[column]
    for tables in (exports.tables_of(plan), exports.with_headings(exports.tables_of(plan), WAREHOUSE)):
        back = imported(exports.csv_bytes(tables["devices"]), exports.csv_bytes(tables["chargers"])).scenario
        assert back.devices.demand.tolist() == WAREHOUSE.devices.demand.tolist()
        assert back.devices.xy == pytest.approx(WAREHOUSE.devices.xy)
        assert back.sites.xy == pytest.approx(WAREHOUSE.sites.xy[plan.chargers])
        assert dict(zip(back.sites.ids, back.sites.level, strict=True)) == plan.levels
    assert back.units == WAREHOUSE.units


def test_a_rerun_of_the_planner_does_not_build_the_figure_again():
    with patch("chargerplace.ui.planner.field.field_figure", wraps=field_figure) as build:
        app = AppTest.from_file(str(APP_FOLDER / "app.py"), default_timeout=120)
        app.session_state["kept"] = {"heatmap": True}
        workspace = app.run().session_state["workspace"]
        workspace.set_manual({})
        app.run()
        built = build.call_count
        assert not app.run().exception
        assert build.call_count == built == 2


def test_a_caption_says_how_the_plan_was_made():
    assert "Levels set by hand. Budget B = 200" in plan_caption(evaluate(ROW.replace(budget=200), {"c1": 1}))
    assert "(Eq. 6), at each site's own level" in plan_caption(solve(ROW, "ratio"))
    assert "Proven optimal" in plan_caption(solve(WAREHOUSE))


def test_latex_takes_text_as_text():
    latex = latex_bytes({"A_1": [r"[\input{x}] & 5%"], "P (µW)": [3]}, "$x$ #1").decode()
    assert r"{[}\textbackslash{}input\{x\}{]} \& 5\% & 3 \\" in latex
    assert r"\caption{\$x\$ \#1}" in latex
