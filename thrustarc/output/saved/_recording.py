"""The recording of a user's own phase, as JSON data."""

from collections.abc import Callable
from typing import Any

from thrustarc._shared.json_text import Node, plain
from thrustarc._shared.messages import concerning
from thrustarc.ephemeris import Body
from thrustarc.output.saved._expression_graph import ExpressionGraph, recorded
from thrustarc.phases import Condition, Recording, Unknown
from thrustarc.spacecraft import POINT_SIZE

_EXCESSES = 6
"""The components of the incoming and outgoing excess velocities, among a recording's inputs."""
_EFFECTS = 4
"""The mass and the impulse come before the conditions among the outputs."""


def recording_data(recording: Recording, index_of: Callable[[Body], int]) -> dict[str, Any]:
    """A recording's unknowns, its conditions, and the steps that give its effect, as JSON data."""
    inputs = recording.function.sx_in(0)
    with concerning(f"the phase {recording.kind}"):
        return {
            "name": recording.kind,
            "unknowns": [[name, *plain(numbers)] for name, *numbers in recording.unknowns],
            "conditions": [[name, *plain(numbers)] for name, *numbers in recording.conditions],
            "bodies": [index_of(body) for body in recording.bodies],
        } | recorded(inputs, recording.function(inputs))


def read_recording(node: Node, body_at: Callable[[Node], Body]) -> Recording:
    """The inverse of `recording_data`."""
    unknowns = tuple(Unknown(*_row(each, Unknown)) for each in node["unknowns"].items())
    conditions = tuple(Condition(*_row(each, Condition)) for each in node["conditions"].items())
    bodies = tuple(map(body_at, node["bodies"].items()))
    graph = ExpressionGraph.read(node, POINT_SIZE + _EXCESSES + len(unknowns) + 3 * len(bodies))
    if graph.size != _EFFECTS + len(conditions):
        node["outputs"].refuse("the mass, the impulse and one for each condition")
    return Recording(node["name"].text(), unknowns, conditions, graph.function, bodies)


def _row(node: Node, kind: type[Unknown | Condition]) -> list[Any]:
    name, *numbers = node.items(len(kind._fields))
    return [name.text(), *(each.any_number() for each in numbers)]
