"""What a sweep promises wherever it runs."""

import math
import os
import threading
import time

import numpy as np
import pytest

from tests.parallel.toys import gone, note, notes, running_sum, spin, sweep, values, wait_until
from thrustarc._shared.deadline import time_limit
from thrustarc.errors import Infeasible, InputError, OutOfTime, SolveError


def test_each_case_starts_from_the_one_before_it_in_its_chain(anywhere):
    outcomes = sweep(running_sum, [[1, 2, 3], [], [10, 20], [1]], **anywhere)
    assert values(outcomes) == [[1, 3, 6], [], [10, 30], [1]]


def test_many_short_chains_keep_their_order(anywhere):
    outcomes = sweep(running_sum, [[n, 1] for n in range(300)], **anywhere)
    assert values(outcomes) == [[n, n + 1] for n in range(300)]


def test_failures_are_told_apart_and_keep_the_last_warm_start(anywhere):
    errors = [Infeasible("far"), InputError("odd"), SolveError("lost"), KeyError(7), SystemExit(3)]

    def task(case, warm):
        if case < 0:
            raise errors[case]
        return running_sum(case, warm)

    [outcomes] = sweep(task, [[1, -5, -4, -3, -2, -1, 2]], **anywhere)
    assert [(o.status, o.value, o.message) for o in outcomes] == [
        ("solved", 1, ""),
        ("infeasible", None, "far"),
        ("invalid", None, "odd"),
        ("unsolved", None, "lost"),
        ("unsolved", None, "KeyError: 7"),
        ("unsolved", None, "SystemExit: 3"),
        ("solved", 3, ""),
    ]


def test_values_come_back_as_json_with_nan_and_infinity(anywhere):
    def task(case, warm):
        print("chatter does not disturb the results")
        return [(math.nan, -math.inf, np.arange(2)), object()][case], threading.Lock()

    [[good, bad]] = sweep(task, [[0, 1]], **anywhere)
    assert repr(good.value) == "[nan, -inf, [0, 1]]"
    assert (bad.status, bad.message) == ("unsolved", "TypeError: object cannot be written as JSON")


def test_a_case_over_its_budget_is_unsolved(anywhere):
    [[outcome]] = sweep(spin, [[0]], budget=0.02, **anywhere)
    assert outcome.status == "unsolved"
    assert "0.02 s" in outcome.message


def test_a_worker_that_ignores_the_budget_is_killed_and_costs_no_other_case(elsewhere, tmp_path):
    def task(case, warm):
        if case == 0:
            note(tmp_path / "hung", os.getpid())
            time.sleep(1000)
        return running_sum(case, warm)

    outcomes = sweep(task, [[1, 0, 2], [4, 5]], budget=0.01, **elsewhere)
    assert values(outcomes) == [[1, None, 2], [4, 9]]
    assert outcomes[0][1].status == "unsolved"
    assert "killed after 1.01 s" in outcomes[0][1].message
    [hung] = notes(tmp_path / "hung")
    assert gone(hung)


def test_a_limit_around_the_sweep_ends_it(anywhere):
    with pytest.raises(OutOfTime, match=r"0\.02 s"), time_limit(0.02):
        sweep(spin, [[0], [1]], **anywhere)


def test_a_case_is_stored_before_the_next_of_its_chain_ends(anywhere, tmp_path):
    store = tmp_path / "cases.jsonl"

    def task(case, warm):
        wait_until(lambda: len(notes(store)) == 1 + case)
        return case, None

    assert values(sweep(task, [[0, 1, 2]], store=store, **anywhere)) == [[0, 1, 2]]


@pytest.mark.parametrize("chains", [2, 20])
def test_two_workers_work_at_once_and_each_unpickles_the_task_once(elsewhere, chains, tmp_path):
    log = tmp_path / "loads"

    class Task:
        def __init__(self):
            self.ballast = bytes(2_000_000)

        def __setstate__(self, state):
            note(log, os.getpid())

        def __call__(self, case, warm):
            wait_until(lambda: len(notes(log)) >= 2)
            return str(os.getpid()), None

    outcomes = sweep(Task(), [[n] for n in range(chains)], **elsewhere)
    assert sorted(notes(log)) == sorted({value for [value] in values(outcomes)})


def test_a_crashing_case_is_tried_twice_and_costs_no_other(elsewhere, tmp_path):
    def task(case, warm):
        note(tmp_path / "calls", case)
        return os._exit(7) if case == 0 else running_sum(case, warm)

    outcomes = sweep(task, [[1, 0, 2, 3], [4, 5]], **elsewhere)
    assert values(outcomes) == [[1, None, 2, 5], [4, 9]]
    assert outcomes[0][1].message == "its worker died with exit status 7"
    assert sorted(notes(tmp_path / "calls")) == list("0012345")


def test_a_task_that_workers_cannot_load_is_refused(elsewhere):
    class Task:
        def __reduce__(self):
            return __import__, ("a_module_of_the_caller",)

    with pytest.raises(InputError, match=r"cannot load the task .*a_module_of_the_caller"):
        sweep(Task(), [[0]], **elsewhere)


def test_a_task_that_does_not_pickle_is_refused():
    lock = threading.Lock()
    with pytest.raises(InputError, match="workers=1"):
        sweep(lambda case, warm: (lock.locked(), None), [[0]], workers=2)


def test_a_task_that_kills_workers_as_it_loads_ends_the_sweep():
    class Task:
        def __reduce__(self):
            return os._exit, (5,)

    with pytest.raises(SolveError, match="status 5 before it had loaded"):
        sweep(Task(), [[0, 1]], workers=2)
