"""What an optimiser that knows the stages would save: fatrop beside IPOPT on the relaxed solves.

Each classic's relaxed problem is restated stage by stage, with its ends held where they belong, and
both optimisers start from the search's guess. Only the optimisers' own time is counted, and not
that of building the problem or of evaluating its functions.
"""

import os
import time
from statistics import median

os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["THRUSTARC_COMPILE"] = "0"  # A compiled node could not be differentiated again.

import casadi as ca
import numpy as np

from thrustarc.dynamics import MASS
from thrustarc.formulation import formulate
from thrustarc.missions import benchmarks
from thrustarc.ocp.direct import _nodes, _options, _relaxed, relaxed_solve
from thrustarc.ocp.model import RELAXED, radau
from thrustarc.phases import specification_of
from thrustarc.search import Search, trajectory_along

SMOOTHING, SCALING, RUNS = _relaxed.SMOOTHING, _options.RELAXED_COLD["obj_scaling_factor"], 5
CLASSICS = {
    "Mars": benchmarks.earth_mars,
    "Venus": benchmarks.earth_venus,
    "Dionysus": benchmarks.earth_dionysus,
}


def staged(mission):
    """The problem, its arguments, and which rows are equations. A stage is one interval."""
    formulation, search = formulate(specification_of(mission)), Search(specification_of(mission))
    search.run(search.width, seed=0)
    model, guess = formulation.model, trajectory_along(formulation, search.guesses(1)[0])
    optimum, (phase,) = relaxed_solve(model, guess), model.phases
    (path,) = _relaxed._inside_bounds(model, guess, _relaxed._START_THROTTLE).paths
    scheme, size = radau(path.degree), phase.system.state_size
    node = _nodes.node_of(phase.system, RELAXED).element.values.function
    controls = _nodes.to_switched(phase.system, RELAXED, path.nodes, SMOOTHING)
    parameters, ends = optimum.parameters[phase.parameters], optimum.paths[0].states[[0, -1]]

    # The arc's length is carried along as one more state.
    edges = [ca.SX.sym("x", size + 1) for _ in path.mesh.edges]
    variables, start, rows = [], [], []
    for k, share in enumerate(path.mesh.shares):
        states = ca.SX.sym("s", size, path.degree)
        pushes = ca.SX.sym("u", controls.shape[1], path.degree)
        own, length = slice(k * path.degree, (k + 1) * path.degree), edges[k][size]
        variables += [edges[k], ca.vec(states), ca.vec(pushes)]
        start += [path.states[own][0], path.mesh.lengths, path.states[1:][own], controls[own]]
        rows.append((edges[k + 1] - ca.vertcat(states[:, -1], length), 0, 0))
        slopes = ca.horzcat(edges[k][:size], states) @ scheme.differentiation.T
        for j, weight in enumerate(scheme.weights):
            at = ca.vertcat(states[:, j], pushes[:, j], length, parameters)
            outputs = node(at, np.r_[share, weight, SMOOTHING, phase.constants])
            rows += [(outputs[1 : 1 + size] - slopes[:, j], 0, 0), (outputs[-1], -np.inf, 0)]
            rows.append((pushes[-1, j], 0, 1))
        if not k:
            rows.append((edges[0][:size] - ends[0], 0, 0))
    held = np.delete(np.arange(size), MASS).tolist()
    rows.append((edges[-1][held] - ends[1, held], 0, 0))
    low, high = (np.concatenate([np.full(r[0].numel(), r[i], float) for r in rows]) for i in (1, 2))
    problem = {
        "x": ca.vertcat(*variables, edges[-1]),
        "f": -SCALING * edges[-1][MASS],
        "g": ca.vertcat(*(row[0] for row in rows)),
    }
    start = np.concatenate([np.ravel(e) for e in (*start, path.states[-1], path.mesh.lengths)])
    return problem, {"x0": start, "lbg": low, "ubg": high}, (low == high).tolist()


def own_time(solver, arguments):
    began = time.process_time()
    solver(**arguments)
    spent, stats = time.process_time() - began, solver.stats()
    return spent - sum(value for name, value in stats.items() if name.startswith("t_proc_nlp"))


def main() -> None:
    ipopt = _options.COMMON | _options.RELAXED_COLD | {"obj_scaling_factor": 1.0}
    fatrop = {"print_level": 0, "tol": ipopt["tol"], "mu_init": ipopt["mu_init"]}
    for name, mission in CLASSICS.items():
        problem, arguments, equality = staged(mission())
        common = {"print_time": False, "record_time": True, "equality": equality}
        options = {
            "ipopt": {"ipopt": ipopt},
            "fatrop": {"fatrop": fatrop, "structure_detection": "auto"},
        }
        for kind, own in options.items():
            solver = ca.nlpsol(kind, kind, problem, common | own)
            spent = median(own_time(solver, arguments) for _ in range(RUNS))
            cost, stats = float(solver(**arguments)["f"]) / SCALING, solver.stats()
            print(
                f"{name:9}{kind:7}{1e3 * spent:6.0f} ms, {stats['iter_count']:3} iterations, "
                f"cost {cost:.5f}, {'converged' if stats['success'] else 'failed'}"
            )


if __name__ == "__main__":
    main()
