"""A paper's claims, each beside what is computed here, with a plain verdict."""

import textwrap
from collections.abc import Sequence
from enum import Enum
from typing import Any, NamedTuple

from thrustarc.output import Report, Table


class Verdict(Enum):
    """What the computed numbers say to a claim."""

    HOLDS = "holds"
    FAILS = "does not hold"
    UNDECIDED = "cannot be decided"
    """The paper gives too little to decide."""

    @classmethod
    def of(cls, holds: object) -> "Verdict":
        """The verdict of a test that the paper gives enough for."""
        return cls.HOLDS if holds else cls.FAILS


class Claim(NamedTuple):
    """What a paper says, in our words, and the computed `evidence` for the verdict on it."""

    claim: str
    verdict: Verdict
    evidence: str


class _ClaimsTable(Table):
    """Its cells are sentences, which a terminal cannot set side by side."""

    def __str__(self) -> str:
        return "\n".join(
            textwrap.fill(text, 100, initial_indent=first, subsequent_indent=" " * 6)
            for claim, evidence, verdict in self.rows
            for text, first in ((f"{verdict}: {claim}", " " * 2), (evidence, " " * 6))
        )


def claims_section(claims: Sequence[Claim]) -> Report:
    """The table of verdicts."""
    rows = [[_sentence(each.claim), each.evidence, each.verdict.value] for each in claims]
    table = _ClaimsTable("", ["the paper", "here", "verdict"], rows)
    return Report("The paper's claims", [table])


def _sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:].rstrip('.')}."


def tally(claims: Sequence[Claim]) -> str:
    """A sentence that counts the verdicts."""
    holding, failing, undecided = (sum(c.verdict is each for c in claims) for each in Verdict)
    return (
        f"Of the paper's {len(claims)} claims, the results support {holding or 'none'}, contradict "
        f"{failing or 'none'} and leave {undecided or 'none'} undecided."
    )


def claims_data(claims: Sequence[Claim]) -> list[dict[str, Any]]:
    """The claims for JSON. `holds` is None for one that cannot be decided."""
    holds = {Verdict.HOLDS: True, Verdict.FAILS: False, Verdict.UNDECIDED: None}
    return [
        {"claim": each.claim, "holds": holds[each.verdict], "evidence": each.evidence}
        for each in claims
    ]
