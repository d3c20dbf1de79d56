"""An engine with its settings chosen, evaluated on numbers."""

from collections.abc import Mapping, Sequence
from functools import cached_property

import casadi as ca

from thrustarc._shared.symbolic import Array, Batch, Scalar, Vector, batch
from thrustarc.dynamics import MASS, ORBIT, POSITION
from thrustarc.spacecraft._engines import Drive, Engine, drive_of
from thrustarc.spacecraft._point import Surroundings


class Propulsion:
    """The engine of one arc. `state` is a symbol for the position, velocity, mass and time."""

    def __init__(
        self,
        engine: Engine | None,
        values: Mapping[str, float],
        launch: float,
        surroundings: Surroundings,
    ) -> None:
        self.state: Vector = ca.SX.sym("x", MASS + 2)
        state, (mass, time) = self.state[ORBIT], ca.vertsplit(self.state[MASS:])
        self.point = surroundings.point(state, ca.norm_2(state[POSITION]), mass, time, launch)
        self.surroundings = surroundings
        self.drive = drive_of(engine, self.point, values) if engine else Drive()
        """What the engine offers in sunlight."""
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
