"""A mission as JSON data.

Bodies and users' code are each written once, in a list, and referred to by their place in it. An
object that several phases shared is therefore still shared after loading.
"""

from collections.abc import Callable
from contextlib import suppress
from numbers import Integral, Real
from typing import Any

from thrustarc._shared.json_text import Node, plain
from thrustarc._shared.messages import concerning
from thrustarc.ephemeris import Body, size_of
from thrustarc.errors import InputError
from thrustarc.output.saved._kinds import KINDS, TEXT_FIELDS, WHOLE_FIELDS, kind_of
from thrustarc.output.saved._recording import read_recording, recording_data
from thrustarc.output.saved._user_code import code_data, read_code
from thrustarc.phases import Recording, role_in
from thrustarc.solution import Record
from thrustarc.solver import Mission
from thrustarc.spacecraft import is_defined_by_modes
from thrustarc.units import year

_ROOM_BEFORE, _LEAST_ROOM_AFTER = year, 3 * year
"""A saved ephemeris reaches beyond the flight, for an earlier launch or a late recovery."""


def mission_data(record: Record) -> dict[str, Any]:
    """The mission, and the lists that it refers to."""
    writer = _Writer()
    # A user's own phase is written as its recording.
    declared = record.mission.declared
    recorded = declared.replace(*record.mission.phases)
    mission = writer.value(recorded if kind_of(declared) else declared, None, None)
    bodies = [_body_data(body, record) for body in writer.bodies]
    return {"mission": mission, "functions": writer.functions, "bodies": bodies}


def read_mission(node: Node) -> Mission:
    """The inverse of `mission_data`. Each part is checked as if a user had written it."""
    node["mission"]["kind"].choice(["mission"])
    mission: Mission = _Reader(node).value(node["mission"], "", None)
    return mission


class _Writer:
    def __init__(self) -> None:
        self.bodies: list[Body] = []
        self.functions: list[dict[str, Any]] = []
        self._traced: list[tuple[Any, ...]] = []

    def value(self, value: Any, role: str | None, owner: Any) -> Any:
        if value is None or isinstance(value, str | bool):
            return value
        if isinstance(value, Real):
            return int(value) if isinstance(value, Integral) else plain(value)
        if isinstance(value, tuple | list) and not callable(value):
            return [self.value(each, role, owner) for each in value]
        if isinstance(value, Body):
            return {"kind": "body", "index": self._body(value)}
        if isinstance(value, Recording):
            return {"kind": "recording"} | recording_data(value, self._body)
        if kind := kind_of(value):
            names = KINDS[kind].fields.split()
            fields = {
                n: self.value(getattr(value, n), role_in(type(value), n), value) for n in names
            }
            return {"kind": kind} | fields
        if hasattr(value, "item") and not callable(value):  # NumPy's own bool.
            return self.value(value.item(), role, owner)
        if role is None or (role == "engine" and not is_defined_by_modes(value)):
            raise InputError(
                f"{type(value).__name__} changes how a built-in class works, which no file can "
                "hold. Subclass Engine or Phase, or use the built-in class."
            )
        size = size_of(owner.body) if role == "orbit" else None
        return {"kind": "function", "index": self._function(value, role, size)}

    def _body(self, body: Body) -> int:
        if body not in self.bodies:
            self.bodies.append(body)
        return self.bodies.index(body)

    def _function(self, code: Any, role: str, size: tuple[float, float] | None) -> int:
        for index, earlier in enumerate(self._traced):
            with suppress(ValueError):  # Two dataclasses that hold arrays cannot be compared.
                if earlier == (role, size, code):
                    return index
        self._traced.append((role, size, code))
        self.functions.append(code_data(code, role, size, self._body))
        return len(self.functions) - 1


def _body_data(body: Body, record: Record) -> dict[str, Any]:
    """A body as JSON data, with an ephemeris that covers the flight and some time around it."""
    mission, (low, high) = record.mission, body.span
    windows = mission.timeline.windows
    first, last = windows[0][0], windows[-1][1] + record.lateness
    after = max(_LEAST_ROOM_AFTER, last - first)
    with suppress(InputError):
        return body.to_data(max(first - _ROOM_BEFORE, low), min(last + after, high))
    # A kernel may have gaps, though not where the flight has used it.
    visits = [windows[i] for i, each in mission.encounters.items() if each.body == body]
    if visits:
        first, last = visits[0][0], visits[-1][1] + record.lateness
    return body.to_data(max(first, low), min(last, high))


class _Reader:
    def __init__(self, node: Node) -> None:
        self._bodies = [_built(each, Body.from_data, each.value) for each in node["bodies"].items()]
        self._functions = [
            (each["role"].text(), read_code(each, self._body)) for each in node["functions"].items()
        ]

    def value(self, node: Node, field: str, role: str | None) -> Any:
        match node.value:
            case list():
                return tuple(self.value(each, field, role) for each in node.items())
            case float() if field in WHOLE_FIELDS:
                return node.integer()
            case str() if field not in TEXT_FIELDS:
                return node.any_number()
            case {"kind": "body"}:
                return self._body(node["index"])
            case {"kind": "recording"} if field == "recording":
                return read_recording(node, self._body)
            case {"kind": "function"}:
                written, code = self._functions[node["index"].integer(0, len(self._functions) - 1)]
                if written != role:
                    raise InputError(f"{node.where} cannot be a function whose role is {written}.")
                return code
            case dict():
                return self._part(node)
        return node.value

    def _body(self, index: Node) -> Body:
        body: Body = self._bodies[index.integer(0, len(self._bodies) - 1)]
        return body

    def _part(self, node: Node) -> Any:
        kind = node["kind"].choice(KINDS)
        make, names, spread = KINDS[kind]
        fields = {name: each for name, each in node.fields().items() if name != "kind"}
        if unknown := fields.keys() - names.split():
            raise InputError(f"{node.where} has the unknown field {min(unknown)!r}.")
        values = {name: self.value(n, name, role_in(make, name)) for name, n in fields.items()}
        return _built(node, make, *values.pop(spread, ()), **values)


def _built(node: Node, make: Callable[..., Any], /, *arguments: Any, **options: Any) -> Any:
    with concerning(node.where):
        return make(*arguments, **options)
