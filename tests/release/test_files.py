"""What a release wrote still opens, whole."""

import json
import shutil
import sys

import numpy as np
import pytest

from tests.release import cases
from thrustarc import InputError, load, save, sensitivities


def assert_observed(solution, released):
    now = cases.observed(solution)
    assert (now["method"], now["events"]) == (released["method"], released["events"])
    for name, values in released["numbers"].items():
        np.testing.assert_allclose(now["numbers"][name], values, 1e-9, 1e-9, err_msg=name)


def test_a_saved_solution_opens_whole_and_can_be_saved_again(recorded_solutions, tmp_path):
    folder, name, released = recorded_solutions
    assert_observed(loaded := load(folder / f"{name}.json.gz"), released)
    save(loaded, tmp_path / "again.json")
    assert_observed(load(tmp_path / "again.json"), released)
    if "sensitivities" in released:
        slopes = sensitivities(loaded)
        for label, slope in released["sensitivities"].items():
            assert slopes[label] == pytest.approx(slope, rel=1e-6, abs=1e-12), label
        again = loaded.mission.solve(warm_start=loaded)
        assert again.final_mass == pytest.approx(loaded.final_mass, abs=1e-3)


def stored_cases(store):
    return [json.loads(line) for line in store.read_text().splitlines()[1:]]


def test_a_half_finished_store_resumes(recorded_sweeps, tmp_path):
    folder, name, numbers = recorded_sweeps
    store = shutil.copy(folder / f"{name}.jsonl", tmp_path / "store")
    before = store.read_bytes()
    if "power" in name and sys.version_info[:2] != (3, 11):
        pytest.skip("the store knows a user's function by Python 3.11's bytecode")
    if name == "map_hidden_power":
        with pytest.raises(InputError, match=r"cannot be shown to belong .* change in Settings"):
            cases.SWEEPS[name](store=store, workers=1)
        assert store.read_bytes() == before
        return
    found = cases.SWEEPS[name](store=store, workers=1)
    np.testing.assert_allclose(np.ravel(found), numbers, rtol=1e-4)
    assert store.read_bytes().startswith(before)
    solved = [json.dumps(each["case"]) for each in stored_cases(store)]
    assert len(set(solved)) == len(solved) > before.count(b"\n") - 1
