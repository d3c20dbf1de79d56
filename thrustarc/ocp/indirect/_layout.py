"""The arcs that shooting flies in a phase, and the conditions at their junctions.

The unknown length of each arc needs a condition. At a switch it is that H is continuous. Where an
arc's controls join those of the last smoothly, H is continuous to second order and says nothing, so
another condition stands in:

| Junction | Costates | Conditions |
|---|---|---|
| A mixed constraint begins or ends | Continuous | Its multiplier is zero. |
| A singular or boundary arc begins | Jump, if of second order | The lower derivatives are zero. |
| Such an arc ends | Jump, if of second order | None. |
| A touch point | Jump | The constraint and its rate are zero. |
| A touch at a switch or at an end | Jump | The constraint is zero, and H is continuous. |
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thrustarc._shared.symbolic import Array, Indices
from thrustarc.errors import SolveError
from thrustarc.ocp.indirect._arc_laws import SECOND_ORDER, ArcLaws, bound_of
from thrustarc.ocp.indirect._extremal import JUMP
from thrustarc.ocp.indirect._law import SWITCHING, Law
from thrustarc.ocp.model import (
    RELAXED,
    Contact,
    Mesh,
    Path,
    PhaseModel,
    forced_switches,
    is_rationed,
)

_SPREAD = 0.5
"""Collocation spreads a jump's multiplier over the nodes within so many steps."""
_SAME_PLACE = 1e-12
"""A contact's end this near a switch, as a fraction of the phase, is on it."""


class Condition(NamedTuple):
    """At the start or the end of an arc, what `junction_condition` gives must equal `value`."""

    arc: int
    at_end: bool
    which: int
    order: int
    value: float = 0.0


class Jump(NamedTuple):
    """A jump of the costates before a flown arc, or after the last."""

    arc: int
    law: Law
    bound: float
    multiplier: float


class Layout:
    """A path cut into arcs with one law each, and then with one more arc for each jump.

    `path` has the flown arcs alone. `mesh`, `laws`, `continuous` and `conditions` count the jumps.
    """

    def __init__(self, phase: PhaseModel, path: Path, parameters: Array) -> None:
        self._phase, self._contacts = phase, path.contacts or ()
        for place in sorted({end for each in self._contacts for end in (each.start, each.end)}):
            switches = path.mesh.edges[path.mesh.firsts]
            if np.abs(switches - place).min() > _SAME_PLACE * switches[-1]:
                path = path.on(path.mesh.cut(place), path.degree)
        self.rationed, self.jumps = is_rationed(phase) and RELAXED not in path.mesh.modes, []
        if self.rationed:
            path, bounds, multipliers = forced_switches(phase, path, parameters)
            for edge in np.flatnonzero(np.isfinite(bounds)):
                arc = int(np.searchsorted(path.mesh.firsts, edge))
                self.jumps.append(Jump(arc, Law(JUMP), bounds[edge], multipliers[edge]))
        self.path, self.arc_laws = path, ArcLaws(phase, path, parameters, self._contacts)
        switches = path.mesh.edges[path.mesh.firsts]
        self._spans = [
            np.abs(switches[:, None] - [each.start, each.end]).argmin(0) for each in self._contacts
        ]
        middles = ((switches[1:] + switches[:-1]) / 2).tolist()
        self._flown = list(map(self.arc_laws.at, path.mesh.modes.tolist(), middles))
        self._smooth, conditions = np.zeros(len(switches), bool), []
        if self._contacts or any(law.held for law in self._flown):
            conditions = [each for arc in range(len(switches)) for each in self._junction(arc)]
        self._insert_jumps(conditions)

    def _junction(self, arc: int) -> Iterator[Condition]:
        """The conditions before a flown arc, or after the last. Its jumps are noted too."""
        modes, inner = self.path.mesh.modes, 0 < arc < len(self._flown)
        before = self._flown[arc - 1] if arc else Law(JUMP)
        after = self._flown[arc] if arc < len(modes) else Law(JUMP)
        if 0 in after.counts:
            raise SolveError("the indirect method covers singular arcs of first order only.")
        unswitched = inner and modes[arc - 1] == modes[arc]
        for contact, (first, last) in zip(self._contacts, self._spans, strict=True):
            limit = contact.limit
            if first == last == arc:
                self._jump(arc, contact)
                if unswitched:
                    self._smooth[arc] = True
                    yield Condition(arc, False, limit, 0, bound_of(self._phase, contact))
                    yield Condition(arc, False, limit, 1)
            elif first <= arc <= last and limit in before.held + after.held:
                second = _is_second_order(before, limit) or _is_second_order(after, limit)
                if not inner or (second and before != after):
                    self._jump(arc, contact)
        kept = _vanishing(before) if before.mixed == after.mixed else _vanishing(before, spare=1)
        yield from (Condition(arc, False, *each) for each in sorted(_vanishing(after) - kept))
        changed = set(before.mixed) ^ set(after.mixed)
        if unswitched and len(changed) == 1 and before.held == after.held:
            (limit,), ends = changed, len(before.mixed) > len(after.mixed)
            self._smooth[arc] = True
            yield Condition(arc - ends, ends, limit, 0)
        self._smooth[arc] |= arc > 0 and before.held != after.held

    def _jump(self, arc: int, contact: Contact) -> None:
        """Note a jump, whose multiplier a start that lacks it has spread over the nodes nearby."""
        path = self.path
        found, edge = self.arc_laws.multipliers, path.mesh.firsts[arc]
        multiplier = found.edges[edge, contact.limit]
        if not multiplier:
            lengths = np.r_[np.inf, path.mesh.lengths, np.inf][arc : arc + 2]
            before, after = np.minimum(lengths / 2, _SPREAD * self._phase.step)
            offsets = path.mesh.places(path.fractions) - path.mesh.edges[edge]
            near = (offsets > -before) & (offsets < after)
            multiplier = path.weights[near] @ found.nodes[near, contact.limit]
        law = Law(JUMP, held=(contact.limit,))
        self.jumps.append(Jump(arc, law, bound_of(self._phase, contact), multiplier))

    def _insert_jumps(self, conditions: list[Condition]) -> None:
        flown = self.mesh = self.path.mesh
        self.jumps.sort(key=lambda each: each.arc)
        arcs = np.array([each.arc for each in self.jumps], np.intp)
        self.laws, self.jump_edges = list(self._flown), flown.firsts[arcs]
        self.continuous: NDArray[np.bool_] = ~self._smooth[:-1]
        """Whether H at each arc's start must equal H at the end of the one before."""
        if self.jumps:
            for each in reversed(self.jumps):
                self.laws.insert(each.arc, each.law)
            counts = np.insert(np.diff(flown.firsts), arcs, 1)
            self.mesh = Mesh(
                np.insert(flown.modes, arcs, JUMP),
                np.insert(flown.lengths, arcs, [each.multiplier for each in self.jumps]),
                np.repeat(np.arange(len(counts)), counts),
                np.insert(flown.shares, self.jump_edges, 1.0),
            )
            self.continuous = np.insert(self.continuous, arcs, ~self._smooth[arcs])
        numbers: Indices = np.flatnonzero(self.mesh.modes != JUMP)
        self.conditions = [each._replace(arc=int(numbers[each.arc])) for each in conditions]

    def contacts_on(self, flown: Mesh) -> tuple[Contact, ...]:
        """The contacts, once the flown arcs have the lengths of this mesh."""
        switches = flown.edges[flown.firsts].tolist()
        pairs = zip(self._contacts, self._spans, strict=True)
        return tuple(each._replace(start=switches[a], end=switches[b]) for each, (a, b) in pairs)


def _is_second_order(law: Law, limit: int) -> bool:
    """Whether the control that holds a constraint appears only in its second derivative."""
    count = dict(zip(law.held, law.counts, strict=False)).get(limit, 0)
    by_throttle = SWITCHING in law.held and count == law.counts[0]
    return count * (1 + by_throttle) == SECOND_ORDER


def _vanishing(law: Law, spare: int = 0) -> set[tuple[int, int]]:
    """Which derivatives are zero all along an arc, less the highest of second order if `spare`.

    A mixed constraint that begins or ends puts a corner in the controls, and so a step in that one.
    """
    return {
        (which, order)
        for which, count in zip(law.held, law.counts, strict=False)
        for order in range(count - spare * (count == SECOND_ORDER))
    }
