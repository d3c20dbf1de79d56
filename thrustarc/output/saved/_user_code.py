"""A user's functions, engines and orbits, saved as expression graphs and rebuilt from them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import casadi as ca

from thrustarc._shared.json_text import Node, plain
from thrustarc._shared.messages import concerning
from thrustarc._shared.symbolic import Scalar
from thrustarc.ephemeris import Body
from thrustarc.errors import InputError
from thrustarc.output.saved._expression_graph import ExpressionGraph, recorded
from thrustarc.phases import TOTALS, Totals, trace
from thrustarc.spacecraft import POINT_SIZE, BurnSite, Engine, Point, point_column

_ROLES = ("engine", "power", "force", "constraint", "objective", "requirement", "plant", "orbit")


@dataclass(frozen=True, eq=False)
class _Saved:
    """A stand-in for a user's code, which evaluates its saved graph.

    Like a function it is equal only to itself, because a mission tells its engines apart by
    equality.
    """

    name: str
    graph: ExpressionGraph = field(repr=False)


@dataclass(frozen=True, eq=False)
class SavedFunction(_Saved):
    """A power source, a force or a constraint."""

    bodies: tuple[Body, ...] = field(repr=False)

    def __call__(self, point: Point) -> Any:
        values = _at_point(self.graph, point, self.bodies)
        return values[0] if len(values) == 1 else ca.vertcat(*values)


@dataclass(frozen=True, eq=False)
class SavedEngine(_Saved, Engine):
    bodies: tuple[Body, ...] = field(repr=False)

    def modes(self, point: Point) -> Sequence[tuple[Scalar, Scalar]]:
        values = _at_point(self.graph, point, self.bodies)
        return list(zip(values[::2], values[1::2], strict=True))


class SavedGoal(_Saved):
    """An objective or a requirement."""

    def __call__(self, totals: Totals) -> Scalar:
        return self.graph(*(getattr(totals, name) for name in TOTALS))[0]


class SavedPlant(_Saved):
    def __call__(self, power: Scalar) -> Scalar:
        return self.graph.elementwise(power)


@dataclass(frozen=True, eq=False)
class SavedOrbit(_Saved, BurnSite):
    """An orbit at one body. Its `mu` and `radius` reach a user's code as numbers, not symbols."""

    size: tuple[float, float] = field(repr=False)
    slowest: float = field(repr=False)

    def delta_v(self, excess_speed: Scalar, mu: float, radius: float) -> Scalar:
        self.least_speed(mu, radius)
        return self.graph.elementwise(excess_speed)

    def least_speed(self, mu: float, radius: float) -> float:
        if (mu, radius) != self.size:
            raise InputError(f"this {self.name} was saved for another body. Make a new one.")
        return self.slowest


def _at_point(graph: ExpressionGraph, point: Point, bodies: Sequence[Body]) -> list[Any]:
    return graph(point_column(point), *map(point.position_of, bodies))


def code_data(
    code: Any, role: str, size: tuple[float, float] | None, index_of: Callable[[Body], int]
) -> dict[str, Any]:
    """The graph of a user's code. An orbit needs the `size` (mu, radius) of its body."""
    name = code.name if isinstance(code, _Saved) else getattr(code, "__name__", type(code).__name__)
    data: dict[str, Any] = {"role": role, "name": str(name)}
    with concerning(f"the {role} {name}"):
        inputs, outputs, bodies = trace(code, role, size)
        if size:
            data |= {"mu": size[0], "radius": size[1]}
            data["least_speed"] = plain(float(code.least_speed(*size)))
        elif role not in ("plant", "objective", "requirement"):
            data["bodies"] = [index_of(body) for body in bodies]
        return data | recorded(inputs, outputs)


def read_code(node: Node, body_at: Callable[[Node], Body]) -> Any:
    """The stand-in for what `code_data` wrote."""
    role, name = node["role"].choice(_ROLES), node["name"].text()
    code: _Saved
    if role == "orbit":
        size = node["mu"].number(), node["radius"].number()
        code = SavedOrbit(name, ExpressionGraph.read(node, 1), size, node["least_speed"].number(0))
    elif role == "plant":
        code = SavedPlant(name, ExpressionGraph.read(node, 1))
    elif role in ("objective", "requirement"):
        code = SavedGoal(name, ExpressionGraph.read(node, len(TOTALS)))
    else:
        bodies = tuple(map(body_at, node["bodies"].items()))
        graph = ExpressionGraph.read(node, POINT_SIZE + 3 * len(bodies))
        code = (SavedEngine if role == "engine" else SavedFunction)(name, graph, bodies)
    count = code.graph.size
    if count != {"engine": 2 * max(count // 2, 1), "force": 3}.get(role, 1):
        node["outputs"].refuse(f"as many as the role {role!r} has")
    return code
