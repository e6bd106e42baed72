"""The reference files, each like a public one that is easy to misread, through the command line."""

import json
import math

import pytest

from chargerplace import load
from chargerplace.cli.main import main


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
