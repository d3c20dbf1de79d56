"""An engine with its settings chosen, evaluated on numbers."""

from collections.abc import Mapping
from functools import cached_property

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Batch, Vector, batch
from thrustarc.dynamics._engines import Drive, Engine
from thrustarc.dynamics._motion import to_cartesian, to_inertial
from thrustarc.dynamics._point import Point
from thrustarc.ocp._nodes import unit
from thrustarc.phases._segment import Segment


class Propulsion:
    """What drives one arc. `state` is position, velocity, mass and time, as a symbol."""

    def __init__(
        self,
        engine: Engine | None,
        values: Mapping[str, float],
        launch: float,
        window: tuple[float, float] | None,
    ) -> None:
        self.state: Vector = ca.SX.sym("x", 8)
        position, velocity, mass, time = ca.vertsplit(self.state, [0, 3, 6, 7, 8])
        self.point = Point(
            position, velocity, ca.norm_2(position), mass, time, launch + time, window
        )
        self.drive = engine._drive(self.point, values) if engine else Drive()
        self.ideal = self.drive.jet_power is not None

    @cached_property
    def _offer(self) -> Batch:
        modes = [(self.drive.jet_power, 0)] if self.ideal else [(0, ca.inf), *self.drive.modes]
        return batch([self.state], [ca.vertcat(*column) for column in zip(*modes, strict=True)])

    def offer(self, states: Array) -> list[Array]:
        """For rows of `state`: the thrust and exhaust speed of each mode, off first.

        An ideal engine has one column, with its jet power in place of the thrust.
        """
        return self._offer(states)

    def flown(self, segment: Segment, times: Array) -> tuple[Array, Array]:
        """The thrust vector (N) and the exhaust speed (m/s) along a segment."""
        samples = segment.path.at_times(times)
        if not samples.controls.size:
            return np.zeros((len(times), 3)), np.full(len(times), np.inf)
        elements, rest = samples.states[:, :6], samples.states[:, 6:]
        supply, speeds = self.offer(np.hstack([to_cartesian.rows(elements), rest]))
        if self.ideal:
            local = samples.controls * rest[:, :1]
            with np.errstate(divide="ignore"):
                speed = 2 * segment.level * supply[:, 0] / np.linalg.norm(local, axis=1)
        else:
            chosen = np.arange(len(times)), samples.modes if segment.switched else 1
            local = segment.level * supply[chosen][:, None] * unit(samples.controls[:, :3])
            speed = speeds[chosen]
        return to_inertial.rows(elements, local), speed
