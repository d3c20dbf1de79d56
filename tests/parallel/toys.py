"""Toy tasks, and ways to watch what a sweep does with them."""

import os
import time

import psutil
import pytest
from distributed import LocalCluster

from thrustarc._shared.deadline import check_deadline, time_limit
from thrustarc.parallel import (
    SweepOptions,
    run_cases,
)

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
