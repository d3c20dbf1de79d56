"""Burns that may not be needed: holding the idle ones, and Lawden's test for one more.

A burn of no size has neither a time nor a direction, which leaves the problem singular. So it is
held at zero, and the primer vector then tells whether it would pay somewhere else.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.labels import component_labels
from thrustarc._shared.symbolic import Array, evaluated, unit
from thrustarc._shared.tracing import traced
from thrustarc.dynamics import MASS, VELOCITY
from thrustarc.formulation import Key
from thrustarc.ocp.model import Model, Trajectory
from thrustarc.phases import (
    WAIT,
    Flyby,
    HighThrust,
    Leg,
    Manoeuvre,
    Specification,
    Totals,
    engine_of,
)
from thrustarc.search import InitialGuess, guess_from
from thrustarc.solution import VANISHED_BURN, Record, Segment
from thrustarc.spacecraft import exhaust_speed_of

WORTHWHILE = 1.001
"""A burn pays where the primer's length is above 1. This leaves room for the costates' error."""
_PROBES = np.linspace(0, 1, 16)
"""The parts of each interval of the mesh at which the primer is looked at."""
_CLEAR_BURN = 0.1
"""A smaller impulse (m/s) has no direction that could be checked."""
_NEW_BURN = 5.0
"""The speed (m/s) that a burn is first given at its new place."""


class PrimerPeak(NamedTuple):
    """Where one more burn would gain the most in the arc `phase`, counted from 0.

    `length` is the primer vector's: the gain over the cost. The burn would be along `direction`.
    """

    phase: int
    time: float
    length: float
    direction: Array


def optional_burns(mission: Specification) -> list[tuple[int, str]]:
    """Each burn that may vanish: its phase, and what the names of its parameters start with."""
    burns: list[tuple[int, str]] = []
    for index, phase in enumerate(mission.phases):
        if isinstance(phase, HighThrust):
            burns += [(index, f"{name} ") for name in phase.burn_names]
        elif isinstance(phase, Flyby) and phase.stage:
            burns.append((index, ""))
    return burns


def holding_idle_burns(
    model: Model, mission: Specification, parameters: Array, below: float = VANISHED_BURN
) -> Model:
    """The model with each optional burn that is slower than `below` (m/s) held at zero."""
    declared, freed = model.parameters, {}
    bounds: dict[str, tuple[Any, Any]] = {}
    values = parameters * declared.scale
    for index, part in optional_burns(mission):
        speed, *others = (
            Key(index, part + n).label(mission) for n in ("delta_v", "direction", "wait")
        )
        if speed in declared.slices and values[declared.slices[speed]].item() < below:
            bounds |= {n: (values[declared.slices[n]],) * 2 for n in others if n in declared.slices}
            bounds[speed] = np.zeros(1), np.zeros(1)
            freed[model.spheres[others[0]]] = -math.inf, math.inf
            for number, _ in enumerate(getattr(mission.phases[index], "coasts", ()), 1):
                freed[Key(index, f"{part}clear of coast {number}").label(mission)] = (
                    -math.inf,
                    math.inf,
                )
    if not bounds:
        return model
    spheres = {name: each for name, each in model.spheres.items() if each not in freed}
    return replace(
        model.with_bounds(bounds), constraints=model.constraints.bounded(freed), spheres=spheres
    )


def primer_peaks(model: Model, trajectory: Trajectory, record: Record) -> list[PrimerPeak]:
    """The peak on each arc without low thrust, if the mission pays for a stage's burns."""
    mission, peaks = record.mission, []
    segments = record.flight.segments[-len(model.phases) :]
    for leg in mission.legs:
        own = [each for each in segments if each.index in leg.arcs]
        price = _price(model, trajectory, record, leg, own) if own else 0.0
        for index, arc in leg.arcs.items():
            if price > 0 and not engine_of(arc):
                found = _peaks(
                    record,
                    [each for each in own if each.index == index],
                    price * model.objective_scale,
                )
                peaks += sorted(found, key=lambda each: each.length)[-1:]
    return peaks


def primer_gap(model: Model, trajectory: Trajectory, record: Record) -> float | None:
    """The most by which the primer differs from the direction of a burn of a `HighThrust`."""
    segments, gaps = record.flight.segments[-len(model.phases) :], []
    for leg in record.mission.legs:
        own = [each for each in segments if each.index in leg.arcs]
        price = _price(model, trajectory, record, leg, own) if own else 0.0
        for before, after in pairwise(own):
            jump = record.state_in(after, before.end) - record.state_in(before, before.end)
            if (
                price > 0
                and before.index == after.index
                and np.linalg.norm(jump[VELOCITY]) > _CLEAR_BURN
            ):
                (costate,) = before.primer_at(np.array([before.end]), record.mission.centre.mu)
                primer = -costate / (price * model.objective_scale)
                gaps.append(float(np.linalg.norm(primer - unit(jump[VELOCITY]))))
    # After an outage a stage has only its planned propellant, which has a price of its own.
    return max(gaps, default=None) if not record.outages else None


def _peaks(record: Record, segments: list[Segment], price: float) -> Iterator[PrimerPeak]:
    """Each segment's peak where burns are allowed. `price` is the objective's slope by a burn."""
    for segment in segments:
        arc, (start, end) = (
            record.mission.arcs[segment.index],
            record.flight.shared.times[segment.index :][:2],
        )
        times = (segment.edges[:-1, None] + np.diff(segment.edges)[:, None] * _PROBES).ravel()
        if isinstance(arc, HighThrust):
            quiet = [(start + a - (a == 0), start + b) for a, b in arc.coasts] + [
                (end - arc.final_coast, math.inf)
            ]
            times = times[~np.any([(times > a) & (times < b) for a, b in quiet], axis=0)]
        if len(times):
            primers = -segment.primer_at(times, record.mission.centre.mu) / price
            lengths = np.linalg.norm(primers, axis=1)
            best = int(lengths.argmax())
            yield PrimerPeak(
                segment.index, float(times[best]), float(lengths[best]), unit(primers[best])
            )


def _price(
    model: Model, trajectory: Trajectory, record: Record, leg: Leg, segments: list[Segment]
) -> float:
    """What 1 m/s of a burn on a leg would add to the scaled cost, apart from where it steers."""
    mission, declared, worth = record.mission, model.parameters, model.objective_scale
    for before in segments[:-1]:
        phase = mission.phases[before.index]
        if isinstance(phase, HighThrust):
            index, part = before.index, f"{phase.burn_names[0]} "
        elif (
            isinstance(mission.phases[before.index + 1], Manoeuvre) and before.index + 1 < leg.last
        ):
            index, part = before.index + 1, ""
            before = [each for each in segments if each.index < index][-1]
        else:
            continue
        # The slope by a burn's speed is its price, plus what its impulse does to the cost.
        speed, direction = (
            declared.slices[Key(index, part + n).label(mission)] for n in ("delta_v", "direction")
        )
        slope = (model.boundary_gradient(trajectory)[1] / declared.scale)[speed].item()
        (costate,) = before.primer_at(np.array([before.end]), mission.centre.mu)
        steering = costate @ trajectory.parameters[direction]
        return float(slope - steering / worth)
    # A leg with no burn of its own would borrow the nearest stage.
    stages = [
        (abs(i - leg.first - 0.5), stage)
        for i, p in enumerate(mission.phases)
        if (stage := getattr(p, "stage", None))
    ]
    if not stages:
        return 0.0
    path, exhaust = segments[0].path, exhaust_speed_of(min(stages, key=lambda each: each[0])[1])
    spent = ca.SX.sym("delta_v")
    totals = Totals(
        **{name: ca.SX(each) for name, each in vars(record.totals).items()} | {"delta_v": spent}
    )
    slope = ca.substitute(
        ca.gradient(ca.SX(traced("the objective", mission.goal, totals)), spent),
        spent,
        record.totals.delta_v,
    )
    return float(
        -path.costates[0, MASS] * path.states[0, MASS] / exhaust / worth
        - evaluated(slope) / abs(worth)
    )


def with_burns_moved(record: Record, peaks: list[PrimerPeak]) -> InitialGuess | None:
    """The flight as a guess, with an idle burn at each peak where it would pay; or None."""
    mission, times = record.mission, record.flight.shared.times
    guess, moved = guess_from(record.flight, mission, mission), False
    for index, time, length, direction in peaks:
        arc = mission.arcs[index]
        if length < WORTHWHILE or not isinstance(arc, HighThrust):
            continue

        def label(name: str, quantity: str, index: int = index) -> str:
            return Key(index, f"{name} {quantity}").label(mission)

        burns = []
        for name, event in zip(arc.burn_names, record.manoeuvres[index], strict=False):
            heading = [
                guess.parameters.pop(each) for each in component_labels(label(name, "direction"), 3)
            ]
            burns.append((event.time, guess.parameters[label(name, "delta_v")], heading))
        idle = min(range(len(burns)), key=lambda k: burns[k][1])
        if burns[idle][1] < VANISHED_BURN:
            burns[idle], moved = (time, _NEW_BURN, direction.tolist()), True
        since, last = times[index], times[index + 1] - arc.final_coast
        for name, (when, speed, heading) in zip(arc.burn_names, sorted(burns), strict=True):
            wait, since = np.clip((when - since) / max(last - since, 1.0), *WAIT), when
            values = {"wait": wait, "delta_v": speed, "direction": heading}
            guess.parameters.update({label(name, each): value for each, value in values.items()})
    return guess if moved else None
