"""Solving a chain of neighbouring cases in order, each warm-started from the last success."""

import json
import time
from collections.abc import Callable, Container, Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Literal

from thrustarc._shared.deadline import time_limit
from thrustarc._shared.messages import collected_warnings
from thrustarc.errors import Infeasible, InputError, SolveError

Status = Literal["solved", "infeasible", "invalid", "unsolved"]

Task = Callable[[Any, Any], tuple[Any, Any]]
"""`task(case, warm)` returns a value that JSON can hold, and a warm start for the next case."""


@dataclass(frozen=True)
class Outcome:
    """What became of one case. `seconds` is CPU time.

    If it was solved it has a `value`, and its `message` holds any warnings, one to a line.
    Otherwise the message says why not.
    """

    status: Status
    value: Any = None
    message: str = ""
    seconds: float = 0.0


# Each case travels with its number in the sweep, and its outcome comes back under that number.
Chain = list[tuple[int, Any]]
Report = tuple[int, Outcome]

inside_case = ContextVar("inside_case", default=False)
"""Whether a case is being solved. A sweep nested in one then uses one core and draws no bar."""


def solve_chain(task: Task, chain: Chain, budget: float | None) -> Iterator[Report]:
    """Solve the cases in order in this process, and report each as it ends."""
    warm = None
    for number, case in chain:
        outcome, warm = _attempt(task, case, warm, budget)
        yield number, outcome


def unfinished(chains: list[Chain], finished: Container[int]) -> list[Chain]:
    """What is left of the chains without the cases whose numbers are in `finished`."""
    rests = ([(n, case) for n, case in chain if n not in finished] for chain in chains)
    return [rest for rest in rests if rest]


def to_json(value: Any) -> str:
    """JSON text of `value`, with NumPy's numbers and arrays as plain ones."""
    return json.dumps(value, default=_to_plain)


def _to_plain(value: Any) -> Any:
    if not hasattr(value, "tolist"):
        raise TypeError(f"{type(value).__name__} cannot be written as JSON")
    return value.tolist()


def _attempt(task: Task, case: Any, warm: Any, budget: float | None) -> tuple[Outcome, Any]:
    start = time.process_time()
    token = inside_case.set(True)
    try:
        with time_limit(budget), collected_warnings() as warnings:
            value, next_warm = task(case, warm)
        # The round trip makes a fresh value the same as one read back from a store.
        value = json.loads(to_json(value))
    except (Exception, SystemExit) as error:
        status, message = _verdict(error)
        return Outcome(status, None, message, time.process_time() - start), warm
    finally:
        inside_case.reset(token)
    return Outcome("solved", value, "\n".join(warnings), time.process_time() - start), next_warm


def _verdict(error: BaseException) -> tuple[Status, str]:
    match error:
        case Infeasible():
            return "infeasible", str(error)
        case InputError():
            return "invalid", str(error)
        case SolveError():
            return "unsolved", str(error)
        case _:
            return "unsolved", f"{type(error).__name__}: {error}"
