"""A trust region for IPOPT, which has none, by Levenberg and Marquardt's damping.

Over many turns the cost is nearly flat along curved valleys. Newton's steps there are far too long,
and the line search creeps. A multiple of the identity is then added to the Hessian alone, so the
optimum stays where it is. It fades again while whole steps are accepted.
"""

_FIRST, _LEAST, _MOST = 1e-8, 1e-13, 1e-2
"""The damping after the first cut step, that below which it is dropped, and its limit."""
_GROWTH, _DECAY = 8.0, 2.5
_CUT = 4
"""A step that takes so many trial points was cut short. Up to two may be spent on a correction."""


class Restraint:
    """The damping, as it follows from the points that the line search tries."""

    def __init__(self) -> None:
        self._damping, self._trials = 0.0, 0

    def note_trial(self) -> None:
        """Count a point at which the constraints are evaluated."""
        self._trials += 1

    def next_damping(self) -> float:
        """The damping for the step that starts now."""
        if self._trials >= _CUT:
            self._damping = min(max(self._damping * _GROWTH, _FIRST), _MOST)
        elif self._trials == 1:
            self._damping = self._damping / _DECAY * (self._damping > _LEAST)
        self._trials = 0
        return self._damping
