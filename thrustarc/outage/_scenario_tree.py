"""A nominal flight and its recoveries from several outages, as one problem."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from thrustarc._shared.deadline import going_on
from thrustarc._shared.symbolic import Array, Scalar, unit
from thrustarc.dynamics import VELOCITY, to_cartesian
from thrustarc.errors import OutOfTime, SolveError
from thrustarc.formulation import (
    LAUNCH_DATE,
    Formulation,
    Key,
    Parameters,
    ProblemBuilder,
    Subphase,
    free_parameters,
    nominal_flight,
)
from thrustarc.ocp import Problem, improved
from thrustarc.ocp.direct import RELAXED_COLD, Collocation, polish
from thrustarc.ocp.model import (
    TIME,
    Model,
    Path,
    PhaseModel,
    Trajectory,
    guess_through,
    parameter_values,
    refinement,
    rounded,
)
from thrustarc.outage._goal import Goal
from thrustarc.outage._trunk import COAST_PER_MARGIN, Trunk
from thrustarc.phases import Window
from thrustarc.search import between, rows_of
from thrustarc.solution import Record, flight_from
from thrustarc.solver import (
    Layout,
    continued,
    held,
    rejoining_phase,
    schedule,
    slowness,
    state_at,
    with_stages_as_loaded,
    write_recovery,
)
from thrustarc.spacecraft import MassState, after_low_thrust
from thrustarc.units import day

_SMOOTHINGS = (0.01, 0.04)
"""Tried in turn. With a sharper cone, branches that limit nothing keep IPOPT from converging."""
_FREE_THRUST, _SHARPEST = 0.2, 1e-4
"""Smoothing may give away this fraction of the spare propellant, but stays at least that wide."""
_OPTIONS = RELAXED_COLD | {
    "mu_oracle": "probing",
    "max_iter": 100,
    "obj_scaling_factor": 30.0,
    "slack_bound_push": 0.1,
}
"""IPOPT's options for a tree. With a single flight's weight on the objective, it would stall.

With a single flight's choice of barrier it takes up to twice as long.
"""
_STEADY_BARRIER = _OPTIONS | {"mu_strategy": "monotone", "mu_init": 1e-2, "max_iter": 200}
"""Slower but surer ones. Unless a design is gentle, an adaptive barrier often falls too soon."""
_FIRST_THROTTLE = 0.2
"""Throttles start this far inside their bounds, since a recovery burns at other times."""
_PROPELLANT_WEIGHT = 0.02
"""A small weight on propellant, which gives a unique optimum to the branches that limit nothing."""
_FEWEST = 6
"""The fewest intervals in a subphase with a throttle, so that a short one can burn and coast."""
_ROUNDS = 4
"""The most solves that refine the nominal flight's mesh and arcs. Each solves the whole tree."""
_SHUT = 5e-3
"""A steady thrust level below this is zero, which an interior-point method never quite reaches."""
_MARGIN_WEIGHT = 4
"""The margin's weight in the objective, per unit of `slowness`. It outweighs the propellant."""
_SPEED_SCALE = 1000
"""The scale (m/s) of a stage's reserve, since its burns are of the order of a km/s."""
_LEAK = 0.1
"""A relaxed throttle below this counts as shut. It is the square root of the first smoothing."""
_DATE_REACH = 20 * day
"""How far (s) a date or a duration may move from its guess in the relaxed solve."""


class ScenarioTree:
    """A `trunk`, with a recovery branching off at each of its forks.

    Each powered arc ends in a coast, without which an outage at its end could not be made up.
    """

    def __init__(self, trunk: Trunk, goal: Goal) -> None:
        (record, since), coast = trunk.stretch, trunk.coast
        self._record, self.trunk, self._goal, mission = record, trunk, goal, record.mission
        problem = self._problem = Problem(time_scale=mission.centre.time)
        self._parameters, scale = Parameters(problem, mission), mission.largest_mass
        self._windows: Sequence[Window]
        if since is None:
            shared, self._windows = free_parameters(self._parameters), mission.timeline.windows
        else:
            shared, self._windows = held(problem, record)
        longest, usual = goal.margin or (0, trunk.most_margin), coast / COAST_PER_MARGIN
        # The guess does not make up for any outage, so a shorter one is nearer to the truth.
        margin = problem.parameter("margin", bounds=longest, guess=usual / 2, scale=coast)
        usable: Any = goal.tank
        if goal.tank and goal.tank_may_shrink:
            usable = 0, goal.tank
        tank = problem.parameter("tank", bounds=usable, guess=record.totals.propellant, scale=scale)
        cuts = {i: trunk.cuts(problem, i, shared.times, margin) for i in trunk.stretch.arcs}
        planned = {index: [cut.planned for cut in own] for index, own in cuts.items()}
        if since is None:
            nominal = nominal_flight(self._parameters, shared, planned)
        else:
            nominal = ProblemBuilder(self._parameters, shared, self._windows, planned)
            elements, masses = state_at(record, since, first := min(cuts))
            nominal.time, nominal.elements = problem.constant(since), problem.constant(elements)
            nominal.mass_state = MassState(*map(problem.constant, masses))
            nominal.follow(range(first, len(mission.phases)))
        self._nominal = nominal
        if goal.final_mass:
            lightest = _lightest(nominal, tank)
            problem.constrain("final mass", lightest, (goal.final_mass, math.inf), scale=scale)

        builders, self._forked = [nominal], list[Subphase]()
        for index, own in cuts.items():
            subphases = [subphase for subphase in nominal.subphases if subphase.index == index]
            for subphase, cut in zip(subphases, own, strict=True):
                if cut.forked:
                    self._forked.append(subphase)
                    builders.append(self._branch(subphase, margin, f"branch {len(builders)}: "))
        for number, builder in enumerate(builders):
            spare = tank - builder.mass_state.propellant
            problem.constrain(f"tank {number}", spare, (0, math.inf), scale=scale)
        burnt = sum(builder.mass_state.propellant for builder in builders)
        weight = _PROPELLANT_WEIGHT * burnt / len(builders) / scale
        gain = _MARGIN_WEIGHT * margin / slowness(record) if goal.margin is None else -tank / scale
        problem.maximize(gain - weight, scale=1)
        self._branches = len(builders) - 1
        self._subphases = [subphase for builder in builders for subphase in builder.subphases]
        self._formulation = Formulation(nominal, subphases=self._subphases)
        self._model = self._formulation.model
        if since is not None:
            self._model = with_stages_as_loaded(self._formulation, record)

    def _branch(self, subphase: Subphase, margin: Scalar, prefix: str) -> ProblemBuilder:
        mission, nominal, problem = self._record.mission, self._nominal, self._problem
        layout = Layout(subphase.index, subphase.index, resumes=True, rejoin=True)
        planned = schedule(mission, layout, nominal.shared.times, subphase.start + margin)
        builder = ProblemBuilder(self._parameters, nominal.shared, self._windows, planned, prefix)
        builder.time = subphase.start
        builder.elements = subphase.phase.initial("elements")
        builder.mass_state = subphase.mass_state
        later = [p.phase for p in nominal.subphases if p.index > rejoining_phase(mission)]
        outgoing = (
            to_cartesian.about(self._record.mission.centre.mu)(later[0].initial("elements"))[
                VELOCITY
            ]
            if later
            else None
        )
        write_recovery(builder, mission, layout, outgoing)
        for name, index in builder.priced.items():
            spare = nominal.speeds[index] - builder.speeds[index]
            problem.constrain(f"{name}: reserve", spare, (0, math.inf), scale=_SPEED_SCALE)
        return builder

    def relaxed(self) -> Trajectory:
        """The optimum with every throttle relaxed, on coarse meshes."""
        flight, model = self._record.flight, self._model
        prefixes = ["", *(f"branch {k + 1}: " for k in range(self._branches))]
        # The forks have moved since the last round, so its levels and its margin do not carry over.
        own = {"margin", *self.trunk.labels}
        known = {
            prefix + name: value
            for prefix in prefixes
            for name, value in flight.parameters.items()
            if name not in own
        }
        rows = {
            index: rows_of(flight, range(index, index + 1)) for index in self._record.mission.arcs
        }
        spans = self._formulation.spans(parameter_values(model, known))
        samples = [
            between(rows[p.index], span.start, span.end)
            for p, span in zip(self._subphases, spans, strict=True)
        ]
        fewest = [_FEWEST if phase.system.modes else 1 for phase in model.phases]
        guess = guess_through(model, samples, known, fewest)
        steering = {index: self.trunk.stretch.steering(index) for index in rows}
        paths = zip(self._subphases, model.phases, guess.paths, strict=True)
        steered = (_steered(phase, path, steering[each.index]) for each, phase, path in paths)
        guess = replace(guess, paths=tuple(steered))
        # The heading of a shut engine has no optimum on the sphere, so it stays within the ball.
        loose = (row for name, row in model.spheres.items() if name not in self.trunk.headings)
        balls = dict.fromkeys(loose, (-math.inf, 1.0))
        model = replace(model, constraints=model.constraints.bounded(balls), spheres={})
        model = _with_dates_near(model, self._formulation.keys, guess.parameters)
        solve = Collocation(model, guess, _SMOOTHINGS[0]).solve
        gentle = self.trunk.stretch.is_gentle(self.trunk.coast)
        tries = (_OPTIONS, _STEADY_BARRIER) if gentle else (_STEADY_BARRIER, _OPTIONS)
        return _first_of(partial(solve, options) for options in tries)

    def value(self, trajectory: Trajectory, name: str) -> float:
        """The "margin" or the "tank"."""
        declared = self._model.parameters
        return float((trajectory.parameters * declared.scale)[declared.slices[name]][0])

    def forks(self, trajectory: Trajectory) -> list[float]:
        """The times (s) at which its recoveries branch off."""
        spans = zip(self._subphases, self._formulation.spans(trajectory.parameters), strict=True)
        return [span.start for subphase, span in spans if subphase in self._forked]

    def switched(self, relaxed: Trajectory) -> Trajectory:
        """The same, with the nominal flight's relaxed throttles rounded to burns and coasts."""
        count = len(self._nominal.subphases)
        own = zip(self._model.phases[:count], relaxed.paths, strict=False)
        paths = [rounded(phase, path, relaxed.parameters, _LEAK) for phase, path in own]
        return replace(relaxed, paths=(*paths, *relaxed.paths[count:]))

    def exact(self, relaxed: Trajectory, tolerance: float) -> tuple[Record, Trajectory]:
        """The optimum again, with exact arcs in the nominal flight. The branches stay relaxed."""
        count, declared = len(self._nominal.subphases), self._model.parameters
        shut: dict[str, tuple[Array | float, Array | float]] = {}
        freed = {}
        for name in self.trunk.levels:
            if relaxed.parameters[declared.slices[name]][0] < _SHUT:
                shut[name] = shut[f"{name} heading"] = (0.0, 0.0)
                freed[self._model.spheres[f"{name} heading"]] = (-math.inf, math.inf)
        model, phases = self._model.with_bounds(shut), self._model.phases[:count]
        model = replace(model, constraints=model.constraints.bounded(freed))
        paths = list(self.switched(relaxed).paths[:count])
        branches = (path.on(path.mesh, path.degree + 1) for path in relaxed.paths[count:])
        found = replace(relaxed, paths=(*paths, *branches))
        smoothings = sorted({self._sharpest(relaxed), *_SMOOTHINGS})
        for number in range(_ROUNDS):
            start = replace(found, paths=(*paths, *found.paths[count:]))
            try:
                found = _first_of(partial(polish, model, start, each) for each in smoothings)
            except SolveError as error:
                # The last round's flight may do: it is verified, and its margins are checked.
                if isinstance(error, OutOfTime) or not number:
                    raise
                break
            pairs = list(zip(phases, found.paths, strict=False))
            paths = [improved(phase, path, found, tolerance) for phase, path in pairs]
            # Smoothed branches can ask for an arc that then vanishes, again and again.
            fine = all(refinement(*each, found.parameters, tolerance).max() == 1 for each in pairs)
            if (fine and number) or paths == list(found.paths[:count]):
                break
        return self.record(found), found

    def _sharpest(self, relaxed: Trajectory) -> float:
        """A smoothing whose free thrust, over all the coasts, is little beside the spare tank."""
        stretch, times = self.trunk.stretch, self._record.flight.shared.times
        burning = sum(end - start for index in stretch.arcs for start, end in stretch.burns(index))
        coasting = sum(times[index + 1] - stretch.start(index) for index in stretch.arcs) - burning
        burnt = self._record.totals.propellant
        spare = (self.value(relaxed, "tank") / burnt - 1) * burning
        return float(np.clip(_FREE_THRUST * spare / coasting, _SHARPEST, _SMOOTHINGS[0]))

    def record(self, trajectory: Trajectory) -> Record:
        """The nominal flight of a trajectory."""
        flight = flight_from(self._formulation, trajectory)
        if self.trunk.stretch.since is not None:
            flight = continued(self._record.flight, flight)
        if shortest := self._goal.shortest_arc:
            flight = flight.noting(shortest_arc=shortest)
        return replace(self._record, flight=flight)


def _steered(phase: PhaseModel, path: Path, steering: Array) -> Path:
    """A guessed path with the thrust of the flight at hand, whose `steering` is given."""
    system, controls = phase.system, path.controls.copy()
    if not system.direction_size:
        return path
    times, (flown, *columns) = path.states[1:, TIME] * phase.states.scale[TIME], steering.T
    level, *heading = (np.interp(times, flown, column) for column in columns)
    controls[:, system.steering] = unit(np.column_stack(heading))
    opened = np.clip(level, _FIRST_THROTTLE, 1 - _FIRST_THROTTLE)[:, None]
    controls[:, system.relaxed_opening] = opened / max(len(system.relaxed_modes), 1)
    return replace(path, controls=controls)


def _lightest(nominal: ProblemBuilder, tank: Scalar) -> Scalar:
    """The final mass of a flight that burns the whole `tank`. Stages and spirals keep to plan."""
    mission, last = nominal.mission, nominal.mission.powered_arcs[-1]
    spare = tank - nominal.mass_state.propellant
    state = after_low_thrust(nominal.masses[last][1], mission.budget, spare)
    for index, phase in list(enumerate(mission.phases))[last + 1 :]:
        if index in mission.spirals:
            before, after = nominal.masses[index]
            state = after_low_thrust(state, mission.budget, after.propellant - before.propellant)
        else:
            state = phase.mass_after(state, nominal.speeds.get(index, 0.0))
    return state.mass


def _with_dates_near(model: Model, keys: Mapping[str, Key], parameters: Array) -> Model:
    """The model with its dates and durations bounded near `parameters`.

    IPOPT starts well within each range, which in a wide one is far from the flight at hand.
    """
    declared = model.parameters
    times = {name for name, key in keys.items() if key.quantity in (LAUNCH_DATE, "duration")}
    dated = np.array([name in times for name in declared.labels])
    reach = np.where(dated, _DATE_REACH / declared.scale, np.inf)
    low, high = np.clip([parameters - reach, parameters + reach], declared.low, declared.high)
    return replace(model, parameters=replace(declared, low=low, high=high))


def _first_of(solves: Iterable[Callable[[], Trajectory]]) -> Trajectory:
    """The first solve that converges."""
    *first, last = solves
    for solve in first:
        with going_on():
            return solve()
    return last()
