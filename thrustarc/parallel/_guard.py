"""Solving a chain in a worker process, so that a crash or a hang costs only the case at fault."""

import math
from collections.abc import Callable, Iterator

from thrustarc.errors import InputError, SolveError
from thrustarc.parallel._chain import Chain, Outcome, Report
from thrustarc.parallel._pool import Died, Hung, Worker, borrow
from thrustarc.parallel._worker import Job

GRACE = 1.0
"""A case has these seconds beyond its budget to stop by itself. Then its worker is killed."""

STARTUP = 120.0
"""The further seconds that a worker is given to start Python and load the task."""


def solve_guarded(job: Job, chain: Chain, stop: Callable[[], bool]) -> Iterator[Report]:
    """Report every case of the chain, replacing workers as needed, until `stop()` holds."""
    import cloudpickle

    patience = math.inf if job.budget is None else job.budget + GRACE
    done, suspect = 0, None
    while done < len(chain):
        try:
            with borrow(job) as worker:
                if worker.job != job.name:
                    _load(worker, job, patience + STARTUP, stop)
                worker.send(cloudpickle.dumps(chain[done:]))
                while done < len(chain):
                    yield worker.receive(patience, stop)
                    done += 1
        except (Died, Hung) as loss:
            # A first death may be no fault of the case: the system may have wanted the memory.
            if isinstance(loss, Died) and suspect != done:
                suspect = done
                continue
            if worker.job != job.name:
                raise SolveError(
                    f"a worker {loss} before it had loaded the task. Try workers=1."
                ) from None
            number, _ = chain[done]
            yield number, Outcome("unsolved", message=f"its worker {loss}")
            done += 1


def _load(worker: Worker, job: Job, patience: float, stop: Callable[[], bool]) -> None:
    worker.send_job(job)
    if failure := worker.receive(patience, stop):
        raise InputError(
            f"a worker cannot load the task ({failure}). "
            "Install what it needs where the workers run, or pass workers=1."
        )
    worker.job = job.name
