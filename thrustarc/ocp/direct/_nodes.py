"""What collocation requires at one node, in each mode."""

from typing import NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Indices, Vector, partial_derivative, unit
from thrustarc.ocp.model import (
    OFF,
    ON,
    RELAXED,
    SINGULAR,
    Element,
    Samples,
    System,
    openings,
    throttles_at,
)


class Node(NamedTuple):
    """The element of a node, and the bounds on what it needs beyond states and free controls.

    Variables: states, free controls, `switched` ones, the arc's length, parameters.
    Constants: the interval's share of the arc, the quadrature weight, the smoothing, the system's,
    and `mode_constants`.
    Outputs: the cost, the change of state over an interval, path constraints, `shapes`.
    """

    element: Element
    switched: Array
    """Bounds (low, high) on the variables that stand for the direction and the throttles."""
    shapes: Array
    """Bounds (low, high) on the constraints that keep those variables to their set."""


def node_of(system: System, mode: int) -> Node:
    """The node of an arc in `mode`, which is `OFF`, `ON`, `RELAXED` or `SINGULAR`."""
    length, share, weight, smoothing = (ca.SX.sym(name) for name in "lhwe")
    free, given = [(-np.inf, np.inf)], system.throttles if mode in (ON, SINGULAR) else ca.SX(0, 1)
    if mode == RELAXED and system.modes:
        switched, rates, shapes = _relaxed(system, smoothing)
        count = len(system.relaxed_modes)
        bounds = free * (system.direction_size * count) + [(0.0, 1.0)] * count
        shape_bounds = [(-np.inf, 0.0)] * shapes.numel()
    else:
        rates = ca.vertcat(*system.shared_rates(max(mode, OFF)))
        steered = system.direction_size and (mode != OFF or not system.modes)
        switched = system.direction if steered else ca.SX(0, 1)
        shapes = (ca.sumsqr(switched) - 1) / 2 if steered else ca.SX(0, 1)
        bounds = free * switched.numel()
        shape_bounds = [(-np.inf if mode == RELAXED else 0.0, 0.0)] * shapes.numel()
    if mode == SINGULAR:
        opening, upper = ca.SX.sym("w"), ca.SX.sym("s", system.modes)
        rates = ca.vertcat(*system.rates_at(given + opening * (upper - given)))
        switched, given = ca.vertcat(switched, opening), ca.vertcat(given, upper)
        bounds.append((0.0, 1.0))
    change = rates * (length * share)
    element = Element(
        ca.vertcat(system.states, system.free, switched, length, system.parameters),
        ca.vertcat(share, weight, smoothing, system.constants, given),
        ca.vertcat(weight * change[-1], change[:-1], system.limits, shapes),
        f"{system.key} node {mode}",
    )
    return Node(element, np.reshape(bounds, (-1, 2)).T, np.reshape(shape_bounds, (-1, 2)).T)


def mode_constants(system: System, mode: int, modes: Indices) -> Array:
    """The throttles of nodes that are on, or the two sets between which singular ones lie."""
    sets = system.between(modes)[: {ON: 1, SINGULAR: 2}.get(mode, 0)]
    return np.hstack([np.empty((len(modes), 0)), *map(system.opened, sets)])


def _relaxed(system: System, smoothing: Vector) -> tuple[Vector, Vector, Vector]:
    """The variables, the rates and the shape constraints of a relaxed node.

    Each mode gets a throttle, and a thrust vector that stands for the throttle times the direction.
    The equations are linear in those, and the set of values that they may take is convex.
    """
    zero, smoothing = ca.DM.zeros(system.direction_size), _each(system, smoothing)
    rates = off = ca.vertcat(*system.rates(OFF))
    thrusts, shapes, throttles = [], [], ca.SX.sym("s", len(system.relaxed_modes))
    for mode, throttle in zip(system.relaxed_modes, ca.vertsplit(throttles), strict=True):
        thrust = ca.SX.sym("w", system.direction_size)
        unsteered = ca.vertcat(*system.rates(mode, zero))
        steering = partial_derivative(ca.vertcat(*system.rates(mode)), system.direction)
        rates = rates + throttle * (unsteered - off) + steering @ thrust
        if system.direction_size:
            thrusts.append(thrust)
            # `least_throttle` <= throttle, in the convex form on which Newton overshoots least.
            needed = ca.sumsqr(thrust) * (1 + 2 * smoothing) / (throttle + 2 * smoothing)
            shapes.append(needed - throttle)
    if throttles.numel() > 1:
        shapes.append(ca.sum1(throttles) - 1)
    return ca.vertcat(*thrusts, throttles), rates, ca.vertcat(ca.SX(0, 1), *shapes)


def _each(system: System, smoothing: Vector) -> Vector:
    """Stand-ins share the smoothing, since each would give its own free thrust."""
    return smoothing / max(system.stand_ins, 1)


def least_throttle(system: System, thrust: Array, smoothing: float) -> Array:
    """The throttle that a thrust of this size needs: the same, with the corner at zero rounded.

    Full thrust needs exactly a full throttle whatever the smoothing, so what is feasible stays so.
    """
    smoothing = _each(system, smoothing)
    return np.asarray((thrust**2 * (1 + 2 * smoothing) + smoothing**2) ** 0.5 - smoothing)


def to_switched(system: System, mode: int, nodes: Samples, smoothing: float) -> Array:
    """The switched variables of some nodes of a path."""
    controls = nodes.controls
    direction, throttles = controls[:, system.steering], controls[:, system.relaxed_opening]
    if not system.modes:
        return direction
    if mode == SINGULAR:
        return np.column_stack([direction, openings(system, nodes)])
    if mode != RELAXED:
        return direction[:, : 0 if mode == OFF else None]
    if not system.direction_size:
        return throttles
    thrusts = throttles[:, :, None] * direction[:, None]
    return np.hstack(
        [thrusts.reshape(len(controls), -1), least_throttle(system, throttles, smoothing)]
    )


def from_switched(system: System, mode: int, switched: Array, modes: Indices) -> Array:
    """The direction and throttle columns of a path's controls, for nodes in these `modes`."""
    columns, count = np.zeros((len(switched), system.direction_size)), len(system.relaxed_modes)
    if mode == SINGULAR:
        return np.hstack([switched[:, :-1], throttles_at(system, modes, switched[:, -1])])
    if mode != RELAXED or not system.modes:
        columns[:, : switched.shape[1]] = switched
        return np.hstack([columns, system.opened(modes)])
    unused = np.zeros((len(switched), system.modes - count))
    if not system.direction_size:
        return np.hstack([unused, switched])
    thrusts = switched[:, :-count].reshape(len(switched), count, -1)
    return np.hstack([unit(thrusts.sum(1)), unused, np.linalg.norm(thrusts, axis=2)])
