"""The indirect method: multiple shooting on Pontryagin's conditions, by Newton's method."""

from thrustarc.ocp.indirect._contacts import singular_throttles
from thrustarc.ocp.indirect._continuation import continuation
from thrustarc.ocp.indirect._exact import shoot

__all__ = ["continuation", "shoot", "singular_throttles"]
