"""Boundary arcs and touch points: read off a start, and corrected after each shot."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from thrustarc._shared.runs import runs
from thrustarc._shared.symbolic import Array
from thrustarc.ocp.indirect._arc_laws import SECOND_ORDER, ArcLaws
from thrustarc.ocp.model import (
    PEAK_PROBES,
    RELAXED,
    SINGULAR,
    VANISHED,
    Contact,
    Path,
    PhaseModel,
    bounded_values,
    constraint_peaks,
    excesses,
    interval_errors,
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
_VIOLATED, _WRONG_SIGN = 1e-9, 1e-6
"""The least excess that needs a contact, and the least wrong multiplier that ends one."""
_ERROR_ROOM = 10
"""Both rise by this many times an interval's error, which a finer mesh will mend instead."""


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
    places = np.r_[0.0, path.mesh.places(path.fractions)]
    values = bounded_values(phase, path.at_progress(places), parameters)
    mixed: list[Contact] = []
    for limit in sorted(np.flatnonzero(sizes.any(0) & (low < high)).tolist(), key=pure.__getitem__):
        for side, room in (-1, values[:, limit] - low[limit]), (1, high[limit] - values[:, limit]):
            held = side * sizes[:, limit] > np.maximum(room, 0) + _LEAST_MULTIPLIER
            # A coarse path strays from a boundary arc about as far inwards as outwards.
            beside = pure[limit] & (room < _BESIDE - _STRAYING * min(room.min(), 0))
            for a, b in runs(~(held | beside)):
                inner = pure[limit] and a > 0 and b < len(places)
                beside[a:b] = inner and places[b] - places[a - 1] < _SHORTEST_GAP * phase.step
            for first, stop in runs(held | beside):
                at = first + np.flatnonzero(held[first:stop])
                if not len(at):
                    continue
                contact = Contact(limit, side, *_span(path, places, at[0], at[-1]))
                if not pure[limit]:
                    mixed.append(contact)
                    yield contact
                    continue
                count = _count(path, ArcLaws(phase, path, parameters, mixed), contact)
                few, last = at[-1] - at[0] < _TOUCH_NODES, stop == len(places)
                brief = few or contact.end - contact.start < _SHORTEST_GAP * phase.step
                if count and not (brief if count == SECOND_ORDER else few and (last or not first)):
                    yield _on_singular_arc(path, contact)
                elif last:
                    # A given final value needs no bound to hold it, and nor does any start.
                    pinned = limit < len(phase.states) and phase.pinned[1, limit]
                    if not pinned and side * sizes[at, limit].sum() > _FIRM_END:
                        yield Contact(limit, side, places[-1], places[-1])
                elif first:
                    weights = side * sizes[at, limit]
                    at_switch = (main := at[weights.argmax()]) in path.mesh.firsts * path.degree
                    place = places[main] if at_switch else places[at] @ weights / weights.sum()
                    yield Contact(limit, side, place, place)


def _span(path: Path, places: Array, first: int, last: int) -> tuple[float, float]:
    """From halfway before one node to halfway after another, or to the switch beside either."""
    switches, first = path.mesh.firsts * path.degree, max(first, 1)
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


def _mode_at(path: Path, place: float) -> int:
    return int(path.at_progress(np.array([place])).modes[0])


def _count(path: Path, laws: ArcLaws, contact: Contact) -> int:
    """The derivative of a state constraint that holds its multiplier, or 0 if none does."""
    middle = (contact.start + contact.end) / 2
    law = laws.at(_mode_at(path, middle), middle, also=contact)
    return dict(zip(law.held, law.counts, strict=True)).get(contact.limit, 0)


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
        return touch if _count(path, laws, touch) in (0, SECOND_ORDER) else None
    if 0 < arc < len(mesh.modes):
        before, after = (laws.rate(mode, start, touch.limit) for mode in mesh.modes[arc - 1 :][:2])
        if abs(before - after) < _SAME_RATE:
            place = start + np.copysign(_CLEAR_OF_SWITCH * phase.step, contact.side * after)
            return touch._replace(start=place, end=place)
    return touch


def revised(phase: PhaseModel, path: Path, parameters: Array) -> Path:
    """A shot path with contacts where it breaks a bound, and none where it would rather leave one.

    It is the very same path if its contacts are right.
    """
    places = np.r_[0.0, path.mesh.places(PEAK_PROBES[1:])]
    if phase.system.limit_size:
        places = np.union1d(places, constraint_peaks(phase, path, parameters).places)
    beyond = excesses(phase, path.at_progress(places), parameters)
    if not path.contacts and beyond.max() < _VIOLATED:
        return path
    errors = _ERROR_ROOM * interval_errors(phase, path, parameters)
    contacts = list(_pressing(phase, path, parameters, errors))
    if tuple(contacts) == path.contacts:
        # Only at the nodes are the controls exact.
        nodes, pure = path.mesh.places(path.fractions), phase.system.derived(pure_limits)
        at_nodes = excesses(phase, path.nodes, parameters)
        laws = ArcLaws(phase, path, parameters, path.contacts)
        for limit in np.flatnonzero(beyond.max(0) > _VIOLATED).tolist():
            where, excess = (places, beyond) if pure[limit] else (nodes, at_nodes)
            room = _VIOLATED + errors[path.locate(where)[0]]
            for first, stop in runs(excess[:, limit] > room):
                span = where[max(first - 1, 0) : stop + 1] if not pure[limit] else where[first:stop]
                peak = where[first + excess[first:stop, limit].argmax()]
                contacts += _needed(phase, path, parameters, laws, limit, span, peak)
    return path if tuple(contacts) == path.contacts else replace(path, contacts=tuple(contacts))


def _pressing(phase: PhaseModel, path: Path, parameters: Array, errors: Array) -> Iterator[Contact]:
    """The contacts, or those parts of them, whose multipliers have the right sign."""
    found, nodes = multipliers_of(phase, path, parameters), path.mesh.places(path.fractions)
    allowed = _WRONG_SIGN + np.repeat(errors, path.degree)
    for contact in path.contacts or ():
        limit, side, start, end = contact
        edges = np.abs(path.mesh.edges[:, None] - [start, end]).argmin(0)
        jumps = side * found.edges[edges, limit]
        if jumps.min() < -allowed.max():
            continue
        pulls = -side * found.nodes[:, limit] * path.weights * ((nodes > start) & (nodes <= end))
        wrong = [(a, b) for a, b in runs(pulls > 0) if pulls[a:b].sum() > allowed[a:b].max()]
        starts = [start, *(min(nodes[min(b, len(nodes) - 1)], end) for _, b in wrong)]
        ends = [*(max(nodes[max(a - 1, 0)], start) for a, _ in wrong), end]
        for first, last in zip(starts, ends, strict=True):
            # An end at which the costates jump stays, as a touch point.
            if first < last or not wrong or jumps[int(first == end)] > allowed.max():
                yield contact._replace(start=float(first), end=float(last))


def _needed(
    phase: PhaseModel,
    path: Path,
    parameters: Array,
    laws: ArcLaws,
    limit: int,
    span: Array,
    peak: float,
) -> list[Contact]:
    """The contact for a span of places at which a bound is broken, unless one is there already."""
    own = [each for each in path.contacts or () if each.limit == limit]
    if any(each.start <= peak <= each.end for each in own):
        return []
    value = bounded_values(phase, path.at_progress(np.array([peak])), parameters)[0, limit]
    contact = Contact(limit, 1 if value > phase.bounds[1, limit] else -1, peak, peak)
    if not phase.system.derived(pure_limits)[limit]:
        start = 0.0 if span[0] <= path.mesh.widths[0] * path.fractions[0] else span[0]
        return [contact._replace(start=start, end=span[-1])]
    count, reach = _count(path, laws, contact), span[-1] - span[0]
    for each in own if count else ():
        # A path that breaks the bound right beside a contact must follow it for longer.
        if each.side == contact.side and max(each.start - span[-1], span[0] - each.end) < reach:
            return [each._replace(start=min(each.start, peak), end=max(each.end, peak))]
    if count in (0, SECOND_ORDER) or peak in (0.0, path.mesh.edges[-1]):
        return [contact]
    return [contact._replace(start=(span[0] + peak) / 2, end=(span[-1] + peak) / 2)]


def singular_throttles(
    phase: PhaseModel, path: Path, parameters: Array, mode: int, places: Array
) -> Array:
    """The throttle that a singular arc in `mode` would need at each place of a relaxed path.

    It is NaN where there is none.
    """
    singular = replace(path, mesh=replace(path.mesh, modes=np.full_like(path.mesh.modes, mode)))
    laws = ArcLaws(phase, singular, parameters, tuple(_detected(phase, singular, parameters)))
    return np.array([laws.throttle(mode, place) for place in places])
