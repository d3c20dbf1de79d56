"""A spiral flown by the full equations, from its orbit to zero energy, and its path."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import casadi as ca
import numpy as np

from thrustarc._shared.deadline import check_deadline
from thrustarc._shared.symbolic import Array, Indices, batch
from thrustarc.dynamics import MASS, ORBIT, TIME
from thrustarc.errors import SolveError
from thrustarc.ocp.model import DEGREE, Mesh, Path, radau
from thrustarc.phases import Specification
from thrustarc.solution._spiral_steps import steering, steps_of

_CHUNK = 200
"""The steps in one call."""
_MOST_STEPS = 1_000_000
_ROUND = 0.01
"""From an orbit less eccentric than this, and with no shadow, it matters little where to start."""
_IGNITIONS, _HALVINGS = 6, 4
"""The anomalies that are tried first, and how often their spacing is halved about the best."""
_SECANT_STEPS = 6


@dataclass(frozen=True, eq=False)
class Steps:
    """A spiral from its orbit on: the states between its steps, and each one's angle and mode."""

    states: Array
    widths: Array
    modes: Indices
    whole: Array
    """The widths before the last was cut short at escape."""

    @property
    def duration(self) -> float:
        """How long it takes (s)."""
        return float(np.ptp(self.states[:, TIME]))

    @property
    def masses(self) -> tuple[float, float]:
        """The first mass and the last, in the order of time."""
        return float(self.states[:, MASS].max()), float(self.states[:, MASS].min())


class SpiralFlier:
    """Flies the spiral of a mission's phase `index`."""

    def __init__(
        self, mission: Specification, index: int, window: tuple[float, float] | None
    ) -> None:
        self._spiral, self._surroundings = (
            mission.spirals[index],
            mission.about_spiral(index, window),
        )
        self._steps = steps_of(self._spiral, self._surroundings, mission.forces_on_spiral(index))

    @cached_property
    def _chunk(self) -> ca.Function:
        return self._steps.next.mapaccum(_CHUNK)

    def best(self, mass: float, time: float, launch: float, values: Mapping[str, float]) -> Steps:
        """The quickest spiral that has this mass in its orbit, at this time since the launch.

        The last turns gain the most if escape comes soon after a periapsis, which depends on where
        in the orbit the engine starts.
        """
        known, flown = np.array([launch, *values.values()]), dict[float, Steps]()

        def duration(anomaly: float) -> float:
            if anomaly not in flown:
                elements = self._spiral.parking._replace(anomaly=anomaly).equinoctial
                flown[anomaly] = self._flown(np.r_[elements, mass, time], known)
            return flown[anomaly].duration

        best, spacing = self._spiral.parking.anomaly, math.tau / _IGNITIONS
        if self._spiral.parking.e > _ROUND or self._surroundings.shadow:
            best = min((best + spacing * k for k in range(_IGNITIONS)), key=duration)
            for _ in range(_HALVINGS):
                spacing /= 2
                best = min(best, best - spacing, best + spacing, key=duration)
        duration(best)
        return flown[best]

    def _flown(self, start: Array, known: Array) -> Steps:
        parts = [(start[None], np.empty(0), np.empty(0))]
        while len(parts) * _CHUNK < _MOST_STEPS:
            check_deadline()
            states, widths, modes = (each.full().T for each in self._chunk(parts[-1][0][-1], known))
            count = int(np.argmin(np.r_[_binding(states) > 0, False])) + 1
            parts.append((states[:count], widths[:count, 0], modes[:count, 0]))
            last = parts[-1][0][-1]
            window = self._surroundings.window or (-math.inf, math.inf)
            if not (last[MASS] > 0 and np.isfinite(last).all()):
                break
            if count <= _CHUNK:
                states, widths, modes = map(np.concatenate, zip(*parts, strict=True))
                return self._ending_at_escape(states, widths, modes, known)
            if not window[0] <= known[0] + last[TIME] <= window[1]:
                break
        raise SolveError(
            f"the spiral about {self._spiral.centre.name} does not reach escape. Give its engine "
            "more power or thrust, or start from a higher orbit."
        )

    def _ending_at_escape(self, states: Array, widths: Array, modes: Array, known: Array) -> Steps:
        whole, tried = (
            widths.copy(),
            [(0.0, _binding(states[-2])), (widths[-1], _binding(states[-1]))],
        )
        for _ in range(_SECANT_STEPS):
            (one, miss), (other, next_miss) = tried[-2:]
            if miss != next_miss:
                widths[-1] = other - next_miss * (other - one) / (next_miss - miss)
                states[-1] = self._steps.by(states[-2], widths[-1], modes[-1], whole[-1], known)[0]
                tried.append((widths[-1], _binding(states[-1])))
        return Steps(states, widths, modes.astype(np.intp), whole)

    def path(self, steps: Steps, launch: float, values: Mapping[str, float], count: int) -> Path:
        """The steps as a path in the order of time, for an engine of `count` modes."""
        outward, fractions = self._spiral.outward, radau(DEGREE).nodes
        parts = np.outer(steps.widths, fractions if outward else 1 - fractions).reshape(-1, 1)
        starts, modes, whole = (
            np.repeat(each, DEGREE, 0)
            for each in (steps.states[:-1], steps.modes[:, None], steps.whole[:, None])
        )
        (nodes,) = self._steps.by(starts, parts, modes, whole, np.array([launch, *values.values()]))
        order = slice(None, None, 1 if outward else -1)
        nodes = np.concatenate(nodes.reshape(len(steps.modes), DEGREE, -1)[order])
        states, flown = np.vstack([steps.states[order][0], nodes]), steps.modes[order]
        states[:, TIME] -= states[0, TIME]
        elements = ca.SX.sym("x", 6)
        (directions,) = batch([elements], [steering(elements, outward)])(nodes[:, ORBIT])
        throttles = np.repeat(flown, DEGREE)[:, None] == np.arange(1, count + 1)
        each = np.arange(len(flown))
        mesh = Mesh(flown, np.abs(steps.widths[order]), each, np.ones(len(each))).joined()
        return Path(mesh, states, np.hstack([directions, throttles]), np.full_like(states, np.nan))


def _binding(states: Array) -> Array:
    """Positive while an orbit is closed."""
    return np.asarray(1 - (states[..., 1:3] ** 2).sum(-1))
