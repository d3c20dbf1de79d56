import json
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from thrustarc.errors import Infeasible, InputError, SolveError
from thrustarc.parallel import SweepOptions, run_cases


@pytest.fixture
def store(tmp_path):
    return tmp_path / "results" / "cases.jsonl"


def sweep(store, cases, task):
    options = SweepOptions(workers=1, store=store)
    return run_cases(task, [cases], fingerprint="toy", options=options)[0]


def solved_anew(store, cases):
    calls = []
    sweep(store, cases, lambda case, warm: (calls.append(case), None))
    return calls


def test_a_store_is_a_header_and_a_line_a_case(store):
    [outcome] = sweep(store, [(1, 2)], lambda *_: (3, None))
    assert [json.loads(line) for line in store.read_text().splitlines()] == [
        {"format": "thrustarc-sweep", "version": 1, "fingerprint": "toy"},
        {"case": [1, 2], "status": "solved", "value": 3, "message": "", "seconds": outcome.seconds},
    ]


def test_stored_outcomes_are_the_fresh_ones(store):
    fresh = sweep(store, [0], lambda *_: ({"mass": (math.nan, math.inf, 0.1 + 0.2)}, None))
    assert repr(sweep(store, [0], None)) == repr(fresh)


def test_a_grown_grid_reuses_equal_cases(store):
    solved_anew(store, [(1, 0.5), {"a": 1, "b": 2}, 2**60])
    grown = [7, np.array([1.0, 0.5]), {"b": 2.0, "a": np.int64(1)}, 2**60, 2**60 + 1]
    assert solved_anew(store, grown) == [7, 2**60 + 1]


def test_only_unsolved_cases_are_tried_again(store):
    def task(case, warm):
        raise [Infeasible, InputError, SolveError][case]("no")

    sweep(store, [0, 1, 2], task)
    assert solved_anew(store, [0, 1, 2]) == [2]
    assert solved_anew(store, [0, 1, 2]) == []


def test_a_store_cut_at_any_byte_keeps_its_whole_lines(store):
    solved_anew(store, [0, 1])
    content = store.read_bytes()
    for size in range(len(content)):
        store.write_bytes(content[:size])
        whole_cases = max(content[:size].count(b"}") - 1, 0)
        assert solved_anew(store, [0, 1]) == [0, 1][whole_cases:]
        assert solved_anew(store, [0, 1]) == []


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"format": "thrustarc-sweep", "version": 1, "fingerprint": "x"}\n{', "different"),
        (b'{"format": "thrustarc-sweep", "version": 2, "fingerprint": "toy"}\n', "Upgrade"),
        (b'{"mass": 1}', "not a sweep's store"),
        (b"[1, 2]\n", "not a sweep's store"),
        (b"\x89PNG\xff\x00", "not a sweep's store"),
    ],
)
def test_a_foreign_file_is_refused_and_left_untouched(tmp_path, content, message):
    path = tmp_path / "precious"
    path.write_bytes(content)
    with pytest.raises(InputError, match=message):
        solved_anew(path, [0])
    assert path.read_bytes() == content


def test_a_folder_is_refused(tmp_path):
    with pytest.raises(InputError, match="Name a writable file"):
        solved_anew(tmp_path, [0])


def test_runs_that_share_a_store_keep_each_others_cases(store):
    def run(first):
        sweep(store, range(first, 600, 3), lambda *_: ("x" * 10_000, None))

    with ThreadPoolExecutor(3) as threads:
        list(threads.map(run, range(3)))
    assert solved_anew(store, range(600)) == []
