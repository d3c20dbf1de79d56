"""A mission written into an optimal-control problem.

`ProblemBuilder` is the builder that the phases speak to. Arcs become phases of the problem, and
events become its boundary constraints.
"""

from thrustarc.formulation._averaging import LONGEST_MEAN, steered_like
from thrustarc.formulation._builder import ProblemBuilder, Subphase
from thrustarc.formulation._cruise import LIGHTEST, element_scale, point_at
from thrustarc.formulation._formulation import Formulation
from thrustarc.formulation._objectives import formulate, formulate_feasibility, nominal_flight
from thrustarc.formulation._orbits import parameters_at, point_on
from thrustarc.formulation._parameters import (
    FLIGHT_TIME,
    LAUNCH_DATE,
    TIE_BREAK,
    TURNS,
    Key,
    Parameters,
)
from thrustarc.formulation._shared_parameters import (
    SharedParameters,
    fixed_longitudes,
    free_parameters,
)
from thrustarc.formulation._totals import totals_of

__all__ = [
    "FLIGHT_TIME",
    "LAUNCH_DATE",
    "LIGHTEST",
    "LONGEST_MEAN",
    "TIE_BREAK",
    "TURNS",
    "Formulation",
    "Key",
    "Parameters",
    "ProblemBuilder",
    "SharedParameters",
    "Subphase",
    "element_scale",
    "fixed_longitudes",
    "formulate",
    "formulate_feasibility",
    "free_parameters",
    "nominal_flight",
    "parameters_at",
    "point_at",
    "point_on",
    "steered_like",
    "totals_of",
]
