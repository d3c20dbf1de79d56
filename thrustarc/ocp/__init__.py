"""Multi-phase optimal control, with no astronomy in it.

Users declare a `Problem`. `model` reduces it to scaled functions, which `direct` solves by
collocation and `indirect` by shooting. The names outside `__all__` are for the mission solver,
which runs those steps itself.
"""

from thrustarc.ocp._assembly import boundary_reader as boundary_reader
from thrustarc.ocp._assembly import build_model as build_model
from thrustarc.ocp._declared import Rationing as Rationing
from thrustarc.ocp._phase import Phase
from thrustarc.ocp._phase import ration as ration
from thrustarc.ocp._problem import Problem
from thrustarc.ocp._problem import declarations_of as declarations_of
from thrustarc.ocp._refine import FINEST_TOLERANCE as FINEST_TOLERANCE
from thrustarc.ocp._refine import Method as Method
from thrustarc.ocp._refine import Undetermined as Undetermined
from thrustarc.ocp._refine import improved as improved
from thrustarc.ocp._refine import refine as refine
from thrustarc.ocp._relaxation import made_accurate as made_accurate
from thrustarc.ocp._result import History, Result
from thrustarc.ocp._solve import check_method as check_method
from thrustarc.ocp._solve import exact_solve as exact_solve
from thrustarc.ocp._solve import first_refined as first_refined
from thrustarc.ocp._solve import resolve as resolve

__all__ = ["History", "Phase", "Problem", "Result"]
