"""A launcher's curve of mass against excess speed."""

import casadi as ca
import numpy as np
import pytest
from scipy.interpolate import PchipInterpolator

from thrustarc.errors import InputError, ModelWarning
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


def test_a_polynomial_is_kept_exactly():
    launcher = Launcher.from_polynomial([3000, -65, 0.35], c3=(0, 50e6))
    x = ca.SX.sym("x")
    assert launcher.mass(5000) == pytest.approx(3000 - 65 * 25 + 0.35 * 625, rel=1e-14)
    assert float(ca.Function("f", [x], [launcher.mass(x)])(5000)) == launcher.mass(5000)
    assert launcher.speeds == (0, np.sqrt(50e6))


def test_a_polynomial_ends_where_it_has_no_mass_left_or_stops_falling():
    assert Launcher.from_polynomial([1000, -10], c3=(0, 400e6)).speeds[1] == pytest.approx(
        1e4, 2e-3
    )
    assert Launcher.from_polynomial([3000, -50, 1]).speeds == pytest.approx((0, 5000))
    with pytest.warns(ModelWarning, match="rises by 625 kg"):
        Launcher.from_polynomial([3000, -50, 1], c3=(0, 50e6))


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"c3": (0, 50)}, r"multiply by km\*\*2"),
        ({"c3": (0, 1e7, 2e7)}, "range"),
        ({"coefficients": [3000, -65e-6]}, "do not divide"),
        ({"coefficients": [-65, 3000]}, "start with the constant term"),
        ({"coefficients": [3000]}, "give their range"),
        ({"declination": (-28.5, 28.5)}, r"-28.5 \* deg"),
    ],
)
def test_a_senseless_polynomial_is_refused(fields, message):
    with pytest.raises(InputError, match=message):
        Launcher.from_polynomial(**{"coefficients": [3000, -65]} | fields)
