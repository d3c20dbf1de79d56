"""Instants between arcs: a high-thrust burn, and dropping mass."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from thrustarc._shared.spans import Span, amount, ends, span
from thrustarc._shared.symbolic import Scalar
from thrustarc.dynamics._stages import Stage
from thrustarc.errors import InputError
from thrustarc.phases._encounter import burnt, weight_faults
from thrustarc.phases._excess import Excess
from thrustarc.phases._phase import Event, Load, Phase

if TYPE_CHECKING:
    from thrustarc.phases._draft import Draft


@dataclass(frozen=True)
class Manoeuvre(Phase):
    """A burn of a `stage` between two arcs, in the best direction. `delta_v` (m/s) may bound it."""

    stage: Stage
    delta_v: Span = (0.0, math.inf)

    def _checked(self) -> Self:
        if not isinstance(self.stage, Stage):
            raise InputError(f"a manoeuvre needs a Stage, not {self.stage!r}.")
        return replace(self, delta_v=span(self.delta_v, "m/s", "delta_v", endless=True))

    @property
    def _excess(self) -> Excess:
        return Excess(*ends(self.delta_v), priced=True, name="delta_v")

    def _weigh(self, load: Load, speed: Scalar) -> Load:
        return burnt(load, self.stage, speed)

    def _formulate(self, draft: Draft) -> None:
        impulse, speed = self._excess.declare(draft)
        draft.kick(impulse)
        draft.weigh(self._weigh(draft.load, speed), speed)

    def _describe(self, event: Event, before: Any, after: Any) -> Event:
        return replace(event, delta_v=float(np.linalg.norm(after - before)) + self.stage.losses)

    def _faults(self, event: Event, slack: float) -> Iterator[str]:
        speed = (event.delta_v or 0.0) - self.stage.losses
        yield from self._excess.faults(np.array([speed]), slack)
        yield from weight_faults(self, event, speed)


@dataclass(frozen=True)
class Jettison(Phase):
    """Drop `mass` (kg), or by default the electric stage: the plant and tanks of the `Budget`."""

    mass: float | None = None

    def _checked(self) -> Self:
        return self if self.mass is None else replace(self, mass=amount(self.mass, "kg", "mass"))

    def _weigh(self, load: Load, speed: Scalar) -> Load:
        if self.mass is None:
            return load._replace(mass=load.mass - load.structure, structure=0.0)
        return load._replace(mass=load.mass - self.mass)

    def _formulate(self, draft: Draft) -> None:
        draft.weigh(self._weigh(draft.load, 0.0))
