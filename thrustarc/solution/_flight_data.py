"""A flight's numbers as JSON data."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from thrustarc._shared.json_text import Node, plain
from thrustarc.ephemeris import CircularPlanet
from thrustarc.errors import InputError
from thrustarc.formulation import SharedParameters
from thrustarc.ocp.model import Mesh, Path
from thrustarc.phases import Arrival, Correction, Specification
from thrustarc.solution._flight import Flight
from thrustarc.solution._record import Outage, Record
from thrustarc.solution._segment import DIRECTION, Segment
from thrustarc.spacecraft import MassState, settings_of

_MASS_STATE = ("mass", "propellant", "structure", "carried")
_SIDES = ("before", "after")
_STATES = 8
"""The columns of a row of states: six equinoctial elements, the mass and the time."""
_MAX_NODES = 9
"""The most collocation nodes that a file may give a mesh interval. The solvers use fewer."""
_JOINED = 1.0
"""Seconds by which a segment may miss the one before it, or its phase's start or end."""


def flight_data(record: Record) -> dict[str, Any]:
    """Everything in a record except its mission, as JSON data."""
    flight, shared, last = record.flight, record.flight.shared, max(record.mission.encounters)
    earlier = [{"phase": k, "delay": plain(each)} for k, each in record.delays.items() if k != last]
    corrections = [
        {"phase": index} | _named(each, Correction._fields)
        for index, each in record.mission.corrections.items()
    ]
    return {
        "launch": plain(shared.launch),
        "times": plain(shared.times),
        "outages": [_named(each, ("start", "duration", "level")) for each in record.outages],
        "lateness": plain(record.late(len(record.mission.phases))),
        "engines": [
            {"phase": index, "settings": {name: plain(each) for name, each in values.items()}}
            for index, values in shared.engines.items()
        ],
        "longitudes": {name: plain(each) for name, each in shared.longitudes.items()},
        "loads": [
            {
                side: _named(state, _MASS_STATE)
                for side, state in zip(_SIDES, flight.masses[i], strict=True)
            }
            for i in range(len(record.mission.phases))
        ],
        "parameters": _pairs(flight.parameters),
        "multipliers": _pairs(flight.multipliers),
        "segments": [_segment_data(each) for each in flight.segments],
    } | {name: each for name, each in [("delays", earlier), ("spirals", corrections)] if each}


def read_flight(node: Node, mission: Specification) -> Record:
    """The inverse of `flight_data`, checked to have the shape that the mission calls for."""
    count = len(mission.phases)
    places = [encounter.body for encounter in mission.encounters.values()]
    planets = [place.name for place in places if isinstance(place, CircularPlanet)]
    shared = SharedParameters(
        node["launch"].number(),
        node["times"].vector(count + 1).tolist(),
        _read_engines(node["engines"], mission),
        {name: node["longitudes"][name].number() for name in planets},
    )
    masses = {
        index: (_read_mass_state(each["before"]), _read_mass_state(each["after"]))
        for index, each in enumerate(node["loads"].items(count))
    }
    columns = _STATES + mission.integrates_delta_v()
    segments = tuple(_read_segment(each, columns) for each in node["segments"].items())
    _check_joined(segments, shared, mission)
    outages = tuple(
        Outage(each["start"].number(), each["duration"].number(0), each["level"].number(0, 1))
        for each in node["outages"].items()
    )
    hints = _read_pairs(node["parameters"]), _read_pairs(node["multipliers"])
    flight = Flight(shared, segments, masses, *hints)
    delays = {max(mission.encounters): node["lateness"].number()}
    for each in node["delays"].items() if "delays" in node.value else ():
        if not isinstance(mission.encounters.get(index := each["phase"].integer()), Arrival):
            each["phase"].refuse("the index of an Arrival")
        delays[index] = each["delay"].number()
    return Record(_with_corrections(node, mission), flight, outages, delays)


def _with_corrections(node: Node, mission: Specification) -> Specification:
    if not mission.spirals:
        return mission
    entries = zip(mission.spirals, node["spirals"].items(len(mission.spirals)), strict=True)
    return mission.corrected(
        {
            each["phase"].integer(index, index): Correction(
                *(each[name].number(0) for name in Correction._fields)
            )
            for index, each in entries
        }
    )


def _named(source: Any, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: plain(getattr(source, name)) for name in names}


def _read_mass_state(node: Node) -> MassState:
    return MassState(**{name: node[name].number() for name in _MASS_STATE})


def _pairs(values: Mapping[str, float]) -> list[list[Any]]:
    """The values as a list of [label, value], since a JSON object need not keep their order."""
    return [[label, plain(value)] for label, value in values.items()]


def _read_pairs(node: Node) -> dict[str, float]:
    pairs = (each.items(2) for each in node.items())
    return {label.text(): value.any_number() for label, value in pairs}


def _read_engines(node: Node, mission: Specification) -> dict[int, dict[str, float]]:
    engines = {}
    entries = node.items(len(mission.engines))
    for each, (index, engine) in zip(entries, mission.engines.items(), strict=True):
        each["phase"].integer(index, index)
        engines[index] = {name: each["settings"][name].number(0) for name in settings_of(engine)}
    return engines


def _segment_data(segment: Segment) -> dict[str, Any]:
    path, mesh = segment.path, segment.path.mesh
    return {
        "phase": int(segment.index),
        **_named(segment, ("start", "end", "level")),
        "arcs": [
            {"mode": mode, "length": plain(length), "shares": plain(mesh.shares[mesh.arc == k])}
            for k, (mode, length) in enumerate(zip(mesh.modes.tolist(), mesh.lengths, strict=True))
        ],
        "nodes": path.degree,
        "states": plain(path.states),
        "controls": plain(path.controls) if path.controls.size else None,
        "costates": plain(path.costates),
        "switching": None if np.isnan(segment.switching).all() else plain(segment.switching),
    } | ({} if path.jumps is None else {"jumps": plain(path.jumps)})


def _read_segment(node: Node, columns: int) -> Segment:
    controls, switching, arcs = node["controls"], node["switching"], node["arcs"].items()
    width = 0 if controls.value is None else len(controls.items()[0].items())
    shares = [arc["shares"].vector() for arc in arcs]
    if not shares or not all(each.size for each in shares):
        node["arcs"].refuse("one or more arcs, each with its shares")
    mesh = Mesh(
        np.array([arc["mode"].integer(0, max(width - DIRECTION.stop, 0)) for arc in arcs], np.intp),
        np.array([arc["length"].number() for arc in arcs]),
        np.repeat(np.arange(len(arcs)), [len(each) for each in shares]),
        np.concatenate(shares),
    )
    rows = len(mesh.arc) * node["nodes"].integer(1, _MAX_NODES) + 1
    path = Path(
        mesh,
        node["states"].table(rows, columns),
        controls.table(rows - 1, width) if width else np.empty((rows - 1, 0)),
        node["costates"].table(rows, columns, finite=False),
        node["jumps"].table(len(mesh.arc) + 1, columns) if "jumps" in node.value else None,
    )
    function = np.full(rows, np.nan)
    if switching.value is not None:
        function[:] = [each.any_number() for each in switching.items(rows)]
    span = node["start"].number(), node["end"].number()
    return Segment(node["phase"].integer(), *span, node["level"].number(0), path, function)


def _check_joined(
    segments: tuple[Segment, ...], shared: SharedParameters, mission: Specification
) -> None:
    indices = [segment.index for segment in segments]
    if indices != sorted(indices) or set(indices) != mission.arcs.keys():
        raise InputError("its segments are not those of the mission's phases, in order.")
    for index in mission.arcs:
        spans = [(each.start, each.end) for each in segments if each.index == index]
        spans = [(0.0, shared.times[index]), *spans, (shared.times[index + 1], 0.0)]
        if any(abs(before[1] - after[0]) > _JOINED for before, after in pairwise(spans)):
            raise InputError(f"the segments of phase {index + 1} do not fill its time.")
