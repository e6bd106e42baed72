"""The reference files, each like a public one that is easy to misread, through the command line."""

import json
import math

import numpy as np
import pytest

from chargerplace import ScenarioError, load
from chargerplace.cli.main import main
from chargerplace.importing.measurements import read_readings


def observed(scenario):
    devices = scenario.devices
    return {
        "devices": len(devices),
        "first_two_apart": math.dist(*devices.xy[:2]),
        "unit": scenario.units.length,
        "origin_lon": scenario.origin and scenario.origin.lon,
        "demands": devices.demand.tolist(),
        "excluded": scenario.sites.excluded.tolist(),
    }


def test_each_file_is_read_rightly_or_refused_by_name(reference, tmp_path, capsys):
    folder, output, plain = reference / "cases" / "imports", tmp_path / "out.json", tmp_path / "plain.csv"
    plain.write_text("x,y\n0,0\n100,100\n")
    cases = [json.loads(line) for line in (folder / "expected.jsonl").read_text().splitlines()]
    assert cases
    for case in cases:
        path = str(folder / case["file"])
        files = ["--devices", str(plain), "--sites", path] if case.get("as") == "sites" else ["--devices", path]
        code = main(["import", *files, "--demand", "0.02", "-o", str(output)])
        message = capsys.readouterr().err.replace(path, "")
        assert case.get("message_names", "") in message, case
        if code:
            assert code == 2 and ("refusal_names" in case or "reads" not in case), (case, message)
            assert case.get("refusal_names", "") in message, (case, message)
        else:
            assert "reads" in case or "refusal_names" not in case, case
            found = observed(load(output))
            for key, value in case.get("reads", {}).items():
                assert found[key] == (pytest.approx(value, rel=0.005) if key != "unit" else value), (case, key)


def logs_and_lists(folder):
    cases = map(json.loads, (folder / "expected.jsonl").read_text().splitlines())
    return [case for case in cases if not case["file"].endswith((".dxf", ".pdf"))]


def test_each_log_and_list_is_read_rightly(reference, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(folder := reference / "cases" / "logs-and-drawings")
    cases = logs_and_lists(folder)
    assert cases
    for case in cases:
        right, output = case["right"], tmp_path / "out.json"
        if case.get("as") == "readings":
            if "refusal_names" in right:
                with pytest.raises(ScenarioError, match=right["refusal_names"]):
                    read_readings((folder / case["file"]).read_text())
            else:
                distances = read_readings((folder / case["file"]).read_text()).distance
                assert (len(distances), distances[0]) == (right["readings"], right.get("first_distance", 1)), case
            continue
        code = main(["import", *(word.replace("FILE", case["file"]) for word in case["args"]), "-o", str(output)])
        message = capsys.readouterr().err.replace(case["file"], "")
        assert (code, right.get("refusal_names", "") in message) == (2 * ("refusal_names" in right), True), message
        if not code:
            scenario = load(output)
            stays = np.round(scenario.devices.stays[0] or [[0, 0, 0]], 3)
            found = observed(scenario) | {"site_costs": scenario.site_costs.tolist()}
            found |= {"stays": stays.tolist(), "has_stays_at": stays[:, :2].tolist()}
            assert all(found[key] == right[key] for key in right if not key.startswith("or_")), (case, found)
