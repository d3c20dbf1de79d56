"""A launcher's curve of mass against excess speed."""

import casadi as ca
import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from thrustarc.errors import InputError
from thrustarc.spacecraft._launchers import Launcher

C3 = np.array([-2, 0, 10, 25, 30, 60]) * 1e6
MASSES = [6300, 6100, 5000, 3700, 3700, 1000]


def test_the_curve_and_its_slope_are_scipys_monotone_cubic():
    launcher, reference = Launcher(c3=C3[::-1], masses=MASSES[::-1]), PchipInterpolator(C3, MASSES)
    x = ca.SX.sym("x")
    slope = ca.Function("slope", [x], [ca.jacobian(launcher.mass(x), x)])
    assert launcher.speeds == pytest.approx((0, np.sqrt(60e6)))
    for speed in np.linspace(*launcher.speeds, 50):
        assert launcher.mass(speed) == pytest.approx(reference(speed**2))
        assert float(slope(speed)) == pytest.approx(2 * speed * reference(speed**2, 1), abs=1e-9)


def test_two_rows_give_a_straight_line_that_is_not_extended():
    launcher = Launcher(vinf=[0, 4000], masses=[3000, 1000])
    assert launcher.mass(1000) == pytest.approx(2500)
    with pytest.raises(InputError, match="0 to 4000 m/s, not 4100"):
        launcher.mass(4100)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({}, "either vinf= or c3="),
        ({"vinf": [0, 4]}, "multiply by km"),
        ({"c3": [0, 40]}, r"multiply by km\*\*2"),
        ({"vinf": [4000, 0]}, "mass rises"),
        ({"vinf": [4000, 4000]}, "comes twice"),
        ({"vinf": [0, 1000, 2000]}, "2 masses and 3 values"),
    ],
)
def test_a_senseless_table_is_refused(table, message):
    with pytest.raises(InputError, match=message):
        Launcher(masses=[3000, 1000], **table)
