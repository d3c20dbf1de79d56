"""The mass on board, in the parts that tell the payload from the rest."""

from typing import NamedTuple

from thrustarc._shared.symbolic import Scalar


class MassState(NamedTuple):
    """The spacecraft's `mass`, and three running totals (kg)."""

    mass: Scalar
    propellant: Scalar = 0.0
    """The low-thrust propellant burnt so far."""
    structure: Scalar = 0.0
    """The electric stage's power plant and tanks, which are part of the mass."""
    carried: Scalar = 0.0
    """The empty high-thrust stages that are still on board."""
