"""The public entry points, called as a program would."""

import numpy as np
import pytest

from chargerplace import Scenario, ScenarioError, plot, save, solve

ARRAYS = {"sites": [(0, 0)], "devices": [(10, 0), (20, 0)], "demand": 0.02, "budget": 100}


def test_numpy_values_are_accepted_and_the_arrays_are_copied():
    devices = np.array(ARRAYS["devices"], dtype=float)
    scenario = Scenario.from_arrays(**ARRAYS | {"devices": devices, "site_ids": np.array([7]), "budget": np.int64(100)})
    devices += 1000
    plan = solve(scenario, fixed_levels=np.True_)
    assert (plan.levels, plan.to_dict()["fixed_levels"]) == ({"7": 1}, True)
    with pytest.raises(ValueError, match="read-only"):
        plan.received[0] = 1


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"demand": [1, [2, 3]]}, "demand must be one number, or one for each of the 2 devices"),
        ({"devices": [1, 2, 3]}, "device positions must be a list of"),
        ({"devices": [(0, 0), (0, np.nan)]}, "Device 's2': y must be a finite number"),
        ({"device_ids": ["a"]}, "1 device ids for 2 positions"),
        ({"device_ids": "ab"}, "ids must be a list"),
        ({"levels": 5}, "Site 'c1': level 5 is above"),
    ],
)
def test_bad_arrays_are_named(change, message):
    with pytest.raises(ScenarioError, match=message):
        Scenario.from_arrays(**ARRAYS | change)


def test_an_object_of_the_wrong_class_is_a_type_error(tmp_path):
    scenario = Scenario.from_arrays(**ARRAYS)
    calls = (
        lambda: solve("floor.json"),
        lambda: save(solve(scenario), tmp_path / "s.json"),
        lambda: plot(scenario),
        lambda: scenario.replace(devices=[(0, 0)]),
    )
    for call in calls:
        with pytest.raises(TypeError, match="must be a"):
            call()
