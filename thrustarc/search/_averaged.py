"""The optimum of a leg's averaged equations, and the guess of the true flight that it gives."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc._shared.log import logged
from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import LONGITUDE, MASS, ORBIT, TIME, mean_longitude, true_longitude
from thrustarc.ephemeris import Elements, Orbit, OrbitRanges
from thrustarc.formulation import (
    LONGEST_MEAN,
    Formulation,
    Key,
    formulate,
    formulate_feasibility,
    parameters_at,
)
from thrustarc.ocp.direct import damped_relaxed_solve, relaxed_again
from thrustarc.ocp.model import Trajectory
from thrustarc.phases import Specification
from thrustarc.search._guess import InitialGuess
from thrustarc.search._starts import holding_turns, trajectory_along
from thrustarc.search.model import elements_near
from thrustarc.spacecraft import largest_settings, size_name

_INTERVALS = 10
"""The mesh of each part of the averaged flight."""
_ROWS_PER_TURN = 400
"""The rows of a guess are even in time, so a quick periapsis needs this many."""
_OVERSIZE = 3.0
"""An engine that is too weak is first guessed this many times as large."""


@dataclass(frozen=True, eq=False)
class AveragedFlight:
    """A solved averaged problem: the mission's own, or else its feasibility problem."""

    formulation: Formulation
    trajectory: Trajectory

    @property
    def turns(self) -> float:
        """The turns that it makes."""
        return float(np.ptp(self._rows[:, LONGITUDE]) / math.tau)

    @property
    def _rows(self) -> Array:
        pairs = zip(self.formulation.model.phases, self.trajectory.paths, strict=True)
        parts = [path.states * phase.states.scale for phase, path in pairs]
        for before, part in pairwise(parts):
            part[:, LONGITUDE] += before[-1, LONGITUDE] - part[0, LONGITUDE]
        return np.vstack(parts)

    def guess(self, turns: float, leeway: float, shift: float = 0.0) -> InitialGuess | None:
        """A guess of the true flight, within `leeway` of about so many turns, if there can be one.

        Where the start is free, it lies further on by the angle `shift`.
        """
        mission, (leg,) = self.formulation.mission, self.formulation.mission.legs
        first, last = self._rows[[0, -1], ORBIT]
        first[LONGITUDE] = self._longitude_near(leg.first, first, first[LONGITUDE] + shift)
        last[LONGITUDE] = self._longitude_near(leg.last, last, first[LONGITUDE] + math.tau * turns)
        if (turns := float(last[LONGITUDE] - first[LONGITUDE]) / math.tau) <= 0:
            return None
        counts = [arc.revolutions for arc in leg.arcs.values()]
        if len(counts) == 1 and counts[0] is not None and abs(turns - counts[0] - 0.5) > 0.501:
            return None
        means = mean_longitude(np.array([first, last]))
        if not (flight := self._in_turns(np.ptp(means) / math.tau)):
            return None
        declared, rows = self.formulation.model.parameters, _unaveraged(flight._rows, means)
        values = dict(
            zip(declared.labels, flight.trajectory.parameters * declared.scale, strict=True)
        )
        for index, row in (leg.first, rows[0]), (leg.last, rows[-1]):
            values |= _on_orbit(mission, index, Elements.of(row[ORBIT]))
        sizes = _largest_sizes(mission)
        return InitialGuess(
            values,
            [rows],
            max(1.0, *(values[name] / largest for name, largest in sizes.items())),
            cost=flight.trajectory.cost,
            turns=(turns - leeway, turns + leeway),
            averaged=flight.trajectory.paths,
        )

    def _longitude_near(self, index: int, elements: Array, wanted: float) -> float:
        """The true longitude nearest to the one wanted at which an encounter can happen."""
        mission, place = self.formulation.mission, self.formulation.mission.encounters[index].body
        if isinstance(place, Orbit):
            there = OrbitRanges(place).nearest(Elements.of(np.r_[elements[:LONGITUDE], wanted]))
        else:
            shared = self.formulation.read(self.trajectory.ends).shared
            state = shared.states(mission.centre, place, shared.times[mission.meeting(index)])
            there = Elements.of_state(state, mission.centre.mu)
        return wanted + math.remainder(there.equinoctial[LONGITUDE] - wanted, math.tau)

    def _in_turns(self, turns: float) -> "AveragedFlight | None":
        """The optimum with so many mean turns, if it can make them."""
        with going_on():
            held = holding_turns(self.formulation, (turns, turns))
            return AveragedFlight(self.formulation, relaxed_again(held, self.trajectory, 0.0))
        return self if abs(turns - self.turns) < 1 else None


def averaged_flight(mission: Specification) -> AveragedFlight | None:
    """The averaged optimum, or else the averaged flight with the least engine that would do."""
    if max(elements_near(mission, each).e for each in mission.encounters) >= LONGEST_MEAN:
        return None
    with going_on():
        return _solved(formulate(mission, averaged=True), "averaged solve")
    with going_on():
        formulation = formulate_feasibility(mission, _OVERSIZE, averaged=True)
        return _solved(formulation, "averaged feasibility problem")
    return None


def _solved(formulation: Formulation, name: str) -> AveragedFlight:
    with logged(name) as stage:
        start = trajectory_along(formulation, _line(formulation.mission), _INTERVALS)
        flight = AveragedFlight(formulation, damped_relaxed_solve(formulation.model, start))
        objective = flight.trajectory.cost * formulation.model.objective_scale
        stage.outcome = f"objective {objective:.7g} in {flight.turns:.2f} turns"
    return flight


def _unaveraged(rows: Array, means: Array) -> Array:
    """Rows with true longitudes, from averaged ones stretched between two mean longitudes."""
    swept = rows[:, LONGITUDE] - rows[0, LONGITUDE]
    dense = np.linspace(0, 1, int(_ROWS_PER_TURN * (1 + np.ptp(means) / math.tau)))
    rows = np.column_stack([np.interp(dense, swept / swept[-1], column) for column in rows.T])
    rows[:, LONGITUDE] = means[0] + dense * (means[1] - means[0])
    rows[:, LONGITUDE] = true_longitude(rows[:, ORBIT])
    return np.column_stack([rows[:, ORBIT], rows[:, MASS], rows[:, TIME]])


def _on_orbit(mission: Specification, index: int, elements: Elements) -> dict[str, float]:
    place = mission.encounters[index].body
    values = parameters_at(place, elements) if isinstance(place, Orbit) else {}
    return {Key(index, name).label(mission): each for name, each in values.items()}


def _largest_sizes(mission: Specification) -> dict[str, float]:
    return {
        Key(index, size_name(each)).label(mission): largest_settings(each)[size_name(each)]
        for index, each in mission.engines.items()
    }


def _line(mission: Specification) -> InitialGuess:
    """The elements in a straight line from one end to the other."""
    (leg,), timeline = mission.legs, mission.timeline
    ends = [elements_near(mission, index) for index in (leg.first, leg.last)]
    first, last = (each.equinoctial for each in ends)
    parts = np.linspace(0, 1, 4 * _INTERVALS + 1)[:, None]
    rows = first + parts * (last - first)
    shortest, longest = np.sum(timeline.durations, axis=0)
    duration = (
        (shortest + timeline.longest) / 2 if mission.objective == "time" else timeline.longest
    )
    share = (duration - shortest) / (longest - shortest or 1.0)
    values = {
        Key(index, "duration").label(mission): low + share * (high - low)
        for index, (low, high) in enumerate(timeline.durations)
    }
    axes = rows[:, 0] / np.maximum(1 - (rows[:, 1:3] ** 2).sum(1), 0.05)
    rates = np.sqrt(mission.centre.mu / axes**3)
    rows[:, LONGITUDE] = first[LONGITUDE] + duration * (np.cumsum(rates) - rates[0]) / len(rates)
    values |= _on_orbit(mission, leg.first, ends[0]) | _on_orbit(mission, leg.last, ends[1])
    values |= _largest_sizes(mission) | {"mass": mission.largest_mass}
    masses = np.full_like(parts, mission.largest_mass)
    return InitialGuess(values, [np.column_stack([rows, masses, duration * parts])])
