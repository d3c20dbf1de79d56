"""The equations of flight averaged over a turn, whose cost does not depend on the turns flown.

The thrust is a control at each of several longitudes, and the rates there are weighted by the time
spent near them. The last element is then the mean longitude. It serves only as a first guess.
"""

import math
from dataclasses import replace

import casadi as ca
import numpy as np

from thrustarc import ocp
from thrustarc._shared.symbolic import Scalar, Vector, unit
from thrustarc._shared.tracing import traced
from thrustarc.dynamics import (
    LONGITUDE,
    SLOW_ELEMENTS,
    TIME,
    distance,
    element_rates,
    time_per_radian,
    to_local,
)
from thrustarc.formulation._cruise import acceleration_scale, declare_states, drive_at, point_at
from thrustarc.formulation._parameters import Parameters
from thrustarc.formulation._shared_parameters import SharedParameters
from thrustarc.ocp.model import Path, PhaseModel
from thrustarc.phases import LeastAltitude, PlannedArc
from thrustarc.spacecraft import Drive, Surroundings, total_force

_SAMPLES = 16
"""The longitudes in a turn. At an eccentricity of 0.75 their mean is right to 1e-4."""
_SMOOTHING = 0.01
"""The corner of the thrust's norm is rounded off over this much throttle."""
_DISCOUNT = 0.3
"""A small throttle burns this part less. Otherwise it would not matter in which turn a burn is."""
LONGEST_MEAN = 0.97
"""The most eccentricity. An open orbit has no mean."""
_ONE_STEP = 1e9
"""A step so long that only the guess decides the mesh."""


def write_averaged(
    phase: ocp.Phase,
    parameters: Parameters,
    shared: SharedParameters,
    index: int,
    planned: PlannedArc,
    surroundings: Surroundings,
) -> tuple[Scalar, int]:
    """As `write_cruise`. Of the path constraints it keeps only the least altitude."""
    mission = parameters.mission
    arc, mu, (elements, mass) = (
        mission.arcs[index],
        mission.centre.mu,
        declare_states(phase, mission),
    )
    phase.pace(mission.centre.time, _ONE_STEP)
    total, period, radii = 0.0, 0.0, []
    for number in range(_SAMPLES):
        sample = ca.vertcat(elements[SLOW_ELEMENTS], math.tau * number / _SAMPLES)
        point = point_at(surroundings, sample, mass, phase.time, shared.launch)
        drive, plan = drive_at(point, parameters, shared, index, planned, surroundings)
        scale = acceleration_scale(mission.centre)
        acceleration, size, flow = _thrust(phase, number, mass, drive, plan.level, scale)
        if forces := mission.forces_on(arc):
            acceleration += to_local(sample, traced("a force", total_force, forces, point))
        rates = element_rates.about(mu)(sample, acceleration)[SLOW_ELEMENTS]
        weight = time_per_radian.about(mu)(sample)
        total, period = total + weight * ca.vertcat(rates, flow, size), period + weight
        radii.append(distance(sample))
    slow, flow, size = ca.vertsplit(ca.cse(total / period), [0, 5, 6, 7])
    phase.rates(elements=ca.vertcat(slow, _SAMPLES / period), mass=-flow)
    phase.constrain("closed", ca.sumsqr(elements[1:3]), (None, LONGEST_MEAN**2), scale=1)
    for each in mission.constraints_on(arc):
        if isinstance(each, LeastAltitude):
            phase.constrain(
                each.name, each.function.lowest / ca.vertcat(*radii), (None, 1), scale=1
            )
    return size, 0


def _thrust(
    phase: ocp.Phase, number: int, mass: Scalar, drive: Drive, level: Scalar, scale: float
) -> tuple[Vector, Scalar, Scalar]:
    """Declare the controls at one longitude. Give the acceleration, its size, and the mass flow."""
    if drive.jet_power is not None:
        push = phase.control(f"acceleration {number}", 3, scale=scale)
        size = ca.sqrt(ca.sumsqr(push) + (_SMOOTHING * scale) ** 2)
        return push, size, mass**2 * ca.sumsqr(push) / (2 * level * drive.jet_power)
    if not drive.modes:
        return ca.SX(3, 1), 0.0, 0.0
    thrust, speed = _strongest(drive)
    vector = phase.control(f"thrust {number}", 3, scale=1)
    throttle = phase.control(f"throttle {number}", bounds=(0, 1), guess=0.5, scale=1)
    needed = ca.sumsqr(vector) * (1 + 2 * _SMOOTHING) / (throttle + 2 * _SMOOTHING)
    phase.constrain(f"cone {number}", needed - throttle, (None, 0), scale=1)
    full = level * thrust / mass
    burnt = throttle * (1 - _DISCOUNT * (1 - throttle))
    return full * vector, full * throttle, level * thrust * burnt / speed


def _strongest(drive: Drive) -> tuple[Scalar, Scalar]:
    (thrust, speed), *others = drive.stand_ins or drive.modes
    for other, its_speed in others:
        thrust, speed = ca.fmax(thrust, other), ca.if_else(other > thrust, its_speed, speed)
    return thrust, speed


def steered_like(averaged: Path, phase: PhaseModel, path: Path) -> Path:
    """A path of the true equations, with the thrust that the averaged one has at each longitude."""
    system, nodes = phase.system, path.nodes
    if not system.control_size:
        return path
    around = averaged.at_times(nodes.states[:, TIME]).controls.reshape(
        len(nodes.modes), _SAMPLES, -1
    )
    places = nodes.states[:, [LONGITUDE]] / math.tau * _SAMPLES - np.arange(_SAMPLES)
    nearness = 1 - np.abs((places + _SAMPLES / 2) % _SAMPLES - _SAMPLES / 2)
    found = np.einsum("ns,nsc->nc", np.maximum(nearness, 0), around)
    if not system.modes:
        return replace(path, controls=found)
    controls = path.controls.copy()
    controls[:, system.steering] = unit(found[:, :3])
    controls[:, system.relaxed_opening] = found[:, 3:] / len(system.relaxed_modes)
    return replace(path, controls=controls)
