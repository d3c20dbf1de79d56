"""What local processes add to a sweep."""

import math
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import psutil
import pytest

from tests.parallel.toys import (
    gone,
    notes,
    pid,
    posix,
    running_sum,
    sweep,
    values,
    wait_until,
)
from thrustarc._shared.deadline import check_deadline
from thrustarc.errors import SolveError
from thrustarc.parallel import _inline as inline
from thrustarc.parallel import _run as run


def test_a_reused_worker_follows_the_caller(monkeypatch, tmp_path):
    [[first]] = values(sweep(pid, [[0]], workers=2))
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLOUR", "red")

    def task(case, warm):
        return [os.getpid(), str(Path.cwd()), os.environ["COLOUR"]], None

    assert values(sweep(task, [[0]], workers=2)) == [[[first, str(Path.cwd()), "red"]]]


def test_linear_algebra_starts_no_threads_in_a_worker():
    def task(case, warm):
        import casadi as ca

        x = ca.MX.sym("x")
        quiet = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes"}}
        ca.nlpsol("toy", "ipopt", {"x": x, "f": x**2}, quiet)(x0=1)
        np.ones((300, 300)) @ np.ones((300, 300))
        return psutil.Process().num_threads() - threading.active_count(), None

    assert values(sweep(task, [[0]], workers=2)) == [[0]]


def test_brief_work_starts_no_process(two_cores, monkeypatch):
    monkeypatch.setattr(inline, "BRIEF", 1000)
    assert values(sweep(pid, [[0, 1], [2]])) == [[os.getpid()] * 2, [os.getpid()]]


@pytest.mark.parametrize("pause", [0.005, 0.11], ids=["many cases", "slow cases"])
def test_lasting_work_moves_to_processes_with_the_same_results(two_cores, monkeypatch, pause):
    monkeypatch.setattr(inline, "BRIEF", 0.1)
    length = math.ceil(0.2 / pause)

    def task(case, warm):
        time.sleep(pause)
        check_deadline()
        total, warm = running_sum(case, warm)
        return [total, os.getpid()], warm

    for chain in values(sweep(task, [[1] * length] * 2)):
        assert [total for total, _ in chain] == list(range(1, length + 1))
        assert chain[-1][1] != os.getpid()


def test_a_sweep_inside_a_case_takes_one_core():
    assert values(sweep(lambda *_: (run.usable_cores(), None), [[0]], workers=2)) == [[1]]


def test_ctrl_c_ends_the_sweep_even_if_the_task_swallows_it():
    def task(case, warm):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise SolveError("the solver stopped") from None

    with pytest.raises(KeyboardInterrupt):
        sweep(task, [[0, 1]], workers=1)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


UNGUARDED_SCRIPT = """
import os, signal, time
from thrustarc.parallel import SweepOptions, run_cases

def task(case, warm):
    if case % 10 == 2:
        with open("busy", "a") as file:
            print(os.getpid(), file=file)
        time.sleep(1000)
    return case, None

signal.signal(signal.SIGINT, signal.default_int_handler)
options = SweepOptions(workers=2, store="cases.jsonl")
run_cases(task, [[0, 1, 2, 3], [10, 11, 12]], fingerprint="toy", options=options)
"""


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_a_stopped_script_leaves_no_orphans_and_resumes(name, tmp_path):
    store = tmp_path / "cases.jsonl"
    (tmp_path / "script.py").write_text(UNGUARDED_SCRIPT)
    script = subprocess.Popen([sys.executable, "script.py"], cwd=tmp_path)
    try:
        wait_until(lambda: len(notes(tmp_path / "busy")) == 2 and len(notes(store)) == 5)
        script.send_signal(signal.Signals[name])
        assert script.wait(60) == -signal.Signals[name]
    finally:
        script.kill()
    wait_until(lambda: all(map(gone, notes(tmp_path / "busy"))))
    outcomes = sweep(lambda *_: ("new", 0), [[0, 1, 2, 3], [10, 11, 12]], store=store, workers=1)
    assert values(outcomes) == [[0, 1, "new", "new"], [10, 11, "new"]]
