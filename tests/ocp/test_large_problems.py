"""Shooting on many phases, whose Newton steps are sparse, and its reuse of derivatives."""

import pickle

import casadi as ca
import numpy as np
import pytest
from scipy.sparse import csr_array

from thrustarc.ocp import Problem, build_model, declarations_of, refine
from thrustarc.ocp.direct import relaxed_solve, switched
from thrustarc.ocp.indirect._linear_algebra import solver_of
from thrustarc.ocp.model import guess_through, tally


def test_a_least_energy_move_cut_into_a_hundred_phases_costs_what_it_does_whole():
    problem, count, before = Problem(), 100, None
    for number in range(count):
        phase = problem.phase(f"part {number}", start=number / count, duration=1 / count)
        ends = {"initial": None if number else [0, 0], "final": [1, 0] if number == 99 else None}
        state, push = phase.state("state", 2, scale=1, **ends), phase.control("push", scale=1)
        phase.rates(state=ca.vertcat(state[1], push))
        phase.integrate(push**2)
        if before:
            problem.constrain(f"join {number}", phase.initial("state") - before.final("state"), 0)
        before = phase
    assert problem.solve("indirect").objective == pytest.approx(12, abs=1e-7)


@pytest.mark.parametrize("rows", [[[2, 1], [1, 3]], [[1, 1], [2, 2]], [[1, 0], [0, 1], [1, 1]]])
def test_a_sparse_step_is_the_least_change_even_if_the_matrix_is_singular_or_tall(rows):
    matrix = np.array(rows, float)
    right = matrix @ [1.0, 2.0]
    expected = np.linalg.pinv(matrix) @ right
    assert solver_of(csr_array(matrix))(right) == pytest.approx(expected, abs=1e-5)


def test_a_neighbour_is_shot_on_the_derivatives_of_the_last_solve():
    problem = Problem()
    phase = problem.phase("move", start=0, duration=1)
    state, push = phase.state("state", 2, initial=[0, 0], scale=1), phase.control("push", scale=1)
    phase.rates(state=ca.vertcat(state[1], push))
    phase.integrate(push**2)
    distance = problem.parameter("distance", bounds=1, scale=1)
    problem.constrain("there", phase.final("state")[0] - distance, 0)
    model = build_model(declarations_of(problem))
    guess = guess_through(model, [np.array([[0.0, 0, 0], [1, 0, 1]])], {"distance": 1.0})
    first = refine(model, switched(model, relaxed_solve(model, guess)), "indirect", 1e-7)
    with tally() as work:
        second = refine(model.with_bounds({"distance": (1.01, 1.01)}), first, "indirect", 1e-7)
    assert second.cost * model.objective_scale == pytest.approx(3 * 1.01**2)
    assert work["shooting_iterations"] == 0
    assert pickle.loads(pickle.dumps(second)).linearisation is None
