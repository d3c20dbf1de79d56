"""A flight's numbers as JSON data."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from thrustarc.dynamics._circular import CircularPlanet
from thrustarc.errors import InputError
from thrustarc.ocp._path import Mesh, Path
from thrustarc.output._saved.json_text import Node, plain
from thrustarc.phases._frame import Frame
from thrustarc.phases._mission import Mission
from thrustarc.phases._phase import Load
from thrustarc.phases._reading import Flight
from thrustarc.phases._record import Outage, Record
from thrustarc.phases._segment import Segment

_LOAD = ("mass", "propellant", "structure", "carried")
_SIDES = ("before", "after")
_STATES = 8
_MAX_NODES = 9
_JOINED = 1.0
"""Seconds by which a segment may miss the one before it, or its phase's start or end."""


def flight_data(record: Record) -> dict[str, Any]:
    """All of a record but its mission."""
    flight, frame = record.flight, record.flight.frame
    return {
        "launch": plain(frame.launch),
        "times": plain(frame.times),
        "outages": [_named(each, ("start", "duration", "level")) for each in record.outages],
        "lateness": plain(record.lateness),
        "engines": [
            {"phase": index, "settings": {name: plain(each) for name, each in values.items()}}
            for index, values in frame.engines.items()
        ],
        "longitudes": {name: plain(each) for name, each in frame.longitudes.items()},
        "loads": [
            {side: _named(load, _LOAD) for side, load in zip(_SIDES, flight.loads[i], strict=True)}
            for i in range(len(record.mission.phases))
        ],
        "parameters": _pairs(flight.parameters),
        "multipliers": _pairs(flight.multipliers),
        "segments": [_segment_data(each) for each in flight.segments],
    }


def read_flight(node: Node, mission: Mission) -> Record:
    """The inverse of `flight_data`, checked to have the shape that the mission calls for."""
    count = len(mission.phases)
    places = [encounter.body for encounter in mission._encounters.values()]
    planets = [place.name for place in places if isinstance(place, CircularPlanet)]
    frame = Frame(
        node["launch"].number(),
        node["times"].vector(count + 1).tolist(),
        _read_engines(node["engines"], mission),
        {name: node["longitudes"][name].number() for name in planets},
    )
    loads = {
        index: (_read_load(each["before"]), _read_load(each["after"]))
        for index, each in enumerate(node["loads"].items(count))
    }
    segments = tuple(_read_segment(each) for each in node["segments"].items())
    _check_joined(segments, frame, mission)
    outages = tuple(
        Outage(each["start"].number(), each["duration"].number(0), each["level"].number(0, 1))
        for each in node["outages"].items()
    )
    hints = _read_pairs(node["parameters"]), _read_pairs(node["multipliers"])
    flight = Flight(frame, segments, loads, *hints)
    return Record(mission, flight, outages, node["lateness"].number())


def _named(source: Any, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: plain(getattr(source, name)) for name in names}


def _read_load(node: Node) -> Load:
    return Load(**{name: node[name].number() for name in _LOAD})


def _pairs(values: Mapping[str, float]) -> list[list[Any]]:
    """Their order matters, which that of a JSON object's keys does not."""
    return [[label, plain(value)] for label, value in values.items()]


def _read_pairs(node: Node) -> dict[str, float]:
    pairs = (each.items(2) for each in node.items())
    return {label.text(): value.any_number() for label, value in pairs}


def _read_engines(node: Node, mission: Mission) -> dict[int, dict[str, float]]:
    engines = {}
    entries = node.items(len(mission._engines))
    for each, (index, engine) in zip(entries, mission._engines.items(), strict=True):
        each["phase"].integer(index, index)
        engines[index] = {name: each["settings"][name].number(0) for name in engine._settings()}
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
    }


def _read_segment(node: Node) -> Segment:
    controls, switching, arcs = node["controls"], node["switching"], node["arcs"].items()
    width = 0 if controls.value is None else len(controls.items()[0].items())
    shares = [arc["shares"].vector() for arc in arcs]
    if not shares or not all(each.size for each in shares):
        node["arcs"].refuse("one or more arcs, each with its shares")
    mesh = Mesh(
        np.array([arc["mode"].integer(0, max(width - 3, 0)) for arc in arcs], np.intp),
        np.array([arc["length"].number() for arc in arcs]),
        np.repeat(np.arange(len(arcs)), [len(each) for each in shares]),
        np.concatenate(shares),
    )
    rows = len(mesh.arc) * node["nodes"].integer(1, _MAX_NODES) + 1
    path = Path(
        mesh,
        node["states"].table(rows, _STATES),
        controls.table(rows - 1, width) if width else np.empty((rows - 1, 0)),
        node["costates"].table(rows, _STATES, finite=False),
    )
    function = np.full(rows, np.nan)
    if switching.value is not None:
        function[:] = [each.any_number() for each in switching.items(rows)]
    span = node["start"].number(), node["end"].number()
    return Segment(node["phase"].integer(), *span, node["level"].number(0), path, function)


def _check_joined(segments: tuple[Segment, ...], frame: Frame, mission: Mission) -> None:
    indices = [segment.index for segment in segments]
    if indices != sorted(indices) or set(indices) != mission._arcs.keys():
        raise InputError("its segments are not those of the mission's phases, in order.")
    for index in mission._arcs:
        spans = [(each.start, each.end) for each in segments if each.index == index]
        spans = [(0.0, frame.times[index]), *spans, (frame.times[index + 1], 0.0)]
        if any(abs(before[1] - after[0]) > _JOINED for before, after in pairwise(spans)):
            raise InputError(f"the segments of phase {index + 1} do not fill its time.")
