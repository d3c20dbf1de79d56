"""The geometry of a flyby, on floats, NumPy arrays and CasADi expressions alike."""

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Scalar

_CASADI = (ca.SX, ca.MX, ca.DM)
_BISECTIONS = 60
"""Enough halvings of a logarithm's range to reach rounding error."""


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


def periapsis_speed(excess_speed: Scalar, periapsis: Scalar, mu: float) -> Scalar:
    """The speed (m/s) of a hyperbola at its periapsis."""
    return (excess_speed**2 + 2 * mu / periapsis) ** 0.5


def powered_turn_angle(before: Scalar, after: Scalar, periapsis: Scalar, mu: float) -> Scalar:
    """The turn (rad) of a flyby whose burn at `periapsis` changes the excess speed."""
    return (max_turn_angle(before, periapsis, mu) + max_turn_angle(after, periapsis, mu)) / 2


def periapsis_of_powered_turn(before: float, after: float, turn: float, mu: float) -> float:
    """The inverse of `powered_turn_angle`. It lies between the periapses for the two speeds."""
    low, high = sorted(periapsis_of_turn(each, np.float64(turn), mu) for each in (before, after))
    for _ in range(_BISECTIONS):
        middle = (low * high) ** 0.5
        too_low = powered_turn_angle(before, after, middle, mu) > turn
        low, high = (middle, high) if too_low else (low, middle)
    return float(high)


def _eccentricity(excess_speed: Scalar, periapsis: Scalar, mu: float) -> Scalar:
    return 1 + periapsis * excess_speed**2 / mu
