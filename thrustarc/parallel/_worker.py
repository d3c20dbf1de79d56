"""The program that a worker process runs, and the orders it takes on its standard input."""

import os
import pickle
import signal
import sys
import threading
from dataclasses import dataclass, field
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import IO, Any
from uuid import uuid4

from thrustarc.errors import InputError
from thrustarc.parallel._chain import Task, solve_chain
from thrustarc.parallel._shipping import packed, unpacked

IDLE = 300.0
"""A worker that has had no order for this long (s) exits, to free its memory."""


@dataclass(frozen=True)
class Job:
    """What a worker is sent once in each sweep: the pickled task and each case's time budget."""

    task: bytes = field(repr=False)
    budget: float | None
    name: str = field(default_factory=lambda: uuid4().hex)


def pack(task: Task, budget: float | None) -> Job:
    """Pickle a task for the workers, or explain why that cannot be done."""
    try:
        return Job(packed(task), budget)
    except Exception as error:
        raise InputError(
            f"the task cannot be sent to other processes ({error}). "
            "Build that object inside the task, or pass workers=1."
        ) from error


def send(pipe: IO[bytes], message: Any) -> None:
    """Write one message, which `pickle.load` reads."""
    pipe.write(pickle.dumps(message))
    pipe.flush()


def serve() -> None:
    """Answer a job with "" or the reason it cannot be loaded, and a chain with its reports."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    orders: SimpleQueue[Any] = SimpleQueue()
    incoming, outgoing = _take_over_pipes()
    threading.Thread(target=_listen, args=(incoming, orders), daemon=True).start()
    try:
        while True:
            match orders.get(timeout=IDLE):
                case (Job() as job, directory, path, environment):
                    try:
                        _move_to(directory, path, environment)
                        task = unpacked(job.task)
                    except Exception as error:
                        send(outgoing, f"{type(error).__name__}: {error}")
                    else:
                        send(outgoing, "")
                case chain:
                    for report in solve_chain(task, pickle.loads(chain), job.budget):
                        send(outgoing, report)
    except (Empty, BrokenPipeError):
        os._exit(0)


def _take_over_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Reserve the pipes for messages. The task reads nothing, and what it prints goes to stderr."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def _listen(pipe: IO[bytes], orders: SimpleQueue[Any]) -> None:
    """Queue the orders. The pipe closes however the caller dies, so no worker is orphaned."""
    try:
        while True:
            orders.put(pickle.load(pipe))
    finally:
        os._exit(0)


def _move_to(directory: Path, path: list[str], environment: dict[str, str]) -> None:
    """Take on the caller's directory, import path and environment, which may have changed."""
    os.chdir(directory)
    sys.path[:] = path
    os.environ.clear()
    os.environ.update(environment)
