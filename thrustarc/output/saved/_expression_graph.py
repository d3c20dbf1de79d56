"""A function as a list of elementary operations: data that can do nothing but arithmetic."""

from dataclasses import dataclass
from typing import Any

import casadi as ca
import numpy as np

from thrustarc._shared.json_text import Node, checksum, plain
from thrustarc._shared.symbolic import Vector
from thrustarc.errors import InputError

MAX_STEPS = 1_000_000
"""A longer graph is refused, which bounds the time and memory that loading a file takes."""

# Files hold the names. CasADi's numbers for them may differ from one release to the next.
_UNARY = {
    "neg": ca.OP_NEG,
    "inv": ca.OP_INV,
    "twice": ca.OP_TWICE,
    "square": ca.OP_SQ,
    "sqrt": ca.OP_SQRT,
    "exp": ca.OP_EXP,
    "expm1": ca.OP_EXPM1,
    "log": ca.OP_LOG,
    "log1p": ca.OP_LOG1P,
    "sin": ca.OP_SIN,
    "cos": ca.OP_COS,
    "tan": ca.OP_TAN,
    "asin": ca.OP_ASIN,
    "acos": ca.OP_ACOS,
    "atan": ca.OP_ATAN,
    "sinh": ca.OP_SINH,
    "cosh": ca.OP_COSH,
    "tanh": ca.OP_TANH,
    "asinh": ca.OP_ASINH,
    "acosh": ca.OP_ACOSH,
    "atanh": ca.OP_ATANH,
    "erf": ca.OP_ERF,
    "erfinv": ca.OP_ERFINV,
    "abs": ca.OP_FABS,
    "sign": ca.OP_SIGN,
    "floor": ca.OP_FLOOR,
    "ceil": ca.OP_CEIL,
    "not": ca.OP_NOT,
}
_BINARY = {
    "add": ca.OP_ADD,
    "sub": ca.OP_SUB,
    "mul": ca.OP_MUL,
    "div": ca.OP_DIV,
    "pow": ca.OP_POW,
    "min": ca.OP_FMIN,
    "max": ca.OP_FMAX,
    "atan2": ca.OP_ATAN2,
    "hypot": ca.OP_HYPOT,
    "fmod": ca.OP_FMOD,
    "remainder": ca.OP_REMAINDER,
    "copysign": ca.OP_COPYSIGN,
    "lt": ca.OP_LT,
    "le": ca.OP_LE,
    "eq": ca.OP_EQ,
    "ne": ca.OP_NE,
    "and": ca.OP_AND,
    "or": ca.OP_OR,
    "if_else_zero": ca.OP_IF_ELSE_ZERO,
}
_NAMES = {code: name for name, code in (_UNARY | _BINARY).items()} | {ca.OP_CONSTPOW: "pow"}


def recorded(inputs: Vector, outputs: Vector) -> dict[str, Any]:
    """The steps from a column of symbols to a column of expressions, and which are the outputs."""
    function = ca.Function("f", [inputs], [ca.densify(outputs)], {"allow_free": True})
    if function.has_free():
        raise InputError("it uses symbols that are not among its arguments.")
    steps: list[list[Any]] = []
    results = [0] * outputs.numel()
    held: dict[int, int] = {}  # CasADi reuses its work slots: this is the step that each holds.
    for k in range(function.n_instructions()):
        code, sources = function.instruction_id(k), function.instruction_input(k)
        if code == ca.OP_OUTPUT:
            results[function.instruction_output(k)[1]] = held[sources[0]]
            continue
        if code == ca.OP_INPUT:
            steps.append(["input", sources[1]])
        elif code == ca.OP_CONST:
            steps.append(["constant", plain(function.instruction_constant(k))])
        elif code in _NAMES:
            steps.append([_NAMES[code], *(held[each] for each in sources)])
        else:
            raise InputError(
                "it is more than arithmetic and elementary functions, as a casadi.interpolant or a "
                "Callback is. Write a table as a fitted polynomial, or with casadi.pw_lin."
            )
        held[function.instruction_output(k)[0]] = len(steps) - 1
    return {"steps": steps, "outputs": results}


@dataclass(frozen=True, eq=False)
class ExpressionGraph:
    """A function rebuilt from the steps that `recorded` wrote."""

    function: ca.Function
    digest: str
    """Tells one graph from another in a sweep's store, which cannot see into the function."""

    @classmethod
    def read(cls, node: Node, inputs: int) -> "ExpressionGraph":
        symbols = ca.SX.sym("x", inputs)
        values: list[Any] = []
        if len(steps := node["steps"].items()) > MAX_STEPS:
            raise InputError(f"{node.where} is over the limit of {MAX_STEPS:,} steps.")

        def earlier(reference: Node) -> Any:
            return values[reference.integer(0, len(values) - 1)]

        for step in steps:
            match step.value:
                case ["input", _]:
                    values.append(symbols[step.items()[1].integer(0, inputs - 1)])
                case ["constant", _]:
                    values.append(ca.SX(step.items()[1].any_number()))
                case [str(name), _] if name in _UNARY:
                    values.append(ca.SX.unary(_UNARY[name], earlier(step.items()[1])))
                case [str(name), _, _] if name in _BINARY:
                    values.append(ca.SX.binary(_BINARY[name], *map(earlier, step.items()[1:])))
                case _:
                    step.refuse("an elementary operation with its operands")
        outputs = ca.SX(ca.vertcat(*map(earlier, node["outputs"].items())))
        function = ca.Function("graph", [symbols], [ca.densify(outputs)])
        return cls(function, checksum([node["steps"].value, node["outputs"].value]))

    @property
    def size(self) -> int:
        """The number of outputs."""
        return int(self.function.numel_out(0))

    def __call__(self, *inputs: Any) -> list[Any]:
        """Each output, for inputs that are stacked into one column: expressions, or else floats."""
        result = self.function(ca.vertcat(*inputs))
        return list(result.nonzeros() if isinstance(result, ca.DM) else ca.vertsplit(result))

    def elementwise(self, values: Any) -> Any:
        """A function of one number applied to each of `values`, in their shape."""
        if isinstance(values, ca.SX | ca.MX | ca.DM):
            return ca.reshape(self.function(ca.vec(values).T), *values.shape)
        return self.function(np.reshape(values, (1, -1))).full().reshape(np.shape(values))[()]
