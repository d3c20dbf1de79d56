"""The rest of a flight after an outage, as a problem that is built once and solved many times."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.dynamics import VELOCITY
from thrustarc.formulation import (
    Formulation,
    Parameters,
    ProblemBuilder,
    SharedParameters,
    element_scale,
)
from thrustarc.ocp import Problem
from thrustarc.ocp.model import (
    OFF,
    Model,
    Path,
    Trajectory,
    guess_through,
    parameter_values,
    spliced,
    with_fitted_multipliers,
)
from thrustarc.search import between, rows_of
from thrustarc.solution import Outage, Record, flight_from
from thrustarc.solver._outage_layout import (
    INSTANT,
    Layout,
    most_delay,
    rejoining_phase,
    schedule,
    write_recovery,
)
from thrustarc.solver._remainder import continued, held, state_at, with_stages_as_loaded
from thrustarc.spacecraft import MassState

PROPELLANT_WEIGHT = 0.03
"""The first weight of propellant when the longest outage is sought.

It is about the days of outage given up to save a day's burning. This small term gives a unique
optimum to the legs that do not limit the outage, and opens a coast where the thrust reverses.
"""


@dataclass(frozen=True, eq=False)
class Source:
    """Scaled paths to start a solve from, each with its phase and the times (s) that it covers."""

    paths: Sequence[tuple[int, Path, float, float]]
    parameters: Array
    multipliers: Array | None = None


class Recovery:
    """Outages of one layout, in flights with the dates and the engines of `record`."""

    def __init__(self, record: Record, layout: Layout) -> None:
        mission, self.layout = record.mission, layout
        self._arrival, self._unit = mission.next_arrival(layout.first), mission.centre.time
        self.slip = most_delay(record, self._arrival, layout.slip)
        """How late the next arrival may be."""
        problem, scale = Problem(time_scale=self._unit), mission.largest_mass
        shared, windows = self._held(problem, record)
        start, duration = (problem.parameter(n, scale=self._unit) for n in ("start", "outage"))
        planned = schedule(mission, layout, shared.times, start + duration)
        builder = ProblemBuilder(Parameters(problem, mission), shared, windows, planned)
        builder.time = start
        builder.elements = problem.parameter("elements", 6, scale=element_scale(mission.centre))
        masses = problem.parameter("load", len(MassState._fields), scale=scale)
        builder.mass_state = MassState(*(masses[k] for k in range(masses.numel())))
        outgoing = record.events[rejoining_phase(mission)]
        later = [s for s in record.flight.segments if s.index > rejoining_phase(mission)]
        velocity = record.state_in(later[0], outgoing.time)[VELOCITY] if later else np.zeros(3)
        write_recovery(builder, mission, layout, problem.constant(velocity))
        if layout.longest:
            spare = problem.parameter("tank", scale=scale) - builder.mass_state.propellant
            problem.constrain("propellant", spare, (0, math.inf), scale=scale)
            weight = problem.parameter("weight", bounds=PROPELLANT_WEIGHT, scale=1) * spare / scale
            problem.maximize(duration + slowness(record) * weight, scale=slowness(record))
        else:
            problem.maximize(-builder.mass_state.propellant, scale=scale)
        self.formulation, self._subphases = Formulation(builder), builder.subphases
        self._model = with_stages_as_loaded(self.formulation, record)
        self._times = list(record.flight.shared.times)
        self._state_at = lru_cache(maxsize=1)(state_at)  # A row of a scan has one start.

    def _held(
        self, problem: Problem, record: Record
    ) -> tuple[SharedParameters, list[tuple[float, float]]]:
        """As `held`, but a slip moves the next arrival's date by a parameter, the lateness."""
        flown, (shared, windows) = record.flight.shared, held(problem, record)
        times = list(shared.times)
        if slip := self.slip:
            late = problem.parameter("lateness", bounds=(0, slip), guess=0, scale=self._unit)
            for index in record.mission.slipping_with(self._arrival):
                due = flown.launch + flown.times[index] - record.late(index)
                times[index] = times[index] - record.late(index) + late
                windows[index] = due, due + slip
        return replace(shared, times=times), windows

    def model_for(self, record: Record, outage: Outage, tank: float = math.inf) -> Model:
        """The model for one outage. If the longest is sought, its duration is only a guess."""
        elements, masses = self._state_at(record, outage.start, self.layout.first)
        duration = (outage.duration, outage.duration)
        bounds: dict[str, tuple[Array | float, Array | float]] = {}
        if self.layout.longest:
            earliest, latest = np.array(self._times[self.layout.last :][:2]) - outage.start
            duration = (max(earliest, 0.0), latest + self.slip_after(self.layout.last))
            # An unlimited tank becomes a finite one that no flight could empty.
            bounds["tank"] = (min(tank, 2 * masses.mass + masses.propellant),) * 2
        bounds["start"], bounds["elements"] = (outage.start,) * 2, (elements, elements)
        bounds["load"] = (np.array(masses),) * 2
        return self._model.with_bounds(bounds | {"outage": duration})

    def slip_after(self, arc: int) -> float:
        """By how much the end of an arc may be put off."""
        moved = self.formulation.mission.slipping_with(self._arrival)
        return self.slip if arc + 1 in moved else 0.0

    def source(self, record: Record) -> Source:
        """A flight as the source of a warm start."""
        known = {**record.flight.parameters, "lateness": record.late(self._arrival)}
        values = parameter_values(self._model, known)
        phases = {
            p.index: phase for p, phase in zip(self._subphases, self._model.phases, strict=True)
        }
        paths = [
            (s.index, s.scaled(phases[s.index], self._model.objective_scale), s.start, s.end)
            for s in record.flight.segments
            if s.index in phases
        ]
        return Source(paths, values)

    def source_of(self, trajectory: Trajectory) -> Source:
        """One of this problem's solutions as the source of a warm start."""
        paths = [
            (subphase.index, path, path.times[0] * self._unit, path.times[-1] * self._unit)
            for subphase, path in zip(self._subphases, trajectory.paths, strict=True)
        ]
        return Source(paths, trajectory.parameters, trajectory.multipliers)

    def _parameters(self, model: Model, values: Array, outage: Outage) -> Array:
        values, declared = values.copy(), model.parameters
        values[declared.slices["outage"]] = outage.duration / self._unit
        return np.clip(values, declared.low, declared.high)

    def warm_start(self, model: Model, outage: Outage, source: Source) -> Trajectory:
        """The source's arcs and costates, cut to the outage."""
        parameters, paths = self._parameters(model, source.parameters, outage), []
        spans = self.formulation.spans(parameters)
        for subphase, phase, (start, end, _) in zip(
            self._subphases, model.phases, spans, strict=True
        ):
            paths.append(
                spliced(phase, _parts(source, subphase.index, start, end, self._unit), parameters)
            )
        if source.multipliers is not None:
            return Trajectory(tuple(paths), parameters, source.multipliers)
        none = np.zeros(len(model.constraints))
        return with_fitted_multipliers(model, Trajectory(tuple(paths), parameters, none))

    def guess(self, model: Model, outage: Outage, record: Record) -> Trajectory:
        """A coarse trajectory along the flight as it was."""
        values = self._parameters(model, self.source(record).parameters, outage)
        if self.slip:
            part, so_far = model.parameters.slices["lateness"], record.late(self._arrival)
            due = record.flight.shared.times[self._arrival] - so_far
            late = max(so_far, outage.start + 2 * outage.duration - due)
            values[part] = min(late, self.slip) / self._unit
        samples = [
            between(rows_of(record.flight, range(subphase.index, subphase.index + 1)), start, end)
            for subphase, (start, end, _) in zip(
                self._subphases, self.formulation.spans(values), strict=True
            )
        ]
        physical = values * model.parameters.scale
        named = {name: physical[part] for name, part in model.parameters.slices.items()}
        return guess_through(model, samples, named)

    def value(self, trajectory: Trajectory) -> float:
        """The longest outage (s) if that was sought, and else all propellant since launch (kg)."""
        if not self.layout.longest:
            return max(-trajectory.cost * self._model.objective_scale, 0.0)
        (duration,) = trajectory.parameters[self._model.parameters.slices["outage"]]
        return max(float(duration) * self._unit, 0.0)

    def next_thrust(self, trajectory: Trajectory, time: float) -> float:
        """The start (s) of the first burn that goes on after a time; infinite if there is none."""
        for phase, path in zip(self._model.phases, trajectory.paths, strict=True):
            switches = path.times[path.mesh.firsts] * self._unit
            on = path.mesh.modes != OFF if phase.system.modes else phase.system.control_size > 0
            if (starts := switches[:-1][on & (switches[1:] > time + INSTANT)]).size:
                return float(starts[0])
        return math.inf

    def spare_propellant(self, trajectory: Trajectory) -> float:
        """What is left in the tank after the longest outage."""
        model, part = self._model, self._model.constraints.slices["propellant"]
        return float((model.boundary_values(trajectory)[1:] * model.constraints.scale)[part][0])

    def record(self, before: Record, outage: Outage, trajectory: Trajectory) -> Record:
        """The whole flight: as `before` until the recovery starts, and then the recovery."""
        new = flight_from(self.formulation, trajectory)
        flight = continued(before.flight, new).noting(slip=self.layout.slip)
        late = {self._arrival: new.parameters["lateness"]} if self.slip else {}
        return Record(before.mission, flight, (*before.outages, outage), {**before.delays, **late})


def _parts(
    source: Source, index: int, start: float, end: float, unit: float
) -> list[tuple[Path, float, float]]:
    """The source's paths in the arc `index` between two times (s), or else the nearest one.

    Each comes with the times, in this `unit`, at which it is to be cut.
    """
    own = [(path, first, last) for arc, path, first, last in source.paths if arc == index]
    inside = [
        (path, first, last)
        for path, first, last in own
        if min(end, last) - max(start, first) > INSTANT
    ]
    distances = [max(first - start, start - last) for _, first, last in own]
    nearest = own[distances.index(min(distances))]
    return [
        (path, max(start, first) / unit, min(end, last) / unit)
        for path, first, last in inside or [nearest]
    ]


def slowness(record: Record) -> float:
    """The time (s) that the engine takes to add a typical orbital speed.

    As the scale of a time in the objective, it makes the costates of order 1.
    """
    thrusts = [
        np.linalg.norm(record.thrust_in(s, s.edges)[0], axis=1).max()
        for s in record.flight.segments
    ]
    return float(record.mission.centre.speed * record.mission.largest_mass / (max(thrusts) or 1.0))
