"""IPOPT's options for each kind of solve. Its manual explains each one."""

from typing import Any

Options = dict[str, Any]

COMMON: Options = {
    "print_level": 0,
    "sb": "yes",
    "option_file_name": "",
    # The problem is scaled already, and its matrices are nearly banded.
    "nlp_scaling_method": "none",
    "mumps_permuting_scaling": 0,
    "mumps_scaling": 0,
    "mumps_pivot_order": 0,
    "mumps_mem_percent": 100,
    "min_refinement_steps": 0,
    "bound_relax_factor": 0,
    # Any more regularisation would outweigh what a burn of hours does to the position.
    "jacobian_regularization_value": 1e-12,
}
"""The options of every solve, unless it overrides them."""

RELAXED_COLD: Options = {
    "tol": 1e-4,
    "constr_viol_tol": 1e-6,
    "compl_inf_tol": 1e-2,
    "obj_scaling_factor": 100.0,
    "mu_init": 0.1,
    "mu_strategy": "adaptive",
    "mu_oracle": "quality-function",
    "bound_mult_init_method": "mu-based",
    "bound_push": 3e-3,
    "max_iter": 150,
    "acceptable_tol": 1e-2,
    "acceptable_constr_viol_tol": 1e-5,
    "acceptable_iter": 6,
}
"""For a relaxed solve from a rough guess. It only locates the burns, so it can be loose."""

CAUTIOUS: Options = {
    "mu_strategy": "monotone",
    "mu_init": 1.0,
    "max_iter": 400,
    "constr_viol_tol": 1e-10,
    "acceptable_constr_viol_tol": 1e-9,
}
"""Added to `RELAXED_COLD`: a high barrier that falls slowly takes more steps, but safer ones."""

DAMPED: Options = RELAXED_COLD | {
    "mu_strategy": "monotone",
    "mu_init": 0.03,
    "max_iter": 30,
    "tol": 0.1,
    "compl_inf_tol": 0.1,
    "constr_viol_tol": 1e-3,
}
"""For the damped steps that come first. They converge slowly, so they stop early."""

RELAXED_WARM: Options = RELAXED_COLD | {
    "mu_init": 1e-4,
    "mu_strategy": "monotone",
    "warm_start_init_point": "yes",
    "warm_start_bound_push": 1e-4,
    "warm_start_slack_bound_push": 1e-4,
    "warm_start_mult_bound_push": 1e-4,
}
"""For a relaxed solve from an optimum nearby, whose multipliers are kept."""

POLISHED: Options = RELAXED_WARM | {
    "tol": 1e-7,
    "constr_viol_tol": 1e-11,
    "acceptable_constr_viol_tol": 1e-10,
}
"""The same, as tightly as a flight must be solved to pass its verification."""

EXACT: Options = {
    "tol": 1e-9,
    "constr_viol_tol": 1e-11,
    "obj_scaling_factor": 100.0,
    "mu_init": 1e-8,
    "max_iter": 80,
    "acceptable_tol": 1e-6,
    "acceptable_constr_viol_tol": 1e-10,
    "acceptable_iter": 4,
    "warm_start_init_point": "yes",
    "warm_start_bound_push": 1e-8,
    "warm_start_bound_frac": 1e-8,
    "warm_start_slack_bound_push": 1e-8,
    "warm_start_slack_bound_frac": 1e-8,
    "warm_start_mult_bound_push": 1e-8,
}
"""For an exact solve, whose start is so close that the barrier parameter begins very small."""

DENSE_ROWS: Options = {"mumps_pivot_order": 6}
"""Added if the length of a long arc, or a parameter, makes a nearly dense row.

This ordering sets those aside. The usual one takes a time that grows as the square of their size,
but is much the quicker without them.
"""

SHORT_FLIGHT: Options = {"mumps_pivtol": 1e-3}
"""Added in a very short flight, whose controls do so little that quick pivoting loses them."""

MANY_TURNS: Options = {"theta_max_fact": 1.01, "watchdog_shortened_iter_trigger": 0}
"""Added over many turns, where a step that lets the equations' error grow loses the phase."""

SETTLING: Options = {
    "acceptable_tol": 1e-2,
    "acceptable_constr_viol_tol": 1e-5,
    "acceptable_obj_change_tol": 1e-8,
    "acceptable_iter": 3,
}
"""Added in a first pass, which stops once the cost has settled, even if the point has not.

An arc that has vanished can lie anywhere, and so can a leg that needs no burn. IPOPT would move
them for ever. A regular problem meets its tolerance before this can stop it.
"""

PATIENT: Options = {"max_iter": 400, "acceptable_constr_viol_tol": 1e-6}
"""Added instead over many turns, where the first pass may have far to go."""

ROUGH: Options = {"mu_init": 1e-5}
"""Added to that after a relaxed solve, whose small errors add up over the turns."""

ELASTIC: Options = {"mu_init": 1e-4}
"""Added when the constraints are penalised after a failure, since the start is then not close."""

REDUNDANT: Options = {"perturb_always_cd": "yes"}
"""Added if a phase has no control, since constraints may then repeat one another.

Unless that is expected, MUMPS puts off its pivots until the matrix is dense.
"""

INCONSISTENT: Options = {"jacobian_regularization_value": 1e-8}
"""Added if a phase's throttle is shut throughout.

The repeated constraints then also disagree, by the error of the flight that they came from.
"""

TOUCH_POINT_PATIENCE = 5
"""A problem with touch points may take this many times the iterations.

The relaxed solve knew nothing of those points, so the arcs may have far to move.
"""

ONE_STEP: Options = REDUNDANT | {
    "max_iter": 1,
    "tol": 1e-30,
    "accept_every_trial_step": "yes",
    "warm_start_init_point": "yes",
    "mu_init": 1e-4,
    "mumps_pivtol": 1e-4,
    "jacobian_regularization_value": 1e-8,
}
"""For the second-order test, which asks only whether the first step needed regularisation.

With less on the constraints, rounding would decide the sign that a repeated one adds to the count.
"""
