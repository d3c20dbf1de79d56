"""A problem as both solvers take it: scaled equations, meshes and piecewise-polynomial paths.

Pontryagin's conditions, the error estimate and the switching structure are derived here, since
both solvers need them.
"""

from thrustarc.ocp.model._audit import audit, with_fitted_multipliers
from thrustarc.ocp.model._effort import count, tally
from thrustarc.ocp.model._element import Element
from thrustarc.ocp.model._error_estimate import evaluate, overshoots, refinement
from thrustarc.ocp.model._forced_switches import forced_switches, pulls_away
from thrustarc.ocp.model._guess import guess_through, parameter_values, relaxed_guess, transferred
from thrustarc.ocp.model._model import Model, PhaseModel, Quantities, boundary_of
from thrustarc.ocp.model._path import OFF, ON, RELAXED, TIME, Mesh, Path, Samples, Trajectory
from thrustarc.ocp.model._path_constraints import TouchPoint, touch_points
from thrustarc.ocp.model._pontryagin import (
    Hamiltonian,
    is_indifferent,
    length,
    parameter_slopes,
    switching,
    usable,
)
from thrustarc.ocp.model._radau import radau
from thrustarc.ocp.model._splice import extrapolated, spliced
from thrustarc.ocp.model._structure import (
    DEGREE,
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
from thrustarc.ocp.model._system import System, system_of

__all__ = [
    "AT_LIMIT",
    "DEGREE",
    "OFF",
    "ON",
    "RELAXED",
    "TIME",
    "Element",
    "Hamiltonian",
    "Mesh",
    "Model",
    "Path",
    "PhaseModel",
    "Quantities",
    "Samples",
    "System",
    "TouchPoint",
    "Trajectory",
    "arcs_of",
    "audit",
    "boundary_of",
    "bounds_at_edges",
    "count",
    "evaluate",
    "extrapolated",
    "forced_switches",
    "guess_through",
    "has_shallow_dip",
    "has_vanished_arc",
    "is_indifferent",
    "is_rationed",
    "lacks_supply",
    "length",
    "missing_arcs",
    "overshoots",
    "parameter_slopes",
    "parameter_values",
    "pulls_away",
    "radau",
    "refinement",
    "regrets",
    "relaxed_guess",
    "restructured",
    "rounded",
    "spliced",
    "steered",
    "supply_at",
    "supply_rate",
    "switching",
    "system_of",
    "tally",
    "touch_points",
    "transferred",
    "usable",
    "with_fitted_multipliers",
]
