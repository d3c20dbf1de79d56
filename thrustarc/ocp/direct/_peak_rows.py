"""Touch points that come again in every turn, such as a periapsis at its least altitude.

Between two nodes such a peak passes its bound, and a finer mesh mends that only slowly. So an edge
of the mesh is put on each, and a row keeps it where the constraint's rate is zero.
"""

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Indices, dense_function
from thrustarc.ocp.direct._program import Program
from thrustarc.ocp.model import OFF, Element, Path, PhaseModel, System, constraint_peaks, excesses

_NEAR = 5e-3
"""A peak this near its scaled bound may reach it within one solve."""
_SHARP, _ASIDE = 1e-3, np.array([-0.5, 0.5])
"""A peak is no part of a boundary arc if the constraint falls so much within so many steps."""
_NO_GRIP = 1e-12
"""A constraint is of second order if the controls change its rate by no more than rounding."""
_CLEAR = 0.02
"""A peak within so many steps of a switch is left alone, or it would bar the switch's way."""


def sharp_peaks(phase: PhaseModel, path: Path, parameters: Array) -> list[tuple[int, float]]:
    """The constraint and the place of each peak that is to be held."""
    system = phase.system
    if not system.limit_size:
        return []
    trial = np.ones(system.control_size), parameters[phase.parameters], phase.constants
    (grip,) = system.function(_grip)(path.states[:: path.degree], *trial)
    second_order = np.flatnonzero(grip.max(0) < _NO_GRIP)
    peaks, switches = constraint_peaks(phase, path, parameters), path.mesh.edges[path.mesh.firsts]
    kept = np.isin(peaks.columns, second_order) & (peaks.values > -_NEAR)
    kept &= np.abs(peaks.places[:, None] - switches).min(1, initial=np.inf) > _CLEAR * phase.step
    found = []
    for limit, place, excess in zip(*(each[kept].tolist() for each in peaks), strict=True):
        beside = path.at_progress(np.clip(place + _ASIDE * phase.step, 0, switches[-1]))
        if (
            excess - excesses(phase, beside, parameters)[:, limit - system.limit_size].max()
            > _SHARP
        ):
            found.append((limit, place))
    return found


def hold_peak(program: Program, phase: PhaseModel, limit: int, columns: Indices) -> None:
    """Keep a constraint's rate at zero. The `columns` are a node's states and the parameters."""
    element = phase.system.derived(_element, limit)
    program.add(element, program.rows((1, 1)), columns[None], phase.constants[None])


def _rate(system: System, limit: int) -> ca.SX:
    """By the phase's progress, with no thrust."""
    flow = ca.substitute(system.rates(OFF).flow, system.free, ca.SX.zeros(system.free_size))
    return ca.dot(ca.gradient(system.limits[limit], system.states), flow)


def _grip(system: System) -> ca.Function:
    """How much the controls change each constraint, or its rate."""
    rates = ca.jtimes(system.limits, system.states, system.all_rates[:-1])
    slopes = ca.horzcat(*(ca.jacobian(each, system.controls) for each in (system.limits, rates)))
    inputs = [system.states, system.controls, system.parameters, system.constants]
    return dense_function(inputs, [ca.sum2(ca.fabs(slopes))])


def _element(system: System, limit: int) -> Element:
    variables = ca.vertcat(system.states, system.parameters)
    return Element(variables, system.constants, _rate(system, limit), f"{system.key} rate {limit}")
