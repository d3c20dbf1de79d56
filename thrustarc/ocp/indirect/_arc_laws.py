"""The law that holds at each place of a path, and the numbers that go into it."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from thrustarc._shared.symbolic import Array
from thrustarc.ocp.indirect._extremal import junction_condition, least_hamiltonian, solved_setting
from thrustarc.ocp.indirect._law import SWITCHING, Law, appearance
from thrustarc.ocp.model import (
    ON,
    SINGULAR,
    Contact,
    Multipliers,
    Path,
    PhaseModel,
    multipliers_of,
    openings,
    pure_limits,
)

SECOND_ORDER = 4
"""The derivative of a second-order state constraint that holds its multiplier. None is higher."""
_APPEARS = 1e-5
"""A multiplier appears in a derivative if its slope is this fraction of those by the states."""


class ArcLaws:
    """The laws along a path with these contacts."""

    def __init__(
        self, phase: PhaseModel, path: Path, parameters: Array, contacts: Sequence[Contact]
    ) -> None:
        self._phase, self._path, self._parameters = phase, path, parameters
        self._contacts = contacts

    def at(self, mode: int, place: float, also: Contact | None = None) -> Law:
        """The law within an arc. It leaves out a state constraint that no control can hold."""
        active = [each for each in self._contacts if each.start < place < each.end]
        limits = sorted({each.limit for each in (*active, also) if each})
        mode = min(max(mode, SINGULAR), ON)
        if not limits and mode != SINGULAR:
            return Law(mode)
        pure = self._phase.system.derived(pure_limits)
        mixed = tuple(k for k in limits if not pure[k])
        held = (SWITCHING,) * (mode == SINGULAR) + tuple(k for k in limits if pure[k])
        while True:
            counts = tuple(self._count(Law(mode, mixed, held), k, place) for k in held)
            kept = tuple(k for k, n in zip(held, counts, strict=True) if n or k == SWITCHING)
            if kept == held:
                return Law(mode, mixed, held, counts)
            held = kept

    def count_of(self, contact: Contact) -> int:
        """The derivative of a state constraint that holds its multiplier, or 0 if none does."""
        middle = (contact.start + contact.end) / 2
        law = self.at(int(self._path.at_progress(np.array([middle])).modes[0]), middle, contact)
        return dict(zip(law.held, law.counts, strict=True)).get(contact.limit, 0)

    def _count(self, law: Law, which: int, place: float) -> int:
        """The first derivative in which a multiplier or the throttle appears, or 0 if none does."""
        for count in range(1, SECOND_ORDER + 1):
            by_multipliers, by_point = self._phase.system.function(appearance, law, which, count)(
                *self._inputs(law, place)
            )
            if np.abs(by_multipliers).max() > _APPEARS * np.abs(by_point).max():
                return count
        return 0

    def rate(self, mode: int, place: float, limit: int) -> float:
        """How fast a state constraint would change at a place, in a mode."""
        law = self.at(mode, place)
        point, values, setting, constants = self._inputs(law, place)
        if law.mode != SINGULAR:
            setting[0, : self._phase.system.modes] = self._phase.system.opened(np.array([mode]))
        function = self._phase.system.function(junction_condition, law, limit, 1)
        return float(function(point, values, setting, constants)[0][0, 0])

    def throttle(self, mode: int, place: float) -> float:
        """How far open the throttle of a singular arc must be, or NaN if nothing fixes that."""
        if 0 in (law := self.at(mode, place)).counts:
            return np.nan
        (setting,) = self._phase.system.function(solved_setting, law)(*self._inputs(law, place))
        return float(setting[0, -len(law.held)])

    def _inputs(self, law: Law, place: float) -> tuple[Array, Array, Array, Array]:
        places = np.array([place])
        samples, values = self._path.at_progress(places), self._parameters[self._phase.parameters]
        point = np.hstack([samples.states, samples.costates])
        return point, values, self._guessed(law, places), self._phase.constants

    def is_implicit(self, law: Law) -> bool:
        """Whether its setting has unknowns, for want of a closed form."""
        system = self._phase.system
        return bool(system.function(least_hamiltonian, law).function.nnz_in(2) > system.modes)

    def _guessed(self, law: Law, places: Array) -> Array:
        if law.mixed or law.held or self.is_implicit(law):
            return self.settings(law, places)
        return self._phase.system.opened(self._path.at_progress(places).modes)

    def settings(self, law: Law, places: Array) -> Array:
        """The setting of an implicit law at each place, with guesses for its unknowns."""
        system, path = self._phase.system, self._path
        samples = path.at_progress(places)
        given = system.between(samples.modes)[: 1 + (law.mode == SINGULAR)]
        nodes = path.mesh.places(path.fractions)
        bounds, multipliers = [], []
        for limit in law.mixed + law.held:
            if limit == SWITCHING:
                bounds.append(np.zeros(len(places)))
                multipliers.append(openings(system, samples))
            else:
                bounds.append(np.array([self._bound(limit, place) for place in places]))
                multipliers.append(np.interp(places, nodes, self.multipliers.nodes[:, limit]))
        free = samples.controls[:, : system.free_size]
        return np.column_stack([*map(system.opened, given), *bounds, free, *multipliers])

    def _bound(self, limit: int, place: float) -> float:
        own = (each for each in self._contacts if each.limit == limit)
        nearest = min(own, key=lambda c: max(c.start - place, place - c.end), default=None)
        return bound_of(self._phase, nearest) if nearest else 0.0

    @cached_property
    def multipliers(self) -> Multipliers:
        """Those that the path's costates show."""
        return multipliers_of(self._phase, self._path, self._parameters)


def bound_of(phase: PhaseModel, contact: Contact) -> float:
    """The bound that a contact reaches."""
    return float(phase.bounds[int(contact.side > 0), contact.limit])
