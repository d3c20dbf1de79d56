"""The contacts that a shot shows to be missing, or to be wrong."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from thrustarc._shared.runs import runs
from thrustarc._shared.symbolic import Array
from thrustarc.ocp.indirect._arc_laws import SECOND_ORDER, ArcLaws
from thrustarc.ocp.model import (
    PEAK_PROBES,
    Contact,
    Path,
    PhaseModel,
    bounded_values,
    constraint_peaks,
    excesses,
    interval_errors,
    multipliers_of,
    overshoots,
    pure_limits,
)

_VIOLATED, _WRONG_SIGN = 1e-9, 1e-6
"""The least excess that needs a contact, and the least wrong multiplier that ends one."""
_ERROR_ROOM = 10
"""Both rise by this many times an interval's error, which a finer mesh will mend instead."""


def revised(phase: PhaseModel, path: Path, parameters: Array) -> Path:
    """A shot path with contacts where it breaks a bound, and none where it would rather leave one.

    It is the very same path if its contacts are right.
    """
    if not path.contacts and overshoots(phase, path, parameters)[0].max() < _VIOLATED:
        return path
    places = np.r_[0.0, path.mesh.places(PEAK_PROBES[1:])]
    if phase.system.limit_size:
        places = np.union1d(places, constraint_peaks(phase, path, parameters).places)
    beyond = excesses(phase, path.at_progress(places), parameters)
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
    count, reach = laws.count_of(contact), span[-1] - span[0]
    for each in own if count else ():
        # A path that breaks the bound right beside a contact must follow it for longer.
        if each.side == contact.side and max(each.start - span[-1], span[0] - each.end) < reach:
            return [each._replace(start=min(each.start, peak), end=max(each.end, peak))]
    if count in (0, SECOND_ORDER) or peak in (0.0, path.mesh.edges[-1]):
        return [contact]
    return [contact._replace(start=(span[0] + peak) / 2, end=(span[-1] + peak) / 2)]
