"""Sharing chains among the workers of a Dask cluster.

Each Dask task hands its chains to a guarded subprocess, as a local sweep does. So a crash or a
hang spares the Dask worker, and its threads never share a task object. Outcomes come back one by
one as scheduler events.
"""

import json
import pickle
import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from typing import Any
from uuid import uuid4

from thrustarc._shared.deadline import check_deadline
from thrustarc.errors import InputError, SolveError
from thrustarc.parallel._chain import Chain, Outcome, Report, to_json, unfinished
from thrustarc.parallel._guard import solve_guarded
from thrustarc.parallel._pool import TICK, Stopped
from thrustarc.parallel._worker import Job

CONNECT_TIMEOUT = 10.0
"""Seconds to wait for a scheduler, short enough that a wrong address is soon reported."""

MIN_BUNDLES = 128
"""A sweep may always use this many Dask tasks.

Each task costs milliseconds, so with more chains than tasks several chains share one.
"""
_BUNDLES_PER_THREAD = 8
"""A large cluster gets this many tasks for each thread, so that Dask can balance the work."""

_CUT_OFF = "the Dask cluster closed or cancelled the sweep. With a store, a new run resumes it."


@dataclass
class _Bundle:
    """The chains of one Dask task, its future, and whether it is known to have started."""

    chains: list[Chain]
    future: Any
    started: bool = False


def solve_on_cluster(job: Job, chains: list[Chain], target: Any) -> Iterator[Report]:
    """Report every case as it ends. Closing the iterator cancels the work still running."""
    with _connect(target) as client:
        sweep = _Sweep(client, job)
        try:
            threads = [name for name, n in client.nthreads().items() for _ in range(n)]
            count = min(len(chains), max(MIN_BUNDLES, _BUNDLES_PER_THREAD * len(threads)))
            # Dask balances its workers only once each thread has two tasks. Until then the tasks
            # would pile up on the worker that holds the job, so they are assigned here.
            dealt = iter(2 * threads)
            for first in range(count):
                sweep.submit(chains[first::count], next(dealt, None))
            yield from sweep.reports()
        finally:
            sweep.close()


def _connect(target: Any) -> AbstractContextManager[Any]:
    """A client for `target`, closed afterwards only if it was opened here."""
    if not isinstance(target, str):
        if target.status != "running" or target.asynchronous:
            raise InputError("the Dask client is closed or asynchronous. Pass an ordinary one.")
        return nullcontext(target)
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("a cluster needs Dask: pip install 'thrustarc[dask]'.") from error
    try:
        return Client(target, timeout=CONNECT_TIMEOUT, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {target!r} ({error}). Check the address, or start one."
        ) from error


class _Sweep:
    """The bundles that one sweep has on the cluster."""

    def __init__(self, client: Any, job: Job) -> None:
        self.client = client
        self.topic = job.name
        self.bundles: dict[str, _Bundle] = {}
        self.reported: set[int] = set()
        self.suspects: set[int] = set()
        self.inbox: SimpleQueue[list[Any]] = SimpleQueue()
        client.subscribe_topic(self.topic, lambda event: self.inbox.put(json.loads(event[1])))
        # Dask advises scattering a large job, but scattered data dies with its worker.
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            self.job = client.submit(bytes, pickle.dumps(job), key=f"job-{job.name}")

    def submit(self, chains: list[Chain], worker: str | None = None) -> None:
        import cloudpickle

        key = f"thrustarc-{uuid4().hex}"
        # As bytes, so that Dask does not search the cases for keys and tasks of its own.
        packed = cloudpickle.dumps(chains)
        preference = {"workers": worker, "allow_other_workers": True} if worker else {}
        future = self.client.submit(_solve_bundle, self.job, packed, key=key, **preference)
        self.bundles[key] = _Bundle(chains, future)
        future.add_done_callback(lambda _: self.inbox.put([key, "ended"]))

    def reports(self) -> Iterator[Report]:
        while self.bundles:
            check_deadline()
            try:
                key, *news = self.inbox.get(timeout=TICK)
            except Empty:
                if self.client.status != "running":
                    raise SolveError(_CUT_OFF) from None
                continue
            if key not in self.bundles:
                continue
            match news:
                case [number, fields]:
                    self.reported.add(number)
                    yield number, Outcome(**fields)
                case ["started"] if not self.bundles[key].started:
                    self.bundles[key].started = True
                case _:
                    # A second start means that the worker died and Dask is repeating everything.
                    yield from self._retire(self.bundles.pop(key))

    def close(self) -> None:
        for future in (self.job, *(bundle.future for bundle in self.bundles.values())):
            future.release()
        if self.client.status == "running":
            self.client.unsubscribe_topic(self.topic)

    def _retire(self, bundle: _Bundle) -> Iterator[Report]:
        """Drop a bundle, and submit afresh whatever a dead worker left of it."""
        from distributed import KilledWorker

        if bundle.future.status == "cancelled":
            raise SolveError(_CUT_OFF)
        if bundle.future.status == "error":
            with suppress(KilledWorker):
                bundle.future.result()
        bundle.future.release()
        if left := unfinished(bundle.chains, self.reported):
            number, _ = left[0][0]
            if number in self.suspects:
                self.reported.add(number)
                yield number, Outcome("unsolved", message="its Dask worker died twice")
            self.suspects.add(number)
        if left := unfinished(left, self.reported):
            self.submit(left)


def _solve_bundle(packed_job: bytes, packed_chains: bytes) -> None:
    """Solve a bundle on a Dask worker, and send each outcome back as a scheduler event."""
    from distributed import get_worker

    job, worker = pickle.loads(packed_job), get_worker()
    key = worker.get_current_task()
    state = worker.state.tasks[key]
    worker.log_event(job.name, to_json([key, "started"]))
    # Dask cannot interrupt a running task; it only marks it as cancelled.
    with suppress(Stopped):
        for chain in pickle.loads(packed_chains):
            for number, outcome in solve_guarded(job, chain, lambda: state.state == "cancelled"):
                worker.log_event(job.name, to_json([key, number, vars(outcome)]))
