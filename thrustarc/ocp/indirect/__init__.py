"""The indirect method: multiple shooting on Pontryagin's conditions, by Newton's method."""

from thrustarc.ocp.indirect._continuation import continuation
from thrustarc.ocp.indirect._exact import ActiveConstraint, check_unconstrained, shoot

__all__ = ["ActiveConstraint", "check_unconstrained", "continuation", "shoot"]
