"""The ways in which a call can fail, and the warning that its answer may mislead."""

from typing import Any

__all__ = ["Infeasible", "InputError", "ModelWarning", "OutOfTime", "SolveError"]


class InputError(ValueError):
    """The input makes no sense. The message names the cause and the remedy."""


class SolveError(RuntimeError):
    """No verified answer was found; one may still exist.

    `last_iterate` is where the solver stopped, if it got anywhere. It is not a solution.
    """

    def __init__(self, message: str, last_iterate: Any = None) -> None:
        super().__init__(message)
        self.last_iterate = last_iterate


class Infeasible(SolveError):
    """There is evidence that no answer exists. Like every optimum here, it is local.

    `evidence` maps each limit that cannot be kept to the nearest value found to work, in SI.
    That is NaN for the altitude of a flyby that would have to pass below the surface.
    """

    def __init__(
        self, message: str, last_iterate: Any = None, evidence: dict[str, float] | None = None
    ) -> None:
        super().__init__(message, last_iterate)
        self.evidence = evidence or {}


class OutOfTime(SolveError):
    """The time allowed ran out before a verified answer was found."""


class ModelWarning(UserWarning):
    """A model is used outside its range, or an input is probably not what was meant."""
