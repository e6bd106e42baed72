"""The cases and public files in CHARGERPLACE_REFERENCE_DIR."""

import json

import pytest

from chargerplace import load, solve
from chargerplace.cli.main import main
from chargerplace.planning.solving import evaluate
from tests.helpers import from_data


@pytest.mark.parametrize("name", ["algorithms", "edges", "author-optima"])
def test_every_expected_value(reference, name):
    lines = (reference / "cases" / f"{name}.jsonl").read_text().splitlines()
    assert lines
    for case in map(json.loads, lines):
        scenario = from_data(case["scenario"])
        for algorithm, quality in case["expect"].items():
            where = f"{algorithm} on {scenario.name}"
            if algorithm.startswith("exact"):
                for solver in ("exact", "best"):
                    plan = solve(scenario, solver, fixed_levels=algorithm == "exact-fixed")
                    assert plan.quality == pytest.approx(quality, rel=1e-6), where
                    assert plan.proven_optimal, where
            else:
                plan = solve(scenario, algorithm, level=case["gpa_level"] if algorithm == "gpa" else None)
                assert plan.quality == pytest.approx(quality, rel=1e-9), where
                if algorithm == "gpa" and "gpa_levels" in case:
                    assert plan.levels == case["gpa_levels"], where


@pytest.mark.parametrize("name", ["campus-0", "campus-1", "district-0"])
def test_benchmark_scenarios(reference, name):
    known = json.loads((reference / "cases" / "best-known.json").read_text())[name]
    scenario = load(reference / "cases" / f"{name}.json")
    assert solve(scenario, "tca").quality == pytest.approx(known["tca"], rel=1e-9)
    assert evaluate(scenario, known["levels"]).quality == pytest.approx(known["best_known"], rel=1e-9)
    if name.startswith("campus"):  # The benchmark `quality` holds the district to its best known plan.
        plan = solve(scenario)
        assert 0.995 * known["best_known"] <= plan.quality and known["best_known"] <= plan.upper_bound
        assert plan.gap <= 0.01


@pytest.mark.parametrize(
    ("devices", "sites", "count", "first_id"),
    [
        ("mote_locs.txt", None, 54, "1"),
        ("grenoble.csv", None, 250, "14-15-92-00-12-91-b2-ce"),
        ("rennes.csv", None, 222, "14-15-92-00-12-91-ca-f5"),
        ("SF_store_site_16_longlat.csv", None, 16, "Store_1"),
        ("SF_demand_205_centroid_uniform_weight.csv", "SF_store_site_16_longlat.csv", 205, "06081602900"),
    ],
)
def test_public_files_import_and_solve(reference, tmp_path, capsys, devices, sites, count, first_id):
    output, data = tmp_path / "out.json", reference / "data"
    command = [
        "import",
        "--devices",
        str(data / devices),
        "-o",
        str(output),
        *(["--sites", str(data / sites)] if sites else []),
    ]
    assert main(command) == 0
    assert "--radius auto" in capsys.readouterr().err
    scenario = load(output)
    assert (len(scenario.devices), scenario.devices.ids[0]) == (count, first_id)
    assert not sites or len(scenario.sites) == 16
    assert solve(scenario).upper_bound is not None

    assert main([*command, "--radius", "auto"]) == 0
    assert "--radius auto" not in capsys.readouterr().err
    assert solve(load(output)).demand_met > 0.4
