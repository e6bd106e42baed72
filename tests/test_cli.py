import json

import pytest

from chargerplace import load, solve
from chargerplace.cli.main import main
from chargerplace.files.samples import sample


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "d.csv").write_text("name,across,y\n007,0,0\nb,200,100\n")

    def call(line):
        try:
            code = main(line.split())
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return call


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("--algorithm gpa --level 3", {"algorithm": "gpa", "level": 3}),
        ("--algorithm exact --fixed-levels --time-limit 30", {"algorithm": "exact", "fixed_levels": True}),
        ("--algorithm random --seed 4", {"algorithm": "random", "seed": 4}),
    ],
)
def test_solve_prints_the_plans_fields(run, flags, options):
    code, out, err = run(f"solve paper-small --json --budget 500 {flags}")
    plan = solve(sample("paper-small").document.scenario.replace(budget=500), **options)
    assert (code, err) == (0, "")
    for name in ("levels", "quality", "power_used", "upper_bound", "proven_optimal"):
        assert json.loads(out)[name] == getattr(plan, name)


def test_text_output(run):
    assert "Proven optimal" in run("solve warehouse")[1]
    assert "fixed: own" in run("compare fig4a")[1]
    rows = {row["algorithm"]: row for row in json.loads(run("compare fig4a --json")[1])}
    assert len(rows) == 9
    assert rows["best"]["fixed_levels"]
    assert (rows["gain"]["quality"], rows["gain"]["fixed_levels"], rows["tca"]["fixed_levels"]) == (
        pytest.approx(0.021),
        True,
        False,
    )


def test_import_then_add_then_report(run, tmp_path):
    code, _, err = run("import --devices d.csv --device-column x=across --demand 0.5 --budget 300 -o s.json")
    scenario = load("s.json")
    assert (code, scenario.devices.ids, scenario.budget, scenario.devices.demand.tolist()) == (
        0,
        ("007", "b"),
        300,
        [0.5, 0.5],
    )
    assert "grid" in err
    assert run("import --sites d.csv --site-column x=2 --replace-in s.json -o s.json")[0] == 0
    assert run("import --devices d.csv --device-column x=2 --add-to s.json -o s.json")[0] == 0
    assert (len(load("s.json").sites), len(load("s.json").devices)) == (2, 4)
    assert run("report s.json -o r.html")[0] == 0
    assert "Chargers to install" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("solve missing.json", "Cannot read missing.json"),
        ("solve .", "Cannot read"),
        ("solve d.csv", "not valid JSON"),
        ("solve fig4a --algorithm magic", "Unknown algorithm 'magic'"),
        ("solve fig4a --budget -1", "budget must not be negative"),
        ("solve fig4a --budget nan", "finite"),
        ("solve fig4a --budget lots", "--budget"),
        ("solve fig4a --algorithm gpa --level 9", "from 1 to 4"),
        ("solve fig4a --level 2", "option of 'gpa'"),
        ("solve fig4a --algorithm tca --fixed-levels", "cannot keep"),
        ("solve fig4a --time-limit 0", "time limit"),
        ("solve fig4a --seed -1", "seed"),
        ("import -o s.json", "--devices"),
        ("import --devices d.csv -o s.json", "d.csv: No column was found for x"),
        ("import --devices d.csv --device-column x=nowhere -o s.json", "No column is called 'nowhere'"),
        ("import --devices d.csv --device-column x=2 --encoding klingon -o s.json", "Unknown encoding"),
        ("import --devices d.csv --device-column x=2 -o d.csv", "would be overwritten"),
        ("import --devices d.csv --device-column x=2 -o nowhere/s.json", "Cannot write nowhere/s.json"),
        ("app missing.json", "Cannot read"),
        ("app --port 99999", "port"),
        ("", "COMMAND"),
    ],
)
def test_bad_input_exits_with_2_and_one_message(run, tmp_path, line, message):
    code, out, err = run(line)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err
    assert not (tmp_path / "s.json").exists()
