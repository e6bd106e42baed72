"""Changing a plan, held against enumeration."""

import itertools
import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from chargerplace import ScenarioError, load, save, solve
from chargerplace.analysis.explaining.changes import changes_curve, count_of, summary, work_list
from chargerplace.cli.main import main
from chargerplace.files.documents import document_bytes, open_file
from chargerplace.physics.reach import reach_of
from chargerplace.planning.document import Document
from chargerplace.planning.posing import change_limit_of, problem_of
from chargerplace.planning.settings import Settings
from chargerplace.report.page import report_bytes
from chargerplace.scenario.data_sheet import DataSheet
from chargerplace.scenario.editing import Selection, delete, set_max_level, set_values
from chargerplace.scenario.generate import SIZES, Size, generate
from chargerplace.scenario.hardware import with_data_sheet
from chargerplace.scenario.units import FRIIS_UNITS
from chargerplace.solvers import best
from chargerplace.solvers.dual import dual_bound
from tests.floors import plain_powers, random_floor
from tests.helpers import make

LINE = make([(0, 0), (200, 0), (400, 0)], [(40, 0), (410, 0), (405, 0)], budget=200)


def case(seed):
    scenario, generator = random_floor(seed, 5, 12), np.random.default_rng(seed)
    before, limit = generator.choice(5, 5, p=[0.5, 0.2, 0.1, 0.1, 0.1]), int(generator.integers(0, 9))
    before = np.where(scenario.sites.installed & (generator.random(5) < 0.8), scenario.sites.level, before)
    sites, powers = scenario.sites, plain_powers(scenario)
    options = [[sites.level[k]] if sites.installed[k] else [0] if scenario.barred[k] else range(5) for k in range(5)]
    plans = np.array(list(itertools.product(*options)))
    plans = plans[(250 * plans.sum(axis=1) <= scenario.budget) & (abs(plans - before).sum(axis=1) <= limit)]
    qualities = np.minimum(powers[np.arange(5), plans].sum(axis=1), scenario.devices.demand).sum(axis=1)
    return scenario, {"previous": dict(zip(sites.ids, before.tolist(), strict=True)), "max_changes": limit}, qualities


@settings(max_examples=60)
@given(st.integers(0, 10**6))
def test_best_and_exact_equal_enumeration_and_iaa_keeps_the_rules(seed):
    scenario, options, qualities = case(seed)
    if not len(qualities):
        with pytest.raises(ScenarioError, match="cannot be brought"):
            solve(scenario, **options)
        return
    plans = {name: solve(scenario, name, **options) for name in ("best", "exact", "iaa")}
    for name, plan in plans.items():
        assert count_of(work_list(plan)) <= options["max_changes"]
        assert not plan.over_budget
        assert name == "iaa" or (plan.quality, plan.proven_optimal) == (pytest.approx(qualities.max()), True)
    assert plans["best"].baseline_quality == pytest.approx(plans["iaa"].quality)


def test_without_highs_the_bound_is_true_and_the_search_nearly_always_best(monkeypatch):
    monkeypatch.setattr(best.Search, "prove", lambda *_: None)
    found = []
    for scenario, options, qualities in filter(lambda one: len(one[2]), map(case, range(30))):
        plan = solve(scenario, **options)
        assert plan.bound >= qualities.max() * (1 - 1e-9)
        assert count_of(work_list(plan)) <= options["max_changes"]
        found.append(plan.quality == pytest.approx(qualities.max()))
    assert np.mean(found) > 0.9


def test_on_a_larger_floor_it_beats_iaa_and_the_limit_tightens_the_bound():
    before, scenario = generate(Size(600, 70, 700, 4000, 6), seed=1), generate(Size(600, 70, 700, 4000, 6), seed=2)
    scenario, previous = scenario.replace(sites=before.sites), solve(before, "tca").levels
    plan = solve(scenario, previous=previous, max_changes=12)
    assert solve(scenario, "iaa", previous=previous, max_changes=12).quality < plan.quality > 0.98 * plan.upper_bound
    problem = problem_of(scenario, reach_of(scenario).table)
    limit = change_limit_of(scenario, tuple(previous.items()), 12)
    assert plan.quality <= dual_bound(problem, 200, lambda: True, limit).bound < solve(scenario).quality


def test_no_change_is_made_that_gains_nothing():
    assert solve(LINE, previous={"c2": 1, "c3": 1}, max_changes=0).levels == {"c2": 1, "c3": 1}
    roomy = solve(LINE.replace(budget=900), previous={"c2": 3, "c3": 2}, max_changes=20)
    assert roomy.levels == {"c1": 4, "c2": 3, "c3": 2}
    changes = work_list(solve(LINE, previous={"c2": 2, "c3": 2}, max_changes=9))
    assert [one.words for one in changes] == [
        "Remove the charger, at level 2",
        "Lower from level 2 to 1",
        "Add a charger at level 3",
    ]
    assert summary(changes) == "6 changes, at 3 sites: remove 1, lower 1, add 1."


def test_the_curve_never_goes_down_and_ends_at_a_fresh_plan():
    old, new = (generate(SIZES["paper-large"], seed=seed) for seed in (1, 2))
    new, previous = new.replace(sites=old.sites, budget=2000), Settings(previous=solve(old).levels).previous
    curve = changes_curve(new, previous, points=7)
    qualities = [plan.quality for plan in curve.values()]
    assert qualities == sorted(qualities)
    assert (min(curve), qualities[-1]) == (20, pytest.approx(solve(new).quality))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"previous": {"gone": 1}, "max_changes": 2}, "no site: 'gone'"),
        ({"previous": {"c1": 4, "c2": 4}, "max_changes": 3}, "within the budget in 3 changes: that takes 4"),
        ({"previous": {"c1": 5}, "max_changes": 3}, "level of 'c1' must be a whole number from 0 to 4"),
        ({"previous": ["c1"], "max_changes": 3}, "a level for each site id"),
        ({"previous": {}, "max_changes": -1}, "number of changes"),
        ({"previous": {}}, "give both"),
        ({"max_changes": 1}, "give both"),
        ({"algorithm": "iaa"}, "give both"),
        ({"algorithm": "tca", "previous": {}, "max_changes": 1}, "'tca' cannot keep to a limit on changes"),
        ({"fixed_levels": True, "previous": {}, "max_changes": 1}, "fixed levels"),
    ],
)
def test_a_request_that_cannot_be_met_is_named(options, message):
    with pytest.raises(ScenarioError, match=message):
        solve(LINE, **options)


def test_a_kept_plan_follows_a_renamed_site():
    document = Document(LINE, Settings(previous={"c1": 2}))
    assert document.with_scenario(set_values(LINE, "sites", ("c1",), "id", "door")).settings.previous == (("door", 2),)


def test_the_command_takes_the_previous_plan_from_a_file_and_the_report_lists_the_work(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(LINE, "old.json")
    assert main(["solve", "old.json", "--previous", "old.json", "--max-changes", "2"]) == 2
    assert "holds no plan" in capsys.readouterr().err
    assert main(["solve", "old.json", "-o", "old.json"]) == 0
    save(set_values(load("old.json"), "devices", ("s1",), "x", 205), "new.json")
    capsys.readouterr()
    assert main(["solve", "new.json", "--previous", "old.json", "--max-changes", "2", "-o", "new.json", "--json"]) == 0
    opened = open_file("new.json")
    assert json.loads(capsys.readouterr().out)["levels"] == opened.plan.levels == {"c1": 2, "c2": 1, "c3": 1}
    assert opened.document.settings.previous == (("c1", 3), ("c3", 1))
    report = report_bytes(opened.plan).decode()
    assert (
        report.index("Lower from level 3 to 2")
        < report.index("Add a charger at level 1")
        < report.index("more changes")
    )


def test_an_edit_never_rewrites_the_kept_plan_in_silence(tmp_path, capsys):
    real = with_data_sheet(LINE.replace(units=FRIIS_UNITS), DataSheet())
    for scenario in (LINE, real):
        document = Document(scenario, Settings(previous={"c1": 3}))
        with pytest.raises(ScenarioError, match="none has the power of the earlier plan's charger at 'c1'"):
            document.with_scenario(set_max_level(scenario, 2))
        with pytest.raises(ScenarioError, match="Rule the site out instead"):
            document.with_scenario(delete(scenario, Selection(sites=("c1",))))
    old, new = tmp_path / "old.json", tmp_path / "new.json"
    old.write_bytes(document_bytes(Document(real.replace(budget=999), manual={"c1": 3}, manual_on=True)))
    save(set_max_level(real.replace(budget=999), 8), new)
    assert main(["solve", str(new), "--previous", str(old), "--max-changes", "0", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["levels"] == {"c1": 6}
    assert b"Not with so few changes" in report_bytes(solve(LINE, previous={"c1": 1}, max_changes=0))
