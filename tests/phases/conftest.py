"""A check of any flight that shares no code with the package."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import solve_ivp

MU, G0 = 1.32712440018e20, 9.80665


@pytest.fixture(scope="session")
def fly():
    """Newton's law under the reported thrust, from a state at `start` to the time `end`."""

    def flown(solution, state, start, end, isp):
        def rates(time, x, first, last):
            # At a switch itself the thrust could be that of either side.
            thrust = solution.thrust(np.clip(time, first + 1e-3, last - 1e-3)) if on else 0 * x[:3]
            pull = -MU * x[:3] / np.linalg.norm(x[:3]) ** 3 + thrust / x[6]
            return [*x[3:6], *pull, -np.linalg.norm(thrust) / (isp * G0)]

        switches = [time for time in np.ravel(solution.burns) if start + 1 < time < end - 1]
        for span in pairwise([start, *switches, end]):
            on = solution.thrust(np.linspace(*span, 52)[1:-1]).any()
            errors = {"rtol": 1e-11, "atol": [1, 1, 1, 1e-7, 1e-7, 1e-7, 1e-8]}
            state = solve_ivp(rates, span, state, "DOP853", args=span, **errors).y[:, -1]
        return state

    return flown
