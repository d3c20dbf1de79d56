"""One step along a spiral, by the full equations, with the thrust held near the velocity.

A state is the equinoctial elements, the mass and the time. A step is an angle about the body, and
is negative if the spiral is flown backwards from its orbit. It ends early at the shadow's edge.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import casadi as ca

from thrustarc._shared.extrapolation import midpoint_step
from thrustarc._shared.symbolic import Batch, Scalar, Vector
from thrustarc.dynamics import (
    LONGITUDE,
    MASS,
    ORBIT,
    distance,
    element_rates,
    time_per_radian,
    to_cartesian,
    to_local,
)
from thrustarc.ephemeris import THE_SUN
from thrustarc.formulation import point_at
from thrustarc.phases import Spiral
from thrustarc.spacecraft import (
    Force,
    Point,
    Surroundings,
    drive_of,
    settings_of,
    sunlight,
    total_force,
)

STATES = MASS + 2
_LEAN = -0.15
"""The thrust climbs by this part less than the velocity. On the orbits tried, that was the best."""
_WIDEST = math.tau / 8
_SHARPNESS = 0.35
"""A step is at most this part of the way to the pole that the equations have beyond apoapsis."""
_GENTLENESS = 0.1
"""In one step the thrust changes the orbit by at most this part."""
_AHEAD = 1e-6
"""Whether a step is lit is seen this far (rad) into it, since it may start on the shadow's edge."""
_PAST_MIDNIGHT = 1e-3
_BISECTIONS = 10


class Steps(NamedTuple):
    """`next` takes (state, launch and settings) to the next state, the step and its mode.

    `by` takes (state, step, mode, the step's whole width, launch and settings) to a state.
    """

    next: ca.Function
    by: Batch


def steps_of(spiral: Spiral, surroundings: Surroundings, forces: Sequence[Force]) -> Steps:
    """The functions that fly a spiral."""
    stepper = _Stepper(spiral, surroundings, forces)
    state, known = ca.SX.sym("x", STATES), stepper.known
    width, mode, whole = (ca.SX.sym(name) for name in ("h", "mode", "whole"))
    inputs = [state, width, mode, whole, known]
    by = ca.Function("by", inputs, [stepper.advanced(state, width, mode, whole)], {"cse": True})
    width, lit = stepper.width_from(state)
    mode = lit * stepper.mode_for(state, width)
    outputs = [by(state, width, mode, width, known), width, mode]
    return Steps(ca.Function("next", [state, known], outputs, {"cse": True}), Batch(by))


def steering(elements: Vector, outward: bool) -> Vector:
    """The thrust's direction in local axes."""
    _, f, g, _, _, longitude = ca.vertsplit(elements)
    cos, sin = ca.cos(longitude), ca.sin(longitude)
    climb = (1 + _LEAN) * ca.atan2(f * sin - g * cos, 1 + f * cos + g * sin)
    return (1 if outward else -1) * ca.vertcat(ca.sin(climb), ca.cos(climb), 0)


class _Stepper:
    def __init__(self, spiral: Spiral, surroundings: Surroundings, forces: Sequence[Force]) -> None:
        self._spiral, self._surroundings, self._forces = spiral, surroundings, forces
        names, self._mu = list(settings_of(spiral.engine)), spiral.centre.mu
        self.known = ca.SX.sym("known", 1 + len(names))
        self._launch, *values = ca.vertsplit(self.known)
        self._values = dict(zip(names, values, strict=True))
        self._sign = 1 if spiral.outward else -1

    def _point(self, state: Vector) -> Point:
        return point_at(self._surroundings, state[ORBIT], state[MASS], state[-1], self._launch)

    def _coasted(self, state: Vector, angle: Scalar) -> Vector:
        """Roughly the state an angle further on, which is enough to tell the power there."""
        moved = ca.SX(state)
        moved[LONGITUDE] += angle
        moved[-1] += angle * time_per_radian.about(self._mu)((state + moved)[ORBIT] / 2)
        return moved

    def _modes(self, state: Vector) -> Sequence[tuple[Scalar, Scalar]]:
        return drive_of(self._spiral.engine, self._point(state), self._values).modes

    def _rates(self, state: Vector, thrust: Scalar, flow: Scalar) -> Vector:
        elements = state[ORBIT]
        push = thrust / state[MASS] * steering(elements, self._spiral.outward)
        if self._forces:
            push += to_local(elements, total_force(self._forces, self._point(state)))
        rates = ca.vertcat(element_rates.about(self._mu)(elements, push), -flow, 1)
        return rates * time_per_radian.about(self._mu)(elements)

    def advanced(self, state: Vector, width: Scalar, mode: Scalar, whole: Scalar) -> Vector:
        """The state a `width` further on. The engine is as in the middle of the `whole` step."""
        thrust = flow = 0.0
        for number, (full, speed) in enumerate(self._modes(self._coasted(state, whole / 2)), 1):
            thrust = ca.if_else(mode == number, full, thrust)
            flow = ca.if_else(mode == number, full / speed, flow)
        return midpoint_step(lambda each: width * self._rates(each, thrust, flow), state)

    def mode_for(self, state: Vector, width: Scalar) -> Scalar:
        """The strongest mode that has its power all through a step, or 0."""
        points = (self._point(each) for each in (state, self._coasted(state, width)))
        first, last = (drive_of(self._spiral.engine, each, self._values) for each in points)
        best, most = 0.0, 0.0
        for number, (thrust, _) in enumerate(first.modes, 1):
            if first.at_hand is not None:
                low, high = first.ranges[number - 1]
                powers = ca.vertcat(first.at_hand, last.at_hand)
                thrust *= (ca.mmin(powers) >= low) * (ca.mmax(powers) <= high)
            best, most = ca.if_else(thrust > most, number, best), ca.fmax(thrust, most)
        return best

    def width_from(self, state: Vector) -> tuple[Scalar, Scalar]:
        """The next step, and whether it lies in the light."""
        elements = state[ORBIT]
        thrust = ca.mmax(ca.vertcat(*(each for each, _ in self._modes(state))))
        radius, e = distance(elements), ca.norm_2(elements[1:3])
        nearness = elements[0] / radius
        width = ca.fmin(_WIDEST, _SHARPNESS * ca.sqrt(2 * nearness / ca.fmax(e, 1e-3)))
        strength = thrust / state[MASS] * radius**2 / self._mu
        width = self._sign * ca.fmin(width, _GENTLENESS * nearness / strength)
        return self._to_the_edge(state, width, thrust) if self._surroundings.shadow else (width, 1)

    def _to_the_edge(self, state: Vector, width: Scalar, thrust: Scalar) -> tuple[Scalar, Scalar]:
        """A step cut short at the shadow's edge, or else in its middle so that none is missed."""
        first, last = (
            self._point(each).position_of(THE_SUN) for each in (state, self._coasted(state, width))
        )

        def light(angle: Scalar, rates: Vector) -> Scalar:
            position = to_cartesian.about(self._mu)((state + angle * rates)[ORBIT])[:3]
            sun = first + (last - first) * angle / width
            return sunlight(position, sun, self._spiral.centre.body.radius)

        near = self._sign * _AHEAD
        lit = light(near, self._rates(state, 0.0, 0.0)) > 0
        rates, away = self._rates(state, lit * thrust, 0.0), to_local(state[ORBIT], -first)
        midnight = ca.atan2(away[1], away[0])
        passed = ca.logic_and(self._sign * midnight > _PAST_MIDNIGHT, midnight / width < 1)
        far = whole = ca.if_else(passed, midnight, width)
        crosses = (light(far, rates) > 0) != lit
        for _ in range(_BISECTIONS):
            same = (light(middle := (near + far) / 2, rates) > 0) == lit
            near, far = ca.if_else(same, middle, near), ca.if_else(same, far, middle)
        before, after = light(near, rates), light(far, rates)
        edge = near + (far - near) * before / (before - after)
        return ca.if_else(crosses, edge, whole), lit
