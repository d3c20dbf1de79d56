"""The flight that survives the longest outage, or a given one on the least propellant."""

from dataclasses import replace

from thrustarc._shared.deadline import going_on
from thrustarc._shared.messages import collected_warnings
from thrustarc._shared.spans import amount
from thrustarc.errors import Infeasible, SolveError
from thrustarc.outage._goal import Goal, checked_goal
from thrustarc.outage._inputs import (
    MASS_ROUNDING,
    SHORTEST_ALLOWANCE,
    check_can_harden,
    checked_tank,
)
from thrustarc.outage._margins import Margins, margins
from thrustarc.outage._rounds import hardened
from thrustarc.outage._stretch import Stretch
from thrustarc.phases import Requirement, check_seconds, specification_of
from thrustarc.solution import Record, Solution, record_of
from thrustarc.solver import Mission, measuring
from thrustarc.units import day

_NOTICED = 1e-3
"""The fraction of the final mass whose loss is worth a warning."""


def harden(
    mission: Mission,
    propellant: float,
    *,
    shortest_arc: float | None = None,
    final_mass: float | None = None,
) -> Solution:
    """Shape a flight to survive the longest outage that its tank affords, whenever that comes.

    Args:
        mission: The mission. Its planned coasts are kept.
        propellant: The tank (kg) at launch.
        shortest_arc: The least length (s) of a burn or a coast, with the engine either off or at
            full thrust. With None the flight may burn at part thrust.
        final_mass: The least final mass (kg) of the flight and of any recovery within its margin.
            With None a free launch may give up mass, since a lighter craft recovers more easily.

    Returns:
        A verified flight, whose margin is a local optimum. `margins` measures it.

    Raises:
        InputError: The mission has no `LowThrust` phase, or has an `IdealEngine`.
        Infeasible: Even with no outage the flight is over the tank, or under `final_mass`.
        SolveError: No design was found.
    """
    goal = replace(checked_goal(shortest_arc, final_mass), tank=checked_tank(propellant))
    with measuring() as stamped:
        return stamped(design(mission, goal).solution)


def least_tank(
    mission: Mission,
    margin: float,
    *,
    shortest_arc: float | None = None,
    final_mass: float | None = None,
) -> Margins:
    """Shape a flight to survive any outage of a given length on the least propellant.

    Args:
        mission: The mission. Its planned coasts are kept.
        margin: The length (s) of the outage.
        shortest_arc: The least length (s) of a burn or a coast, as for `harden`.
        final_mass: The least final mass (kg), as for `harden`.

    Returns:
        The flight's margins. Their `solution` is the flight, and their `propellant` is the tank
        (kg) that it needs.

    Raises:
        InputError: The mission has no `LowThrust` phase or has an `IdealEngine`, or the margin
            looks like days.
        Infeasible: Even with no outage the flight is under `final_mass`.
        SolveError: No design with that margin was found.
    """
    check_seconds(
        margin := amount(margin, "s", "margin", zero=False), "margin", least=SHORTEST_ALLOWANCE
    )
    with measuring() as stamped:
        found = design(mission, replace(checked_goal(shortest_arc, final_mass), margin=margin))
        return margins(stamped(found.solution), found.propellant, workers=1, progress=False)


def design(mission: Mission, goal: Goal) -> Margins:
    """The hardened flight, with its margins where they are near the least."""
    nominal = unhardened(mission, goal)
    start = _with_whole_tank(nominal, goal)
    goal = replace(goal, tank_may_shrink=start is None)
    flown, specification = record_of(start or nominal), specification_of(mission)
    if specification.spirals:
        specification = specification.corrected(flown.mission.corrections)
    record = Record(specification, flown.flight)
    if not Stretch(record).burning_arcs:  # With no burn, it has nothing to lose.
        return margins(nominal, goal.tank or MASS_ROUNDING, workers=1, progress=False)
    best = hardened(Stretch(record), goal, start)
    if goal.margin and best.worst < goal.margin:
        raise SolveError(
            f"the best design found has a margin of only {best.worst / day:.3f} d. "
            "Ask for less, or give the mission more thrust or time."
        )
    if not goal.final_mass:
        best.solution.caveats += _mass_given_up(nominal, best.solution)
    elif goal.tank and best.propellant < goal.tank * (1 - _NOTICED):
        best.solution.caveats.append(
            f"Only {best.propellant:.2f} kg of the tank can be burnt without ending under "
            f"{goal.final_mass:g} kg. Its margins are those for that much."
        )
    return best


def unhardened(mission: Mission, goal: Goal) -> Solution:
    """The least-propellant flight, from which hardening starts."""
    check_can_harden(specification_of(mission))
    with collected_warnings():  # The hardened flight has its own.
        nominal = mission.replace(objective="mass").solve()
    if goal.tank and nominal.propellant > goal.tank + MASS_ROUNDING:
        raise Infeasible(
            f"the flight needs {nominal.propellant:.3f} kg with no outage, "
            f"which is over the tank of {goal.tank:g} kg. Give a larger propellant=.",
            evidence={"propellant": nominal.propellant},
        )
    if goal.final_mass and nominal.final_mass < goal.final_mass:
        raise Infeasible(
            f"the flight ends with {nominal.final_mass:.3f} kg at best with no outage, which is "
            f"under final_mass={goal.final_mass:g}.",
            evidence={"final_mass": nominal.final_mass},
        )
    return nominal


def _with_whole_tank(nominal: Solution, goal: Goal) -> Solution | None:
    """The best flight that could burn its whole tank and keep the final mass, if there is one."""
    tank, least, mission = goal.tank, goal.final_mass, nominal.mission
    if (
        not (tank and least)
        or nominal.final_mass + nominal.propellant - tank > least - MASS_ROUNDING
    ):
        return nominal
    launch = specification_of(mission).encounters[0]
    if not (launch.speed_range.priced and launch.speed_range.low < launch.speed_range.high):
        return None
    kept = Requirement(
        "mass with the tank", lambda t: t.final_mass + t.propellant, low=least + tank
    )
    with going_on(), collected_warnings():
        found: Solution = mission.replace(constraints=[*mission.constraints, kept]).solve(
            warm_start=nominal
        )
        return found if found.propellant < tank else None
    return None


def _mass_given_up(nominal: Solution, hardened: Solution) -> list[str]:
    """A caveat, if the margin costs more than the propellant that the engine burns for it."""
    lost = nominal.final_mass - hardened.final_mass
    if lost - max(hardened.propellant - nominal.propellant, 0) < _NOTICED * nominal.final_mass:
        return []
    return [
        f"Hardening gives up {lost:.0f} kg of the spacecraft: it delivers "
        f"{hardened.final_mass:.0f} kg in place of {nominal.final_mass:.0f} kg, since a lighter "
        "craft recovers more easily. To keep the mass, give final_mass=."
    ]
