"""An engine with its settings chosen, evaluated on numbers."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import casadi as ca

from thrustarc._shared.symbolic import Array, Batch, Scalar, Vector, batch
from thrustarc.dynamics import MASS, POSITION, VELOCITY
from thrustarc.spacecraft._engines import Drive, Engine, drive_of
from thrustarc.spacecraft._point import Point


class Propulsion:
    """The engine of one arc. `state` is a symbol for the position, velocity, mass and time."""

    def __init__(
        self,
        engine: Engine | None,
        values: Mapping[str, float],
        launch: float,
        window: tuple[float, float] | None,
    ) -> None:
        self.state: Vector = ca.SX.sym("x", MASS + 2)
        splits = [POSITION.start, VELOCITY.start, MASS, MASS + 1, MASS + 2]
        position, velocity, mass, time = ca.vertsplit(self.state, splits)
        self.point = Point(
            position, velocity, ca.norm_2(position), mass, time, launch + time, window
        )
        self.drive = drive_of(engine, self.point, values) if engine else Drive()
        self.engine, self.values, self.ideal = engine, values, self.drive.jet_power is not None

    @cached_property
    def _offer(self) -> Batch:
        return self._table([(0, ca.inf), *self.drive.modes])

    def _table(self, modes: Sequence[tuple[Scalar, Scalar]]) -> Batch:
        modes = [(self.drive.jet_power, 0)] if self.ideal else modes
        return batch([self.state], [ca.vertcat(*column) for column in zip(*modes, strict=True)])

    def offer(self, states: Array) -> list[Array]:
        """The thrust and the exhaust speed of each mode, with off first, for each row of `states`.

        An ideal engine has one column, with its jet power in place of the thrust.
        """
        return self._offer(states)

    def smooth_offer(self, states: Array) -> list[Array]:
        """As `offer`, with no column for off, and with an engine's stand-ins if it has any."""
        return self._table(self.drive.stand_ins or self.drive.modes)(states)
