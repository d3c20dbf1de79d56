"""A problem as both solvers take it: scaled equations, meshes and piecewise-polynomial paths.

Pontryagin's conditions, the error estimate and the switching structure are derived here, since
both solvers need them.
"""

from thrustarc.ocp.model._audit import audit, with_fitted_multipliers
from thrustarc.ocp.model._effort import count, tally
from thrustarc.ocp.model._element import Element
from thrustarc.ocp.model._error_estimate import (
    interval_errors,
    overshoots,
    pieces_needed,
    refinement,
    steering_refinement,
)
from thrustarc.ocp.model._forced_switches import forced_switches, pulls_away
from thrustarc.ocp.model._guess import guess_through, parameter_values, relaxed_guess, transferred
from thrustarc.ocp.model._model import Model, PhaseModel, Quantities, boundary_of, evaluate
from thrustarc.ocp.model._multipliers import (
    Multipliers,
    bound_slopes,
    gradients_at,
    multipliers_of,
    parameter_slopes,
    smeared,
)
from thrustarc.ocp.model._path import (
    OFF,
    ON,
    RELAXED,
    SINGULAR,
    TIME,
    Contact,
    Mesh,
    Path,
    Samples,
    Trajectory,
)
from thrustarc.ocp.model._path_constraints import (
    PEAK_PROBES,
    TouchPoint,
    bounded_values,
    constant_when_off,
    constraint_peaks,
    excesses,
    pure_limits,
    touch_points,
)
from thrustarc.ocp.model._pontryagin import (
    Hamiltonian,
    is_indifferent,
    length,
    switching,
    usable,
)
from thrustarc.ocp.model._radau import radau
from thrustarc.ocp.model._singular import openings, throttles_at
from thrustarc.ocp.model._splice import extrapolated, spliced
from thrustarc.ocp.model._structure import (
    DEGREE,
    VANISHED,
    Piece,
    arcs_of,
    has_vanished_arc,
    missing_arcs,
    regrets,
    restructured,
    rounded,
    steered,
)
from thrustarc.ocp.model._supply import (
    AT_LIMIT,
    bounds_at_edges,
    has_shallow_dip,
    is_rationed,
    lacks_supply,
    supply_at,
    supply_rate,
)
from thrustarc.ocp.model._system import Rates, System, system_of

__all__ = [
    "AT_LIMIT",
    "DEGREE",
    "OFF",
    "ON",
    "PEAK_PROBES",
    "RELAXED",
    "SINGULAR",
    "TIME",
    "VANISHED",
    "Contact",
    "Element",
    "Hamiltonian",
    "Mesh",
    "Model",
    "Multipliers",
    "Path",
    "PhaseModel",
    "Piece",
    "Quantities",
    "Rates",
    "Samples",
    "System",
    "TouchPoint",
    "Trajectory",
    "arcs_of",
    "audit",
    "bound_slopes",
    "boundary_of",
    "bounded_values",
    "bounds_at_edges",
    "constant_when_off",
    "constraint_peaks",
    "count",
    "evaluate",
    "excesses",
    "extrapolated",
    "forced_switches",
    "gradients_at",
    "guess_through",
    "has_shallow_dip",
    "has_vanished_arc",
    "interval_errors",
    "is_indifferent",
    "is_rationed",
    "lacks_supply",
    "length",
    "missing_arcs",
    "multipliers_of",
    "openings",
    "overshoots",
    "parameter_slopes",
    "parameter_values",
    "pieces_needed",
    "pulls_away",
    "pure_limits",
    "radau",
    "refinement",
    "regrets",
    "relaxed_guess",
    "restructured",
    "rounded",
    "smeared",
    "spliced",
    "steered",
    "steering_refinement",
    "supply_at",
    "supply_rate",
    "switching",
    "system_of",
    "tally",
    "throttles_at",
    "touch_points",
    "transferred",
    "usable",
    "with_fitted_multipliers",
]
