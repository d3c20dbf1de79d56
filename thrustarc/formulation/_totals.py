"""The flight as a whole, from the expressions of a problem or from the numbers of a solution."""

from collections.abc import Callable, Mapping, Sequence

import casadi as ca

from thrustarc._shared.symbolic import Scalar
from thrustarc.dynamics import STANDARD_GRAVITY
from thrustarc.formulation._shared_parameters import SharedParameters
from thrustarc.phases import Specification, Totals, engine_of
from thrustarc.spacecraft import MassState, Thruster, installed_power, payload_of


def total_power(mission: Specification, shared: SharedParameters) -> Scalar:
    """The jet power of all the engines at 1 au."""
    return sum(
        (
            installed_power(engine, shared.engines[index], mission.window(index))
            for index, engine in mission.engines.items()
        ),
        0.0,
    )


def totals_of(
    mission: Specification,
    shared: SharedParameters,
    masses: Mapping[int, tuple[MassState, MassState]],
    excess_speeds: Sequence[Scalar],
    burns: Scalar,
    integrated: Callable[[int], Scalar],
) -> Totals:
    """The totals of a flight.

    `masses` has the mass state before and after each phase, and `excess_speeds` has the excess
    speed at each encounter. `burns` is the delta-v of the stages. `integrated` gives that of an
    arc whose exhaust speed varies, for which the rocket equation does not.
    """
    (first, _), (_, last) = masses[0], masses[len(mission.phases) - 1]

    def low_thrust(index: int) -> Scalar:
        (before, after), engine = masses[index], engine_of(mission.arcs[index])
        if not isinstance(engine, Thruster):
            return integrated(index)
        isp = shared.engines[mission.owner(engine)]["isp"]
        return isp * STANDARD_GRAVITY * ca.log(before.mass / after.mass)

    return Totals(
        initial_mass=first.mass,
        final_mass=last.mass,
        payload=payload_of(last, mission.budget),
        propellant=last.propellant,
        power=total_power(mission, shared),
        duration=shared.times[-1],
        departure_speed=excess_speeds[0],
        arrival_speed=excess_speeds[-1],
        delta_v=burns + sum(map(low_thrust, mission.powered_arcs)),
    )
