"""A rough flight, written out as a first guess for the solver."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from thrustarc._shared.spans import ends
from thrustarc._shared.symbolic import Array, angle_between, unit
from thrustarc.dynamics import TIME, periapsis_of_powered_turn, periapsis_speed
from thrustarc.ephemeris import Elements, Orbit, size_of
from thrustarc.formulation import LAUNCH_DATE, Key, parameters_at
from thrustarc.ocp.model import Path
from thrustarc.phases import Arrival, Flyby, OwnEncounter, Terminal
from thrustarc.search.model import FlightModel, ThrustLeg
from thrustarc.spacecraft import largest_settings, settings_of, size_name

_SIZES = np.geomspace(1e-3, 1, 40)
"""An engine of free size is tried at these parts of its largest."""
_BUSIEST = 0.7
"""It is not guessed so small that its RMS throttle would pass this."""


@dataclass(frozen=True, eq=False)
class InitialGuess:
    """A first guess: parameters by label, and for each leg rows of elements, mass and time."""

    parameters: dict[str, Any]
    legs: list[Array]
    rms_throttle: float = 0.0
    """The largest root-mean-square throttle of any leg. No flight has more than 1."""
    cost: float = 0.0
    """The search's estimate, in m/s of the dearest thing that the mission pays for.

    A guess that follows an `averaged` flight has that flight's scaled cost instead, which may be
    negative. The two kinds cannot be compared.
    """
    least_cost: float = -math.inf
    """The least that the true cost is likely to be."""
    defect: float = 0.0
    """The velocity (m/s) that it lacks, beyond any thrust, to be a flight."""
    hardest_leg: int = 0
    """The number of the leg that is furthest from being flown."""
    flight: Array | None = None
    """The search's own row for it."""
    turns: tuple[float, float] | None = None
    """The turns within which its optimum is wanted, where each turn has its own."""
    averaged: tuple[Path, ...] = ()
    """The paths of the averaged flight that it follows, if it does."""


def parameters_and_legs(
    model: FlightModel, flight: Array
) -> tuple[dict[str, Any], list[Array], float]:
    """What `InitialGuess` holds of a flight's row: parameters, legs and the RMS throttle."""
    mission, layout = model.mission, model.layout
    launch, flight = flight[layout.date[0]], flight.copy()
    size = _engine_size(model, flight)
    starts = np.zeros(len(mission.phases) + 1)
    own: dict[int, dict[str, Any]] = {index: {} for index in range(len(mission.phases))}
    legs = []
    for number, leg in enumerate(mission.legs):
        rows, within, values = model.legs[number].path(flight)
        begins = flight[layout.date[leg.first]] - launch
        if number and (arrival := mission.legs[number - 1].last) != leg.first:
            stay = layout.split(arrival, leg.first, np.array([begins - starts[arrival]]))
            starts[arrival : leg.first + 1] = starts[arrival] + np.ravel(stay)
        starts[leg.first : leg.last + 1] = begins + np.array(within)
        starts[leg.last :], rows[:, TIME] = starts[leg.last], begins + rows[:, TIME]
        own |= values
        legs.append(rows)
    for index in mission.encounters:
        own[index] = _encounter_values(model, flight, index)
        if isinstance(orbit := mission.encounters[index].body, Orbit):
            state = layout.states(flight[None], index)[0]
            own[index] |= parameters_at(orbit, Elements.of_state(state, mission.centre.mu))
    for index, engine in mission.engines.items():
        largest = largest_settings(engine)
        own[index] |= {"power": largest["power"]} if "power" in largest else {}
        own[index][size_name(engine)] = size * largest[size_name(engine)]
    parameters = {
        LAUNCH_DATE: launch - mission.timeline.windows[0][0],
        "mass": mission.largest_mass,
    }
    for index, duration in enumerate(np.diff(starts)):
        quantities = own[index] | {"duration": duration}
        parameters |= {Key(index, name).label(mission): each for name, each in quantities.items()}
    for motion in layout.motions.values():
        if (column := layout.clock_at_launch.get(motion.place.name)) is not None:
            parameters[f"{motion.place.name}: longitude"] = flight[column] / motion.pace
    return parameters, legs, float(flight[layout.throttle].max() / size)


def _engine_size(model: FlightModel, flight: Array) -> float:
    """The best part of their largest size for the engines. The search assumes the largest."""
    ranges = [ends(settings_of(e)[size_name(e)].value) for e in model.mission.engines.values()]
    least = max((low / high for low, high in ranges), default=1.0)
    sizes = np.clip(_SIZES, max(least, flight[model.layout.throttle].max() / _BUSIEST), 1.0)
    if sizes[0] == 1:
        return 1.0
    flights = np.tile(flight, (len(sizes), 1))
    for leg in model.legs:
        if isinstance(leg, ThrustLeg):
            column, throttle = (
                model.layout.burnt[leg.number],
                flight[model.layout.throttle[leg.number]],
            )
            # An ideal engine burns in inverse proportion to its power. Another loses less.
            ideal, busier = (
                np.log1p(np.expm1(flight[column]) / sizes),
                1 + throttle * (1 / sizes - 1) / 4,
            )
            flights[:, column] = ideal if leg.ideal else flight[column] * busier
    best = int(np.nan_to_num(model.prices.objective(flights, sizes), nan=-np.inf)[::-1].argmax())
    flight[:] = flights[::-1][best]
    return float(sizes[::-1][best])


def _encounter_values(model: FlightModel, flight: Array, index: int) -> dict[str, Any]:
    """The values of an encounter's parameters, by quantity."""
    layout, encounter = model.layout, model.mission.encounters[index]
    if isinstance(encounter, Terminal):
        excess = flight[
            (layout.incoming if isinstance(encounter, Arrival) else layout.outgoing)[index]
        ]
        speeds, speed = encounter.speed_range, float(np.linalg.norm(excess))
        if not speeds.is_ball or (speeds.high and model.mission.goals_use_speed(index)):
            return {"direction": unit(excess + 1e-9), "vinf": speed}
        radius = speeds.radius if speeds.high == math.inf else max(speeds.high, speed, 1.0)
        return {"direction": excess / radius, "vinf": radius}
    incoming, outgoing = flight[layout.incoming[index]], flight[layout.outgoing[index]]
    if isinstance(encounter, OwnEncounter):
        names = (each.name for each in encounter.recording.unknowns)
        unknowns = dict(zip(names, flight[layout.unknowns[index]], strict=True))
        return unknowns | {"incoming": incoming, "outgoing": outgoing}
    assert isinstance(encounter, Flyby)
    before, after = np.linalg.norm([incoming, outgoing], axis=1)
    values = {"incoming": unit(incoming), "outgoing": unit(outgoing), "vinf": before}
    if not encounter.stage:
        return values | {"change of vinf": after - before}
    mu, lowest = size_of(encounter.body)[0], encounter.lowest_periapsis
    turn = float(angle_between(incoming, outgoing))
    periapsis = max(periapsis_of_powered_turn(before, after, turn, mu), lowest)
    gain = periapsis_speed(after, periapsis, mu) - periapsis_speed(before, periapsis, mu)
    burn = {"delta_v": abs(gain), "direction": math.copysign(1, gain)}
    return values | burn | {"vinf after": after, "closeness": lowest / periapsis}
