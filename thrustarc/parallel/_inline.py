"""Solving cases in the caller's own process."""

import time
from collections.abc import Generator, Iterator

from thrustarc._shared.deadline import check_deadline, expired, time_limit
from thrustarc.parallel._chain import Chain, Report, Task, solve_chain

BRIEF = 1.0
"""Work that takes less than this (s) is not worth the time that starting processes takes."""


def solve_here(task: Task, chains: list[Chain], budget: float | None) -> Iterator[Report]:
    """Solve every chain."""
    for chain in chains:
        reports = solve_chain(task, chain, budget)
        for _ in chain:
            report = next(reports)
            check_deadline()
            yield report


def solve_while_brief(
    task: Task, chains: list[Chain], budget: float | None
) -> Generator[Report, None, list[Chain]]:
    """Solve cases as long as the rest looks brief, and return the chains left unfinished.

    A chain is returned whole, because a warm start cannot move to another process and a cold
    start in mid-chain would make the results depend on the clock.
    """
    total = sum(map(len, chains))
    done, spent = 0, 0.0
    for index, chain in enumerate(chains):
        reports = solve_chain(task, chain, budget)
        for _ in chain:
            if done > 1 and spent / (done - 1) * (total - done) > BRIEF:
                return chains[index:]
            start = time.monotonic()
            with time_limit(BRIEF):
                report = next(reports)
                if expired():
                    return chains[index:]
            # The first case pays for the set-up, so it says little of the others.
            spent += time.monotonic() - start if done else 0.0
            done += 1
            yield report
    return []
