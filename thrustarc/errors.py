"""The ways in which a call can fail, and the warning that its answer may mislead."""

from typing import Any

__all__ = ["Infeasible", "InputError", "ModelWarning", "OutOfTime", "SolveError"]


class InputError(ValueError):
    """The input makes no sense. It is a `ValueError`, whose message names the cause and remedy."""


class SolveError(RuntimeError):
    """No verified answer was found, though one may exist. It is a `RuntimeError`.

    Args:
        message: What failed, and what may help.
        last_iterate: The solver's scaled state where it stopped, or None. It is kept as an
            attribute, for diagnosis, and is not a solution.
    """

    def __init__(self, message: str, last_iterate: Any = None) -> None:
        super().__init__(message)
        self.last_iterate = last_iterate


class Infeasible(SolveError):
    """The `SolveError` that comes with evidence that no answer exists. That evidence is local.

    Args:
        message: Which limits cannot be kept, and what may help.
        last_iterate: As for a `SolveError`.
        evidence: For each limit that cannot be kept, the nearest value that was found to work, in
            SI. That is NaN for the altitude of a flyby that would have to pass below the surface.
            It is kept as an attribute, which is empty if nothing is known.
    """

    def __init__(
        self, message: str, last_iterate: Any = None, evidence: dict[str, float] | None = None
    ) -> None:
        super().__init__(message, last_iterate)
        self.evidence = evidence or {}


class OutOfTime(SolveError):
    """The `SolveError` of a time limit that ran out before a verified answer was found.

    Args:
        message: What ran out.
        last_iterate: As for a `SolveError`.
    """


class ModelWarning(UserWarning):
    """A model is used outside its range, or an input is probably not what was meant."""
