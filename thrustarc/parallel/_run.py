"""A sweep from end to end: recall the finished cases, solve the rest, record each as it comes."""

from collections.abc import Generator, Sequence
from contextlib import ExitStack, closing
from itertools import count, islice
from pathlib import Path
from typing import Any

from thrustarc._shared.fingerprints import Fingerprint
from thrustarc._shared.messages import warn
from thrustarc.errors import InputError
from thrustarc.parallel._chain import Chain, Outcome, Report, Task, to_json, unfinished
from thrustarc.parallel._cluster import solve_on_cluster
from thrustarc.parallel._inline import solve_here, solve_while_brief
from thrustarc.parallel._local import solve_locally, usable_cores
from thrustarc.parallel._options import SweepOptions
from thrustarc.parallel._progress import progress_bar
from thrustarc.parallel._store import open_store
from thrustarc.parallel._worker import pack

MAX_CASES = 1_000_000
"""A sweep holds all its cases and outcomes in memory, so their number is limited."""
_MOST_WARNINGS = 5
"""A sweep repeats no more than this many of its cases' warnings, so as not to flood the screen."""


def check_case_count(cases: int) -> None:
    """Refuse a sweep too large to hold. Call it before building the cases."""
    if cases > MAX_CASES:
        raise InputError(
            f"{cases:,} cases are more than the limit of {MAX_CASES:,} a sweep. "
            "Use a coarser grid, or split the sweep."
        )


def run_cases(
    task: Task,
    chains: Sequence[Sequence[Any]],
    *,
    fingerprint: Fingerprint | str,
    options: SweepOptions,
) -> list[list[Outcome]]:
    """The outcome of every case, in the shape of `chains`.

    One worker solves a chain in order with `task(case, warm) -> (value, warm)`. `warm` is what
    the last success returned: None at the start, after a resume and after a worker's death.
    Cases and values must be JSON-able, and values come back as JSON gives them. `fingerprint`
    identifies the mission and the question, so that a store never answers for another.

    A failed case is an outcome, never an exception. If a `time_limit` around this call passes,
    the whole sweep raises `OutOfTime`.
    """
    numbered = _number(chains)
    cases = [case for chain in numbered for _, case in chain]
    outcomes: dict[int, Outcome] = {}
    with ExitStack() as stack:
        store = None
        if options.store is not None:
            store = stack.enter_context(open_store(Path(options.store).expanduser(), fingerprint))
            outcomes = {n: known for n, case in enumerate(cases) if (known := store.get(case))}
        advance = stack.enter_context(progress_bar(options.progress, len(outcomes), len(cases)))
        reports = _solve(task, unfinished(numbered, outcomes), options)
        for number, outcome in stack.enter_context(closing(reports)):
            # A chain that moves from this process to a worker repeats its first cases.
            if number not in outcomes:
                outcomes[number] = outcome
                if store:
                    store.add(cases[number], outcome)
                advance()
    solved = (outcomes[n] for n in sorted(outcomes) if outcomes[n].status == "solved")
    texts = dict.fromkeys(line for each in solved for line in str(each.message).splitlines())
    for text in islice(texts, _MOST_WARNINGS):
        warn(text)
    return [[outcomes[number] for number, _ in chain] for chain in numbered]


def _number(chains: Sequence[Sequence[Any]]) -> list[Chain]:
    check_case_count(len(chains))
    check_case_count(sum(map(len, chains)))
    numbers = count()
    numbered = [[(next(numbers), case) for case in chain] for chain in chains]
    try:
        to_json(numbered)
    except (TypeError, ValueError) as error:
        raise InputError(f"a case must be made of numbers, text and lists: {error}.") from error
    return numbered


def _solve(task: Task, chains: list[Chain], options: SweepOptions) -> Generator[Report, None, None]:
    if not chains:
        return
    workers = options.workers or min(usable_cores(), len(chains))
    if workers == 1 and options.client is None:
        yield from solve_here(task, chains, options.budget)
        return
    # Pack the task before any case runs here, after which it may hold things that do not pickle.
    job = pack(task, options.budget)
    if options.client is not None:
        yield from solve_on_cluster(job, chains, options.client)
        return
    if options.workers is None:
        chains = yield from solve_while_brief(task, chains, options.budget)
    yield from solve_locally(job, chains, workers)
