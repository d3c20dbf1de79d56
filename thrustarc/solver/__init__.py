"""`Mission.solve`: search, relaxed solve, exact solve and verification.

If no flight is found, the solver looks for evidence that none exists. This package also poses the
rest of a flight after an outage, since a solution that has had one is the optimum of that problem.
"""

from thrustarc.solver._burns import WORTHWHILE, PrimerPeak, primer_gap, primer_peaks
from thrustarc.solver._calibration import recalibrated
from thrustarc.solver._certify import certified, measuring, mesh_tolerance
from thrustarc.solver._failures import comparing
from thrustarc.solver._local import LocalSolver, same_kinds
from thrustarc.solver._mission import LEAST_TOLERANCE, Mission
from thrustarc.solver._outage_layout import (
    INSTANT,
    Layout,
    placed,
    rejoining_phase,
    schedule,
    write_recovery,
)
from thrustarc.solver._rebuilt import RebuiltProblem, rebuilt_problem
from thrustarc.solver._recovery import PROPELLANT_WEIGHT, Recovery, Source, slowness
from thrustarc.solver._remainder import continued, held, state_at, with_stages_as_loaded
from thrustarc.solver._strategy import Strategy

__all__ = [
    "INSTANT",
    "LEAST_TOLERANCE",
    "PROPELLANT_WEIGHT",
    "WORTHWHILE",
    "Layout",
    "LocalSolver",
    "Mission",
    "PrimerPeak",
    "RebuiltProblem",
    "Recovery",
    "Source",
    "Strategy",
    "certified",
    "comparing",
    "continued",
    "held",
    "measuring",
    "mesh_tolerance",
    "placed",
    "primer_gap",
    "primer_peaks",
    "rebuilt_problem",
    "recalibrated",
    "rejoining_phase",
    "same_kinds",
    "schedule",
    "slowness",
    "state_at",
    "with_stages_as_loaded",
    "write_recovery",
]
