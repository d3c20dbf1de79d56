"""Multi-phase optimal control, with no astronomy in it."""

from thrustarc.ocp._phase import Phase
from thrustarc.ocp._problem import Problem
from thrustarc.ocp._result import History, Result

__all__ = ["History", "Phase", "Problem", "Result"]
