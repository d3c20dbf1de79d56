"""Causes of failure that no feasibility problem shows: mass that runs out, and a missing conic."""

from thrustarc.ephemeris import CircularPlanet, Orbit, State
from thrustarc.errors import Infeasible
from thrustarc.formulation import LIGHTEST, Formulation
from thrustarc.ocp.model import Trajectory
from thrustarc.phases import Jettison, OwnEncounter, OwnImpulse, Specification, Stay, label
from thrustarc.solver._shortfalls import listed
from thrustarc.spacecraft import MassState, after_burn
from thrustarc.units import day

_EMPTY = 2 * LIGHTEST
"""With less than this part of its launch mass, a flight is held by the floor that keeps it."""


def no_flight(mission: Specification) -> str:
    """How the message of an `Infeasible` begins."""
    target = mission.encounters[max(mission.encounters)].body
    name = "the final state" if isinstance(target, State) else str(target)
    return f"no flight reaches {name} in {mission.timeline.longest / day:.6g} d"


def check_fixed_masses(mission: Specification) -> None:
    """Refuse a mission that drops more than it launches, even if it burns nothing."""
    state = MassState(mission.largest_mass)
    for index, phase in enumerate(mission.phases):
        before = state
        if isinstance(phase, OwnEncounter | OwnImpulse):
            return  # A user's phase may add mass.
        if stage := getattr(phase, "stage", None):
            state = after_burn(state, stage, 0.0)
        elif isinstance(phase, Jettison | Stay):
            state = phase.mass_after(state, 0.0)
        if state.mass <= 0:
            cause = _run_out(mission, index, float(before.mass), float(state.mass), "at most ")
            raise Infeasible(f"{no_flight(mission)}: {cause}")


def emptied_phase(formulation: Formulation, trajectory: Trajectory) -> int | None:
    """The first phase after which a trajectory has next to no mass, or less than none."""
    masses, least = (
        formulation.read(trajectory.ends).masses,
        _EMPTY * formulation.mission.largest_mass,
    )
    return next((index for index, (_, after) in masses.items() if after.mass < least), None)


def running_out(formulation: Formulation, trajectory: Trajectory) -> str:
    """Where and how the mass runs out on a trajectory, and the remedy; or nothing."""
    if (index := emptied_phase(formulation, trajectory)) is None:
        return ""
    before, after = formulation.read(trajectory.ends).masses[index]
    return _run_out(formulation.mission, index, before.mass, after.mass)


def _run_out(
    mission: Specification, index: int, before: float, after: float, most: str = ""
) -> str:
    phase = mission.phases[index]
    if getattr(phase, "stage", None):
        use = "its stage's propellant and empty mass come to"
        remedy = "Give the stage a higher isp, less dry_mass or tank_fraction, or a smaller burn"
    elif index in mission.arcs:
        use, remedy = "its engine burns", "Raise the engine's isp, or allow more time"
    else:
        use, remedy = "it drops", "Drop less, or launch more"
    return (
        f"the mass runs out in {label(mission.phases, index)}. It starts with "
        f"{most}{before:.6g} kg, and {use} {before - after:.6g} kg. {remedy}."
    )


def is_lamberts(mission: Specification) -> bool:
    """Whether it is one conic between two fixed places, so that a search lists all its flights."""
    fixed = all(first == last for first, last in mission.timeline.windows)
    placed = not any(
        isinstance(each.body, CircularPlanet | Orbit) for each in mission.encounters.values()
    )
    bent = any(mission.forces_on(arc) for arc in mission.arcs.values())
    return fixed and placed and not bent and [leg.ballistic for leg in mission.legs] == [True]


def no_conic(mission: Specification, number: int) -> Infeasible | None:
    """The verdict on a leg for which the search found no path, if that shows there is none.

    Lambert's problem has every conic between two bodies. Beyond the first leg, the search tries
    only the dates that the earlier legs offer.
    """
    leg, windows = mission.legs[number], mission.timeline.windows
    bent = any(mission.forces_on(arc) for arc in leg.arcs.values())
    counts = [
        f"revolutions={arc.revolutions} in {label(mission.phases, index)}"
        for index, arc in leg.arcs.items()
        if arc.revolutions
    ]
    searched = not number or windows[leg.first][0] == windows[leg.first][1]
    if not (leg.ballistic and counts and searched) or bent:
        return None
    start, end = (mission.encounters[index].body for index in (leg.first, leg.last))
    longest = sum(mission.timeline.durations[index][1] for index in leg.arcs)
    return Infeasible(
        f"{no_flight(mission)}: no orbit from {start.name} to {end.name} has {listed(counts)} "
        f"within {longest / day:.6g} d. Allow more time, or fewer revolutions."
    )
