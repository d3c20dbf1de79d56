"""Lambert's problem: the conic that joins two points in a given time.

The variables and first guesses are those of Izzo, "Revisiting Lambert's problem", Celestial
Mechanics and Dynamical Astronomy 121 (2015). The geometry is one number, `lam`; the unknown x is
below 1 on an ellipse and above 1 on a hyperbola.
"""

import numpy as np
from numpy.typing import ArrayLike

from thrustarc._shared.quantities import in_unit, si, si_array
from thrustarc._shared.symbolic import Array
from thrustarc.dynamics._constants import MU_SUN
from thrustarc.dynamics._roots import rising_root
from thrustarc.errors import InputError

_COLLINEAR = 1e-12
"""The sine of an angle too small for rounded positions to define a plane."""
_BATTIN_SERIES = np.cumprod([4 / 3, *((k + 3) / (k + 2.5) for k in range(16))])[::-1]
"""4/3 of the hypergeometric function F(3, 1; 5/2; z), highest power first."""


def lambert(
    r1: ArrayLike,
    r2: ArrayLike,
    duration: ArrayLike,
    revolutions: ArrayLike = 0,
    high_branch: ArrayLike = False,
    *,
    prograde: bool = True,
    mu: float = MU_SUN,
) -> tuple[Array, Array]:
    """Solve Lambert's problem: find the conic that joins two positions in a given time.

    The first five arguments may be arrays, which broadcast over their leading axes. Opposite points
    are joined in the plane nearest the ecliptic.

    Args:
        r1: The position (m) at the start.
        r2: The position (m) at the end.
        duration: The time (s) of flight.
        revolutions: The number of whole turns on the way.
        high_branch: Whether to take the larger of the two orbits that make those turns. With no
            whole turn it has no effect.
        prograde: Whether the arc goes anticlockwise, as seen from the positive z axis.
        mu: The centre's gravitational parameter (m^3/s^2), which is the Sun's by default.

    Returns:
        The velocities (m/s) at the start and at the end. They are NaN where there is no arc, as
        between two points on one ray from the centre.

    Raises:
        InputError: The number of revolutions is not whole.
    """
    r1, r2 = si_array(r1, "m", "r1"), si_array(r2, "m", "r2")
    duration, mu = si_array(duration, "s", "duration"), si(mu, "m3/s2", "mu")
    revolutions = np.asarray(in_unit(revolutions, "", "revolutions"), float)
    high_branch = np.asarray(in_unit(high_branch, "", "high_branch"), float)
    if (revolutions % 1 > 0).any():
        raise InputError(
            "revolutions must be whole. It counts the full turns: the positions give the rest."
        )
    with np.errstate(all="ignore"):
        radius1, radius2, chord = _norm(r1), _norm(r2), _norm(r2 - r1)
        out1, out2 = r1 / radius1, r2 / radius2
        normal, long_way = _plane(out1, out2, prograde)
        semiperimeter = (radius1 + radius2 + chord) / 2
        mean_radius = np.sqrt(radius1 * radius2)
        lam = np.where(long_way, -1, 1) * mean_radius * _norm(out1 + out2) / (2 * semiperimeter)

        time = duration * np.sqrt(2 * mu / semiperimeter[..., 0] ** 3)
        cases = np.broadcast_arrays(lam[..., 0], time, revolutions, high_branch)
        x = _solve(*(each.astype(float).ravel() for each in cases)).reshape(*cases[0].shape, 1)
        y = _y(x, lam)

        gamma = np.sqrt(mu * semiperimeter / 2)
        rho = (radius1 - radius2) / chord
        momentum = gamma * mean_radius * _norm(out1 - out2) / chord * (y + lam * x)
        radial1 = gamma * ((lam * y - x) - rho * (lam * y + x))
        radial2 = -gamma * ((lam * y - x) + rho * (lam * y + x))
        return (
            (radial1 * out1 + momentum * np.cross(normal, out1)) / radius1,
            (radial2 * out2 + momentum * np.cross(normal, out2)) / radius2,
        )


def _norm(vectors: Array) -> Array:
    lengths: Array = np.sqrt(np.vecdot(vectors, vectors))[..., None]
    return lengths


def _plane(out1: Array, out2: Array, prograde: bool) -> tuple[Array, Array]:
    """The direction of the angular momentum, and whether the arc sweeps more than half a turn."""
    normal = np.cross(out1, out2)
    collinear = _norm(normal) < _COLLINEAR
    if collinear.any():
        pole = np.where(_norm(out1[..., :2]) < _COLLINEAR, [0, 1, 0], [0, 0, 1])
        nearest = np.cross(out1, np.cross(pole, out1))
        normal = np.where(collinear, np.where(_norm(out1 + out2) < 1, nearest, np.nan), normal)
    # Near half a turn, rounding tilts the cross product towards the points themselves.
    normal -= np.vecdot(normal, out1)[..., None] * out1
    long_way = (normal[..., 2:] < 0) == prograde
    return np.where(long_way, -normal, normal) / _norm(normal), long_way


def _solve(lam: Array, time: Array, turns: Array, high_branch: Array) -> Array:
    x = np.full(lam.shape, np.nan)
    sound = np.isfinite(time) & (abs(lam) < 1) & (time > np.pi * turns)
    if (direct := sound & (turns == 0)).any():
        x[direct] = _direct_arc(lam[direct], time[direct])
    if (wound := sound & (turns > 0)).any():
        x[wound] = _wound_arc(lam[wound], time[wound], turns[wound], high_branch[wound] != 0)
    return x


def _direct_arc(lam: Array, time: Array) -> Array:
    """With no whole turn, the time falls all the way from x = -1 to infinity."""
    least_energy = np.arccos(lam) + lam * np.sqrt(1 - lam**2)
    parabolic = 2 / 3 * (1 - lam**3)
    guess = np.select(
        [time >= least_energy, time < parabolic],
        [
            (least_energy / time) ** (2 / 3) - 1,
            1 + 2.5 * parabolic * (parabolic - time) / (time * (1 - lam**5)),
        ],
        2 ** (np.log(time / least_energy) / np.log(parabolic / least_energy)) - 1,
    )
    turns, falling = np.zeros_like(lam), -np.ones_like(lam)
    return rising_root(_lateness, guess, -1.0, 1 + 4 / time, lam, turns, time, falling)


def _wound_arc(lam: Array, time: Array, turns: Array, high: Array) -> Array:
    """With whole turns, the time has one minimum between x = -1 and 1, and a root on each side."""
    quickest = rising_root(
        lambda *case: _flight_time(*case)[1:], np.full(lam.shape, 0.1), -1.0, 1.0, lam, turns
    )
    time = np.where(time >= _flight_time(quickest, lam, turns)[0], time, np.nan)
    ratio = np.where(high, 8 * time / (turns * np.pi), (turns + 1) * np.pi / (8 * time)) ** (2 / 3)
    side = np.where(high, 1.0, -1.0)
    bracket = np.minimum(quickest, side), np.maximum(quickest, side)
    return rising_root(_lateness, (ratio - 1) / (ratio + 1), *bracket, lam, turns, time, side)


def _lateness(
    x: Array, lam: Array, turns: Array, wanted: Array, sign: Array
) -> tuple[Array, Array, Array]:
    time, slope, curvature, _ = _flight_time(x, lam, turns)
    return sign * (time - wanted), sign * slope, sign * curvature


def _y(x: Array, lam: Array) -> Array:
    return np.sqrt(1 - lam * lam * (1 - x * x))


def _flight_time(x: Array, lam: Array, turns: Array) -> tuple[Array, Array, Array, Array]:
    """The scaled time of flight and its first three derivatives in x."""
    y, energy = _y(x, lam), 1 - x * x
    eta, root = y - lam * x, np.sqrt(abs(energy))
    psi = np.where(x < 1, np.arctan2(eta * root, x * y + lam * energy), np.arcsinh(eta * root))
    time = ((psi + turns * np.pi) / root - x + lam * y) / energy

    # Near the parabola all of these are 0/0: the time has Battin's series, and the slope a limit.
    near = (turns == 0) & (abs(x - 1) < 0.05)
    if near.any():
        series = np.polyval(_BATTIN_SERIES, (1 - lam - x * eta)[near] / 2)
        time[near] = eta[near] ** 3 * series / 2 + 2 * (lam * eta)[near]
    square, cube = lam * lam, lam * lam * lam / y
    bend = (1 - square) * cube / (y * y)
    slope = (3 * time * x - 2 + 2 * cube * x) / energy
    curvature = (3 * time + 5 * x * slope + 2 * bend) / energy
    third = (7 * x * curvature + 8 * slope - 6 * bend * square * x / (y * y)) / energy
    parabola = near & (abs(x - 1) < 1e-5)
    slope[parabola], curvature[parabola] = 0.4 * (lam[parabola] ** 5 - 1), 0
    return time, slope, curvature, third
