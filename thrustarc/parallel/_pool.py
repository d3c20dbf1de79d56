"""Starting worker processes, exchanging messages with them, reusing them and killing them.

They are plain subprocesses because `multiprocessing` imports the user's script again, its pools
cannot lose one worker and keep the rest, and it may not be used inside a Dask worker.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any, cast

from thrustarc.parallel._worker import Job, send

TICK = 0.1
"""While waiting, the clock and any request to stop are checked at this interval (s)."""
_EXIT_WAIT = 1
"""Seconds that a worker which has closed its pipe is given to set its own exit status."""

# Numerical libraries read these as they load, so they must be set before Python starts.
_ONE_THREAD = {
    "BLIS_NUM_THREADS": "1",
    "MKL_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
}


class Died(Exception):
    """The worker's process ended."""


class Hung(Exception):
    """The worker did not answer in time."""


class Stopped(Exception):
    """The answer is no longer wanted."""


class Worker:
    """One process. `job` names the job that it has loaded."""

    def __init__(self) -> None:
        self.job: str | None = None
        self.process = subprocess.Popen(
            [sys.executable, "-Puc", f"from {Job.__module__} import serve; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            # Ctrl-C then reaches only the owner, which kills the worker with no stray traceback.
            start_new_session=True,
        )
        self._orders = cast(IO[bytes], self.process.stdin)
        self._replies: SimpleQueue[Any] = SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def send(self, order: Any) -> None:
        """Send an order. If the process has died, `receive` says so."""
        with suppress(OSError):
            send(self._orders, order)

    def send_job(self, job: Job) -> None:
        """Send a job, with the directory, import path and environment in which to load it."""
        self.job = None
        self.send((job, Path.cwd(), sys.path, os.environ | _ONE_THREAD))

    def receive(self, patience: float, stop: Callable[[], bool]) -> Any:
        """The next reply, unless the process dies, `patience` seconds pass or `stop()` holds."""
        start = time.monotonic()
        while not stop():
            try:
                reply = self._replies.get(timeout=TICK)
            except Empty:
                if time.monotonic() - start > patience:
                    raise Hung(f"was killed after {patience:g} s without an answer") from None
                continue
            if reply is None:
                self.kill()
                raise Died(f"died with exit status {self.process.returncode}")
            return reply
        raise Stopped

    def kill(self) -> None:
        """End the process, whatever it is doing."""
        self.process.kill()
        self.process.wait()
        with suppress(OSError):
            self._orders.close()

    def _listen(self) -> None:
        with cast(IO[bytes], self.process.stdout) as pipe, suppress(Exception):
            while True:
                self._replies.put(pickle.load(pipe))
        # Python closes the pipe before it exits, and killing it now would hide its exit status.
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(_EXIT_WAIT)
        self._replies.put(None)


_idle: list[Worker] = []
_idle_lock = threading.Lock()


@contextmanager
def borrow(job: Job) -> Iterator[Worker]:
    """An idle worker or a new one. It is kept if the block ends well, and killed if not."""
    worker = _take_idle(job) or Worker()
    try:
        yield worker
    except BaseException:
        worker.kill()
        raise
    with _idle_lock:
        _idle.append(worker)


def _take_idle(job: Job) -> Worker | None:
    """A living idle worker, preferably one that has already loaded `job`."""
    with _idle_lock:
        _idle.sort(key=lambda worker: worker.job == job.name)
        while _idle:
            worker = _idle.pop()
            if worker.process.poll() is None:
                return worker
            worker.kill()
    return None


@atexit.register
def _kill_idle() -> None:
    while _idle:
        _idle.pop().kill()
