"""A mission written into an optimal-control problem.

`ProblemBuilder` is the builder that the phases speak to. Arcs become phases of the problem, and
events become its boundary constraints.
"""

from thrustarc.formulation._builder import ProblemBuilder, Subphase
from thrustarc.formulation._cruise import ELEMENT_SCALE, LIGHTEST
from thrustarc.formulation._formulation import Formulation
from thrustarc.formulation._objectives import formulate, formulate_feasibility, nominal_flight
from thrustarc.formulation._parameters import FLIGHT_TIME, LAUNCH_DATE, TIE_BREAK, Key, Parameters
from thrustarc.formulation._shared_parameters import (
    SharedParameters,
    fixed_longitudes,
    free_parameters,
)
from thrustarc.formulation._totals import totals_of

__all__ = [
    "ELEMENT_SCALE",
    "FLIGHT_TIME",
    "LAUNCH_DATE",
    "LIGHTEST",
    "TIE_BREAK",
    "Formulation",
    "Key",
    "Parameters",
    "ProblemBuilder",
    "SharedParameters",
    "Subphase",
    "fixed_longitudes",
    "formulate",
    "formulate_feasibility",
    "free_parameters",
    "nominal_flight",
    "totals_of",
]
