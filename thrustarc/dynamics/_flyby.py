"""The geometry of an unpowered flyby, on floats, NumPy arrays and CasADi expressions alike."""

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Scalar

_CASADI = (ca.SX, ca.MX, ca.DM)


def max_turn_angle(excess_speed: Scalar, periapsis: Scalar, mu: float) -> Scalar:
    """Largest angle (rad) by which a flyby no lower than `periapsis` turns the excess velocity."""
    sine = 1 / _eccentricity(excess_speed, periapsis, mu)
    return 2 * (ca.asin(sine) if isinstance(sine, _CASADI) else np.arcsin(sine))


def cos_max_turn(excess_speed: Scalar, periapsis: Scalar, mu: float) -> Scalar:
    """The cosine of `max_turn_angle`, which unlike the angle is smooth at zero excess speed."""
    return 1 - 2 / _eccentricity(excess_speed, periapsis, mu) ** 2


def periapsis_of_turn(excess_speed: Scalar, turn: Scalar, mu: float) -> Scalar:
    """Distance (m) from the body's centre of the flyby that turns by `turn`; infinite for none."""
    sine = ca.sin(turn / 2) if isinstance(turn, _CASADI) else np.sin(turn / 2)
    with np.errstate(divide="ignore"):
        return mu * (1 / sine - 1) / excess_speed**2


def _eccentricity(excess_speed: Scalar, periapsis: Scalar, mu: float) -> Scalar:
    return 1 + periapsis * excess_speed**2 / mu
