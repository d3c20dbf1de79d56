"""Boundary arcs and touch points: read off a start, and kept tidy."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from thrustarc._shared.runs import runs
from thrustarc._shared.symbolic import Array, Indices
from thrustarc.ocp.indirect._arc_laws import SECOND_ORDER, ArcLaws
from thrustarc.ocp.model import (
    RELAXED,
    SINGULAR,
    VANISHED,
    Contact,
    Path,
    PhaseModel,
    bounded_values,
    multipliers_of,
    pure_limits,
)

_BESIDE = 1e-6
"""Collocation holds a state constraint at scattered nodes, and strays this far between them."""
_STRAYING = 10
"""It may stray further by this many times the most by which it breaks the bound."""
_SHORTEST_GAP = 0.2
"""Contacts that are fewer steps apart are taken for one, and a shorter one for a touch point."""
_LEAST_MULTIPLIER = 1e-7
"""A smaller multiplier is noise, and shows no contact."""
_FIRM_END = 0.1
"""A smaller multiplier at the end may be the barrier's, so the first shot goes without it."""
_TOUCH_NODES = 3
"""A contact at so few nodes is taken for a touch point, if the constraint can have one."""
_SAME_END = 0.25
"""A contact that ends within this part of a singular arc from its end is taken to share that."""
_CLEAR_OF_SWITCH = 1e-3
"""A touch point that does not belong to a switch is kept this many steps away from it."""
_SAME_RATE = 1e-8
"""A switch that changes a constraint's rate by less cannot turn the path back at the bound."""


def with_contacts(phase: PhaseModel, path: Path, parameters: Array) -> Path:
    """The path with its contacts known, and none of them vanished or overlapping."""
    contacts = path.contacts
    if contacts is None:
        contacts = () if RELAXED in path.mesh.modes else tuple(_detected(phase, path, parameters))
    if contacts:
        contacts = _merged(phase, contacts)
        laws = ArcLaws(phase, path, parameters, contacts)
        contacts = tuple(filter(None, (_placed(phase, path, laws, each) for each in contacts)))
    return path if contacts == path.contacts else replace(path, contacts=contacts)


def _detected(phase: PhaseModel, path: Path, parameters: Array) -> Iterator[Contact]:
    """A bound holds a node if its multiplier exceeds the room, as the barrier's never does."""
    low, high = phase.bounds
    found, pure = multipliers_of(phase, path, parameters), phase.system.derived(pure_limits)
    yield from (Contact(int(k), 0, 0.0, path.mesh.edges[-1]) for k in np.flatnonzero(low == high))
    sizes = np.where(pure, path.weights[:, None], 1.0) * found.nodes
    sizes = np.vstack([np.zeros(len(low)), sizes])
    sizes[:: path.degree] += found.edges
    if not sizes.any():
        return
    values = bounded_values(phase, path.at_progress(_places(path)), parameters)
    mixed: list[Contact] = []
    for limit in sorted(np.flatnonzero(sizes.any(0) & (low < high)).tolist(), key=pure.__getitem__):
        for side, room in (-1, values[:, limit] - low[limit]), (1, high[limit] - values[:, limit]):
            pressure = side * sizes[:, limit]
            pressure[pressure <= np.maximum(room, 0) + _LEAST_MULTIPLIER] = 0
            near = _beside(phase, path, room, pressure > 0) if pure[limit] else pressure > 0
            for first, stop in runs(near):
                if not len(at := first + np.flatnonzero(pressure[first:stop])):
                    continue
                contact = Contact(limit, side, *_span(path, at[0], at[-1]))
                if pure[limit]:
                    count = ArcLaws(phase, path, parameters, mixed).count_of(contact)
                    ends = not first, stop == len(room)
                    yield from _of_state(phase, path, contact, count, ends, at, pressure[at])
                else:
                    mixed.append(contact)
                    yield contact


def _places(path: Path) -> Array:
    """The progress at the start and at each node."""
    return np.concatenate([[0.0], path.mesh.places(path.fractions)])


def _beside(
    phase: PhaseModel, path: Path, room: Array, held: NDArray[np.bool_]
) -> NDArray[np.bool_]:
    """The nodes that follow a state constraint, whether or not it holds them."""
    # A coarse path strays from a boundary arc about as far inwards as outwards.
    beside, places = held | (room < _BESIDE - _STRAYING * min(room.min(), 0)), _places(path)
    for first, stop in runs(~beside):
        if first > 0 and stop < len(places):
            beside[first:stop] = places[stop] - places[first - 1] < _SHORTEST_GAP * phase.step
    return np.asarray(beside)


def _of_state(
    phase: PhaseModel,
    path: Path,
    contact: Contact,
    count: int,
    reaches: tuple[bool, bool],
    held: Indices,
    pressures: Array,
) -> Iterator[Contact]:
    """The boundary arc or the touch point, if any, that the nodes `held` by a constraint show.

    `reaches` says whether the path stays beside it up to the phase's start, and up to its end.
    """
    places, few = _places(path), held[-1] - held[0] < _TOUCH_NODES
    brief = few or contact.end - contact.start < _SHORTEST_GAP * phase.step
    if count and not (brief if count == SECOND_ORDER else few and any(reaches)):
        yield _on_singular_arc(path, contact)
    elif reaches[1]:
        # A given final value needs no bound to hold it, and nor does any start.
        pinned = contact.limit < len(phase.states) and phase.pinned[1, contact.limit]
        if not pinned and pressures.sum() > _FIRM_END:
            yield contact._replace(start=places[-1], end=places[-1])
    elif not reaches[0]:
        at_switch = (main := held[pressures.argmax()]) in path.mesh.firsts * path.degree
        place = places[main] if at_switch else places[held] @ pressures / pressures.sum()
        yield contact._replace(start=place, end=place)


def _span(path: Path, first: int, last: int) -> tuple[float, float]:
    """From halfway before one node to halfway after another, or to the switch beside either."""
    places, switches, first = _places(path), path.mesh.firsts * path.degree, max(first, 1)
    start = places[first - 1] if first - 1 in switches else places[first - 1 : first + 1].mean()
    return float(start), float(places[last] if last in switches else places[last : last + 2].mean())


def _on_singular_arc(path: Path, contact: Contact) -> Contact:
    """A throttle that holds a constraint is partly open just there, so nearby ends are the same."""
    mesh = path.mesh
    arc = mesh.arc[path.locate(np.array([(contact.start + contact.end) / 2]))[0][0]]
    if mesh.modes[arc] > SINGULAR:
        return contact
    ends, reach = mesh.edges[mesh.firsts[arc : arc + 2]], _SAME_END * mesh.lengths[arc]
    start, end = np.clip([contact.start, contact.end], *ends)
    start, end = np.where(np.abs(ends - [start, end]) < reach, ends, [start, end]).tolist()
    return contact._replace(start=start, end=end)


def _merged(phase: PhaseModel, contacts: tuple[Contact, ...]) -> tuple[Contact, ...]:
    merged: list[Contact] = []
    for each in sorted(contacts):
        last = merged[-1] if merged else None
        if last and last[:2] == each[:2] and each.start - last.end <= VANISHED * phase.step:
            merged[-1] = last._replace(end=max(last.end, each.end))
        else:
            merged.append(each)
    return tuple(merged)


def _placed(phase: PhaseModel, path: Path, laws: ArcLaws, contact: Contact) -> Contact | None:
    """The contact with its ends on any switches that they have reached, unless it has vanished."""
    mesh, close = path.mesh, VANISHED * phase.step
    switches, ends = mesh.edges[mesh.firsts], np.array([contact.start, contact.end])
    nearest = np.abs(switches[:, None] - ends).argmin(0)
    reached = np.abs(switches[nearest] - ends) <= close
    start, end = np.clip(np.where(reached, switches[nearest], ends), 0, switches[-1]).tolist()
    if not contact.side:
        start, end = 0.0, switches[-1]
    if end - start > close:
        return contact._replace(start=start, end=end)
    touch, arc = contact._replace(start=start, end=start), nearest[0]
    if not phase.system.derived(pure_limits)[contact.limit]:
        return None
    if not reached[0]:
        return touch if laws.count_of(touch) in (0, SECOND_ORDER) else None
    if 0 < arc < len(mesh.modes):
        before, after = (laws.rate(mode, start, touch.limit) for mode in mesh.modes[arc - 1 :][:2])
        if abs(before - after) < _SAME_RATE:
            place = start + np.copysign(_CLEAR_OF_SWITCH * phase.step, contact.side * after)
            return touch._replace(start=place, end=place)
    return touch


def singular_throttles(
    phase: PhaseModel, path: Path, parameters: Array, mode: int, places: Array
) -> Array:
    """The throttle that a singular arc in `mode` would need at each place of a relaxed path.

    It is NaN where there is none.
    """
    singular = replace(path, mesh=replace(path.mesh, modes=np.full_like(path.mesh.modes, mode)))
    laws = ArcLaws(phase, singular, parameters, tuple(_detected(phase, singular, parameters)))
    return np.array([laws.throttle(mode, place) for place in places])
