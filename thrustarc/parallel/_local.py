"""Sharing chains among processes on this machine."""

import multiprocessing
import os
import threading
from collections.abc import Iterator
from queue import Empty, SimpleQueue

from thrustarc._shared.deadline import check_deadline
from thrustarc.parallel._chain import Chain, Report, inside_case
from thrustarc.parallel._guard import solve_guarded
from thrustarc.parallel._pool import TICK
from thrustarc.parallel._worker import Job


def usable_cores() -> int:
    """The number of cores that this process may use, or one if it is itself a parallel worker."""
    if inside_case.get() or multiprocessing.parent_process():
        return 1
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def solve_locally(job: Job, chains: list[Chain], workers: int) -> Iterator[Report]:
    """Report every case as it ends. Closing the iterator kills the workers still busy."""
    waiting = iter(chains)
    inbox: SimpleQueue[Report | Exception | None] = SimpleQueue()
    stop = threading.Event()

    def keep_one_worker_busy() -> None:
        try:
            for chain in waiting:
                for report in solve_guarded(job, chain, stop.is_set):
                    inbox.put(report)
        except Exception as error:
            inbox.put(error)
        else:
            inbox.put(None)

    busy = min(workers, len(chains))
    threads = [threading.Thread(target=keep_one_worker_busy, daemon=True) for _ in range(busy)]
    try:
        for thread in threads:
            thread.start()
        while busy:
            check_deadline()
            try:
                message = inbox.get(timeout=TICK)
            except Empty:
                continue
            if isinstance(message, Exception):
                raise message
            if message is None:
                busy -= 1
            else:
                yield message
    finally:
        stop.set()
        for thread in filter(threading.Thread.is_alive, threads):
            thread.join()
