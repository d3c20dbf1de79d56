"""The call to IPOPT."""

from collections.abc import Callable
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.deadline import check_deadline, expired
from thrustarc._shared.interrupts import held_interrupt, interrupted
from thrustarc._shared.symbolic import Array
from thrustarc.ocp.direct._options import COMMON
from thrustarc.ocp.direct._program import COST, Functions, Program, sparsity_of
from thrustarc.ocp.model import count

ACCEPTABLE = "Solved_To_Acceptable_Level"
_SUCCESSES = ("Solve_Succeeded", ACCEPTABLE, "Feasible_Point_Found")
_DIVERGED = 1e12
"""A solve is stopped once a multiplier is this large, as where the constraints cannot be met.

MUMPS would put off its pivots until the matrix was dense, and one step could then take minutes.
"""


class Iterate(NamedTuple):
    """A point with the multipliers of the rows (1 for the cost) and of the bounds."""

    point: Array
    multipliers: Array
    bound_multipliers: Array


class Outcome(NamedTuple):
    """Where IPOPT stopped, and why."""

    iterate: Iterate
    cost: float
    status: str
    regularisations: list[float]
    """What was added to the Hessian's diagonal, for the start (nothing) and for each step."""

    @property
    def converged(self) -> bool:
        """Whether IPOPT takes the point for a local optimum, or for the root of a square system."""
        return self.status in _SUCCESSES


class _Callback(ca.Callback):  # type: ignore[misc]
    """A NumPy function of vectors, as CasADi calls it."""

    def __init__(
        self, sizes: list[int], outputs: list[ca.Sparsity], function: Callable[..., list[Any]]
    ) -> None:
        super().__init__()
        self._sizes, self._outputs, self._function = sizes, outputs, function
        self.construct("callback", {})

    def get_n_in(self) -> int:
        return len(self._sizes)

    def get_n_out(self) -> int:
        return len(self._outputs)

    def get_sparsity_in(self, i: int) -> ca.Sparsity:
        return ca.Sparsity.dense(self._sizes[i], 1 if self._sizes[i] else 0)

    def get_sparsity_out(self, i: int) -> ca.Sparsity:
        return self._outputs[i]

    def has_eval_buffer(self) -> bool:
        return True

    def eval_buffer(self, arguments: Any, results: Any) -> int:
        vectors = [np.frombuffer(each) if each else None for each in arguments]
        for result, value in zip(results, self._function(*vectors), strict=True):
            if result and value is not None:
                np.frombuffer(result)[:] = value
        return 0


def _remembering(function: Callable[[Array], Array]) -> Callable[[Array], Array]:
    """Cache the last result, since IPOPT asks for the cost and the constraints in two calls."""
    last: list[Any] = [None, None]

    def remembered(point: Array) -> Array:
        if (key := point.tobytes()) != last[0]:
            last[:] = key, function(point)
        return np.asarray(last[1])

    return remembered


def _should_stop(*iterate: Array | None) -> list[bool]:
    *_, multipliers, _ = iterate
    diverged = multipliers is not None and bool(np.abs(multipliers).max() > _DIVERGED)
    return [diverged or bool(interrupted()) or expired()]


def _callbacks(functions: Functions) -> dict[str, _Callback]:
    jacobian, hessian = functions.jacobian_pattern, functions.hessian_pattern
    rows, size = jacobian.shape[0] - 1, jacobian.shape[1]
    values, slopes = _remembering(functions.values), _remembering(functions.jacobian)
    of_cost = jacobian.rows == COST
    of_rows = ~of_cost
    scalar, column = ca.Sparsity.dense(1), ca.Sparsity.dense(rows)

    def gradient(point: Array, _: None) -> list[Any]:
        return [None, np.bincount(jacobian.columns[of_cost], slopes(point)[of_cost], size)]

    sparse = sparsity_of(jacobian.rows[of_rows] - 1, jacobian.columns[of_rows], (rows, size))
    return {
        "nlp": _Callback([size], [scalar, column], lambda x: np.split(values(x), [1])),
        "grad_f": _Callback([size, 0], [scalar, ca.Sparsity.dense(size)], gradient),
        "jac_g": _Callback([size, 0], [column, sparse], lambda x, _: [None, slopes(x)[of_rows]]),
        "hess_lag": _Callback(
            [size, 0, 1, rows],
            [sparsity_of(hessian.rows, hessian.columns, hessian.shape)],
            lambda x, _, cost, others: [functions.hessian(x, np.concatenate([cost, others]))],
        ),
        "iteration_callback": _Callback([size, 1, rows, size, rows, 0], [scalar], _should_stop),
    }


def minimise(
    program: Program, functions: Functions, start: Iterate, options: dict[str, Any]
) -> Outcome:
    """Run IPOPT from `start`. Only Ctrl-C and the end of the time allowed raise."""
    check_deadline()
    with held_interrupt(), np.errstate(all="ignore"):
        callbacks = _callbacks(functions)
        x = ca.MX.sym("x", len(start.point))
        cost, rows = callbacks["nlp"](x)
        settings = {name: each for name, each in callbacks.items() if name != "nlp"} | {
            "ipopt": COMMON | options,
            "print_time": False,
            "show_eval_warnings": False,
            "no_nlp_grad": True,
            "calc_lam_p": False,
            "inputs_check": False,
        }
        solver = ca.nlpsol("nlp", "ipopt", {"x": x, "f": cost, "g": rows}, settings)
        point, value, multipliers, bound_multipliers, stats = _call(solver, program, start)
    count(nlp_solves=1, nlp_iterations=stats.get("iter_count", 0))
    check_deadline()
    iterate = Iterate(point, np.r_[1.0, multipliers], bound_multipliers)
    regularisations = stats.get("iterations", {}).get("regularization_size", [])
    status = stats["return_status"].replace("User_Requested_Stop", "Diverging_Multipliers")
    return Outcome(iterate, float(value[0]), status, regularisations)


def _call(solver: ca.Function, program: Program, start: Iterate) -> tuple[Any, ...]:
    inputs = {
        "x0": start.point,
        "lbx": program.low,
        "ubx": program.high,
        "lbg": program.row_low[1:],
        "ubg": program.row_high[1:],
        "lam_x0": start.bound_multipliers,
        "lam_g0": start.multipliers[1:],
    }
    outputs = {name: np.zeros(solver.nnz_out(name)) for name in ("x", "f", "lam_g", "lam_x")}
    buffer, evaluate = solver.buffer()
    for name, values in inputs.items():
        buffer.set_arg(solver.index_in(name), values.data)
    for name, values in outputs.items():
        buffer.set_res(solver.index_out(name), values.data)
    evaluate()
    return (*outputs.values(), buffer.stats())
