"""A paper's claims, each beside what is computed here, with a plain verdict."""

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


def claims_section(claims: Sequence[Claim]) -> Report:
    """The table of verdicts."""
    rows = [[each.claim, each.evidence, each.verdict.value] for each in claims]
    return Report("The paper's claims", [Table("", ["the paper", "here", "verdict"], rows)])


def claims_data(claims: Sequence[Claim]) -> list[dict[str, Any]]:
    """The claims for JSON. `holds` is None for one that cannot be decided."""
    holds = {Verdict.HOLDS: True, Verdict.FAILS: False, Verdict.UNDECIDED: None}
    return [
        {"claim": each.claim, "holds": holds[each.verdict], "evidence": each.evidence}
        for each in claims
    ]
