"""What a sweep promises wherever it runs, then what local processes and Dask each add."""

import json
import math
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from dataclasses import fields
from pathlib import Path

import cloudpickle
import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster

from thrustarc._shared.deadline import check_deadline, time_limit
from thrustarc.analysis._sweep import (
    MAX_CASES,
    SweepKeywords,
    SweepOptions,
    cluster,
    guard,
    inline,
    progress,
    run,
    run_cases,
)
from thrustarc.errors import Infeasible, InputError, OutOfTime, SolveError

# Workers cannot import a test module, just as they cannot import a notebook.
cloudpickle.register_pickle_by_value(sys.modules[__name__])

posix = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


def sweep(task, chains, **options):
    return run_cases(task, chains, fingerprint="toy", options=SweepOptions(**options))


def values(outcomes):
    return [[outcome.value for outcome in chain] for chain in outcomes]


def running_sum(case, warm):
    total = case + (warm or 0)
    return total, total


def pid(case, warm):
    return os.getpid(), None


def spin(case, warm):
    while True:
        check_deadline()
        time.sleep(0.002)


def wait_until(condition):
    with time_limit(60):
        while not condition():
            check_deadline()
            time.sleep(0.01)


def note(path, text):
    with path.open("a") as file:
        file.write(f"{text}\n")


def notes(path):
    return path.read_text().splitlines() if path.exists() else []


def gone(process_id):
    try:
        return psutil.Process(int(process_id)).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def loopback_cluster(**settings):
    return LocalCluster(
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        threads_per_worker=1,
        silence_logs=50,
        **settings,
    )


@pytest.fixture(scope="module")
def client():
    with loopback_cluster(n_workers=2) as dask, Client(dask, set_as_default=False) as client:
        yield client


@pytest.fixture(params=["here", "processes", "dask"])
def anywhere(request):
    if request.param == "dask":
        return {"client": request.getfixturevalue("client")}
    return {"workers": 1 if request.param == "here" else 2}


@pytest.fixture(params=["processes", "dask"])
def elsewhere(request):
    if request.param == "dask":
        return {"client": request.getfixturevalue("client")}
    return {"workers": 2}


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1}, raising=False)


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


def test_a_worker_that_ignores_the_budget_is_killed(monkeypatch, tmp_path):
    monkeypatch.setattr(guard, "GRACE", 1.0)

    def task(case, warm):
        if case == 0:
            note(tmp_path / "hung", os.getpid())
            time.sleep(1000)
        return running_sum(case, warm)

    [outcomes] = sweep(task, [[1, 0, 2]], workers=2, budget=0.01)
    assert [outcome.status for outcome in outcomes] == ["solved", "unsolved", "solved"]
    assert "killed" in outcomes[1].message
    [hung] = notes(tmp_path / "hung")
    assert gone(hung)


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
from thrustarc.analysis._sweep import SweepOptions, run_cases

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


def test_a_scheduler_address_stands_for_a_client(client):
    assert values(sweep(running_sum, [[1, 2]], client=client.scheduler.address)) == [[1, 3]]


def test_an_abandoned_sweep_frees_the_cluster(client, tmp_path):
    def task(case, warm):
        note(tmp_path / "busy", os.getpid())
        time.sleep(1000)

    def interrupt_once_busy():
        if notes(tmp_path / "busy"):
            raise KeyboardInterrupt

    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(cluster, "check_deadline", interrupt_once_busy)
        sweep(task, [[0]], client=client)
    wait_until(lambda: gone(notes(tmp_path / "busy")[0]))
    assert not any(client.processing().values())


@posix
def test_a_killed_dask_worker_loses_no_case(client, tmp_path):
    store, killed = tmp_path / "cases.jsonl", tmp_path / "killed"

    def task(case, warm):
        if case == 3 and not killed.exists():
            wait_until(lambda: {1, 2} <= {json.loads(line).get("case") for line in notes(store)})
            killed.touch()
            os.kill(os.getppid(), signal.SIGKILL)
            time.sleep(1000)
        return running_sum(case, warm)

    outcomes = sweep(task, [[1, 2, 3, 4], [10]], client=client, store=store)
    assert values(outcomes) == [[1, 3, 3, 7], [10]]
    assert len(notes(store)) == 1 + 5
    client.wait_for_workers(2)


def test_a_cluster_that_closes_ends_the_sweep():
    with loopback_cluster(n_workers=0) as dask, Client(dask, set_as_default=False) as client:

        def close_once_submitted():
            wait_until(lambda: len(dask.scheduler.tasks) == 2)
            client.close()

        closer = threading.Thread(target=close_once_submitted)
        closer.start()
        with pytest.raises(SolveError, match="closed"):
            sweep(pid, [[0]], client=client)
        closer.join()
        with pytest.raises(InputError, match="closed"):
            sweep(pid, [[0]], client=client)


def test_a_scheduler_that_does_not_answer_is_refused(monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_TIMEOUT", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            sweep(pid, [[0]], client=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


def test_missing_dask_names_the_extra(client, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"thrustarc\[dask\]"):
        sweep(pid, [[0]], client=client.scheduler.address)


@pytest.mark.parametrize(
    ("wanted", "terminal", "delay", "drawn"),
    [
        (True, False, 1000, True),
        (False, True, 0, False),
        (None, False, 0, False),
        (None, True, 0, True),
        (None, True, 1000, False),
    ],
)
def test_the_bar_is_drawn_if_asked_for_or_if_lasting_work_is_watched(
    wanted, terminal, delay, drawn, capsys, monkeypatch
):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setattr(progress, "DELAY", delay)
    sweep(pid, [[0, 1]], workers=1, progress=wanted)
    out, err = capsys.readouterr()
    assert (out, "2/2" in err) == ("", drawn)


@pytest.mark.parametrize(
    "options",
    [
        *({"workers": bad} for bad in (0, -1, 1.5, True, "2")),
        *({"budget": bad} for bad in (0, -1, math.nan, "60")),
        *({"client": bad} for bad in ("", 8786)),
        {"workers": 2, "client": "tcp://scheduler"},
        {"store": 3},
        {"progress": "yes"},
    ],
    ids=str,
)
def test_a_senseless_option_is_refused_by_name(options):
    with pytest.raises(InputError, match=f"^{next(iter(options))}="):
        SweepOptions(**options)


def test_the_keywords_are_the_options():
    assert list(SweepKeywords.__annotations__) == [field.name for field in fields(SweepOptions)]


@pytest.mark.parametrize("chains", [[range(MAX_CASES + 1)], range(10**15)])
def test_too_many_cases_are_refused_before_any_is_built(chains):
    with pytest.raises(InputError, match="limit of 1,000,000"):
        sweep(pid, chains)


def test_a_case_that_is_not_json_is_refused():
    with pytest.raises(InputError, match="set cannot be written"):
        sweep(pid, [[{1}]])


def test_importing_loads_no_library_of_parallel_work():
    code = "import sys, thrustarc.analysis._sweep; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"cloudpickle", "distributed", "loky", "tqdm"} & set(modules)
