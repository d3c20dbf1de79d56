"""What Dask adds to a sweep."""

import json
import os
import signal
import socket
import sys
import threading
import time

import pytest
from distributed import Client

from tests.parallel.toys import (
    gone,
    loopback_cluster,
    note,
    notes,
    pid,
    posix,
    running_sum,
    sweep,
    values,
    wait_until,
)
from thrustarc.errors import InputError, SolveError
from thrustarc.parallel import _cluster as cluster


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
