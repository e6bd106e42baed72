"""Readings by device id, pasted, typed or from a file."""

import numpy as np
import pytest

from chargerplace import ScenarioError, cover, load, save
from chargerplace.cli.main import main
from chargerplace.importing.device_readings import typed_reading, with_pasted_readings
from chargerplace.scenario.points import Devices
from chargerplace.scenario.readings import installed
from chargerplace.scenario.units import Units
from tests.helpers import make

PLANNED = make([(0, 0), (90, 0)], [(5, 0)], units=Units("m", "mW")).replace(
    devices=Devices.at([(5, 0), (0, 9), (9, 9)], ids=["Room 1", "7", "s3"])
)
FLOOR = installed(PLANNED, np.array([4, 0]))


@pytest.mark.parametrize(
    "text",
    [
        "id,power\nRoom 1,0.1\n7,0.001\ns3,\n",
        "Room 1\t100 uW\n7\t1 uW\n",
        "Room 1,0.1\n7,0.001\n",
        "Room 1\t0.1\n7\t0.001\n",
        "Room 1 0.1 mW\n7 1 uW\n",
        "Room\u00a01;0,1\n7;0,0010\n",
        "Survey\nmeasured (µW),tag\n100,Room 1\n1,7\n",
        "id,reading_no,measured_at,rssi (dBm),power\nRoom 1,1,noon,-40,0.1\n7,2,noon,-50,0.001\n",
        "Device,x,y,RSSI [dBm],remark\n7,0,9,-30,weak\nRoom 1,5,0,-10,\n",
    ],
)
def test_any_form_gives_the_same_readings(text):
    assert with_pasted_readings(FLOOR, text)[0].devices.measured == pytest.approx([0.1, 0.001, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,power\ns3,1\ns9,1\n", "Line 3: there is no device 's9'"),
        ("id,power\ns3,1\ns3,2\n", "Line 3: 's3' has a reading"),
        ("id,power\ns3,-12\n", "dBm"),
        ("id,power\ns3,#N/A\n", "#N/A"),
        ("id,power (V)\ns3,2\n", "'V' is no known unit"),
        ("distance,power\n7,1\n", "go by distance"),
        ("id,power\n", "holds no readings"),
    ],
)
def test_doubtful_readings_are_refused(text, message):
    with pytest.raises(ScenarioError, match=message):
        with_pasted_readings(FLOOR, text)


def test_one_typed_reading():
    assert [typed_reading(FLOOR, text) for text in ("0.1", "100 µW", "-10 dBm", "0")] == [0.1, 0.1, 0.1, 0]
    with pytest.raises(ScenarioError, match="must be a number"):
        typed_reading(FLOOR, "weak")


def test_plan_install_read_and_mend_on_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save(PLANNED, "floor.json")
    (tmp_path / "seen.csv").write_text("id,power\ns3,15\n")
    command = ["import", "--add-to", "floor.json", "--readings", "seen.csv", "--power-unit", "uW", "-o", "floor.json"]
    assert main(["cover", "floor.json", "-o", "floor.json"]) == 0
    assert main(command) == 2
    assert "--installed" in capsys.readouterr().err
    assert main([*command, "--installed"]) == 0
    floor = load("floor.json")
    assert (floor.devices.measured[2], floor.sites.installed.tolist()) == (0.015, [True, False])
    assert (cover(floor).cost, cover(floor).working) == (1, 3)
