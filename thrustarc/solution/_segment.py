"""A solved part of a flight, as plain numbers in SI."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from thrustarc._shared.symbolic import Array, unit
from thrustarc.dynamics import (
    LONGITUDE,
    MASS,
    ORBIT,
    TIME,
    by_velocity,
    distance,
    to_cartesian,
    to_inertial,
)
from thrustarc.ocp.model import Path, PhaseModel, Samples, switching, usable
from thrustarc.spacecraft import Propulsion, working_thrusters

DIRECTION = slice(0, 3)
"""The columns of a segment's controls that hold the thrust's direction. Any throttles follow."""
_FRACTIONS = np.linspace(0, 1, 25)
"""Where each interval is sampled for the least and the greatest distance."""


def switching_scale(phase: PhaseModel, path: Path, parameters: Array) -> float:
    """The largest term of the switching function on a scaled path; zero if nothing is switched."""
    return switching(phase, _rows(path), parameters).largest if phase.system.modes else 0.0


def _rows(path: Path) -> Samples:
    """A sample at each row of states. The first takes the controls of the second."""
    nodes = np.r_[0, : len(path.controls)]
    return Samples(path.states, path.controls[nodes], path.costates, path.nodes.modes[nodes])


@dataclass(frozen=True, eq=False)
class Segment:
    """A subphase of the mission's phase `index`, from `start` to `end`.

    `level` is the fraction of the engine that is available. The path may go on beyond `end`, if a
    later plan took over there. Its states are the equinoctial elements, the mass and the time, and
    its costates are the objective's derivatives by them. A ballistic segment has no controls. An
    ideal engine's are the acceleration in local axes, and any other engine's are a direction in
    local axes followed by any throttles.
    """

    index: int
    start: float
    end: float
    level: float
    path: Path
    switching: Array
    """The best mode's switching function at each row of states; NaN if nothing is switched."""

    @classmethod
    def of(
        cls,
        index: int,
        span: Sequence[float],
        phase: PhaseModel,
        path: Path,
        parameters: Array,
        worth: float,
        largest: float,
    ) -> "Segment":
        """The segment of a scaled path, whose `span` is its start, its end and its level.

        `worth` is the objective's scale: the physical value of one unit of the scaled cost.
        `largest` is the greatest `switching_scale` among the segments of its mission phase, which
        share it so that the switching function does not step from one to the next.
        """
        function = np.full(len(path.states), np.nan)
        if phase.system.modes:
            function = usable(phase, _rows(path), parameters, 0.0)[:, 1:].max(1)
            function *= switching_scale(phase, path, parameters) / largest
            function[np.isinf(function)] = np.nan
        scale = phase.states.scale
        controls, costates = path.controls * phase.controls.scale, path.costates * worth / scale
        jumps = None if path.jumps is None else path.jumps * worth / scale
        physical = Path(path.mesh, path.states * scale, controls, costates, jumps)
        start, end, level = span
        return cls(index, start, end, level, physical, function)

    def pointing(self, direction: Sequence[float]) -> "Segment":
        """A copy whose thrust is held in one direction, in local axes, throughout."""
        controls = np.tile(direction, (len(self.path.controls), 1))
        return replace(self, path=replace(self.path, controls=controls))

    def in_mode(self, mode: int, count: int) -> "Segment":
        """A copy of one that is always on, with throttles that say in which of `count` modes."""
        path, opened = self.path, np.arange(1, count + 1) == mode
        mesh = replace(path.mesh, modes=np.full_like(path.mesh.modes, mode))
        controls = np.hstack([path.controls, np.tile(opened, (len(path.controls), 1))])
        return replace(self, path=replace(path, mesh=mesh, controls=controls))

    def scaled(self, phase: PhaseModel, worth: float) -> Path:
        """The path in the scaled units that the solvers use."""
        path, scale = self.path, phase.states.scale
        alike = path.controls.shape[1] == len(phase.controls)
        controls = path.controls / phase.controls.scale if alike else path.controls
        jumps = None if path.jumps is None else path.jumps * scale / worth
        return Path(path.mesh, path.states / scale, controls, path.costates * scale / worth, jumps)

    def switching_at(self, times: Array) -> Array:
        """The switching function at any times, interpolated between the rows."""
        path = self.path
        if path.jumps is None:
            return replace(path, costates=self.switching[:, None]).at_times(times).costates[:, 0]
        # It steps where the power allows another level, and a polynomial would ring there.
        intervals = np.clip(np.searchsorted(path.times, times, "right"), 1, len(path.times) - 1) - 1
        nodes = path.states[1:, TIME]
        return np.interp(
            np.maximum(times, nodes[intervals * path.degree]), nodes, self.switching[1:]
        )

    def primer_at(self, times: Array, mu: float) -> Array:
        """The objective's slope by the velocity at any times, about a centre of this `mu`."""
        samples = self.path.at_times(times)
        return by_velocity.about(mu).rows(samples.states[:, ORBIT], samples.costates[:, ORBIT])

    @property
    def edges(self) -> Array:
        """The times at which the polynomials meet, from `start` to `end`."""
        inner = self.path.times[1:-1]
        return np.concatenate(
            [[self.start], inner[(inner > self.start) & (inner < self.end)], [self.end]]
        )

    @property
    def angle(self) -> float:
        """The angle (rad) that it sweeps about the centre."""
        first, last = self.path.at_times(np.array([self.start, self.end])).states[:, LONGITUDE]
        return float(last - first)

    @property
    def distances(self) -> Array:
        """Samples of its distance (m) from the centre."""
        states = self.path.throughout(_FRACTIONS).states
        flown = states[:, TIME] <= max(self.end, states[0, TIME])
        return distance.rows(states[flown][:, ORBIT])[:, 0]

    @property
    def arcs(self) -> list[tuple[float, float, int]]:
        """(start, end, mode) of each burn and coast. Mode 0 is off."""
        mesh = self.path.mesh
        switches = np.clip(self.path.times[mesh.firsts], self.start, self.end)
        switches[[0, -1]] = self.start, self.end
        modes = mesh.modes if self.switched else mesh.modes + (self.level > 0)
        arcs = zip(switches.tolist(), switches[1:].tolist(), modes.tolist(), strict=False)
        return [arc for arc in arcs if arc[1] > arc[0]]

    @property
    def switched(self) -> bool:
        """Whether the mesh's modes say when the engine is on. Otherwise `level` does."""
        columns: int = self.path.controls.shape[1]
        return columns > DIRECTION.stop

    def thrust(self, propulsion: Propulsion, times: Array) -> tuple[Array, Array]:
        """The thrust vector (N) and the exhaust speed (m/s) at each time."""
        samples = self.path.at_times(times)
        if not samples.controls.size:
            return np.zeros((len(times), 3)), np.full(len(times), np.inf)
        elements = samples.states[:, ORBIT]
        orbits = to_cartesian.about(propulsion.surroundings.centre.mu).rows(elements)
        states = np.hstack([orbits, samples.states[:, [MASS, TIME]]])
        supply, speeds = propulsion.offer(states)
        if propulsion.ideal:
            local = samples.controls * states[:, [MASS]]
            with np.errstate(divide="ignore"):
                speed = 2 * self.level * supply.ravel() / np.linalg.norm(local, axis=1)
        else:
            chosen = np.arange(len(times)), samples.modes if self.switched else 1
            share = working_thrusters(propulsion.engine, self.level)[1]
            local = share * supply[chosen][:, None] * unit(samples.controls[:, DIRECTION])
            speed = speeds[chosen]
        return to_inertial.rows(elements, local), speed
