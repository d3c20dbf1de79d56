"""Whatever carries a unit is converted or refused, never stripped."""

import datetime as dt
import math
import subprocess
import sys

import astropy.units as u
import numpy as np
import pint
import pytest

from thrustarc._shared.quantities import finite, si, si_vector, whole_number
from thrustarc.bodies import MARS
from thrustarc.ephemeris._state import State
from thrustarc.errors import InputError

Q = pint.UnitRegistry().Quantity


@pytest.mark.parametrize(
    ("value", "unit", "expected"),
    [
        (2 * u.km / u.s, "m/s", 2000),
        (Q(2, "km/s"), "m/s", 2000),
        (3 * u.km**3 / u.s**2, "m3/s2", 3e9),
        (Q(3, "km**3/s**2"), "m3/s2", 3e9),
        (90 * u.deg, "rad", math.pi / 2),
        (Q(90, "degree"), "rad", math.pi / 2),
        (5 * u.percent, "", 0.05),
        (Q(5, "percent"), "", 0.05),
        (dt.timedelta(days=2), "s", 172_800),
        (np.timedelta64(3, "h"), "s", 10_800),
        (np.array(7), "kg", 7),
    ],
)
def test_a_quantity_is_converted_to_si(value, unit, expected):
    assert si(value, unit, "x") == pytest.approx(expected, rel=1e-14)


@pytest.mark.parametrize(
    "value", [1 * u.kg, Q(1, "kg"), dt.timedelta(1), "5", True, None, 1j, math.nan, math.inf, [1]]
)
def test_what_is_no_finite_length_is_refused_by_name(value):
    with pytest.raises(InputError, match=r"^altitude"):
        finite(value, "m", "altitude")


@pytest.mark.parametrize("value", [[1, 2] * u.km, Q([1, 2], "km"), [1 * u.km, Q(2000, "m")]])
def test_a_vector_has_a_unit_as_a_whole_or_in_each_item(value):
    assert si_vector(value, "m", "x").tolist() == [1000, 2000]


@pytest.mark.parametrize("times", [[1, 2] * u.day, Q([1, 2], "day"), [1 * u.day, 2 * u.day]])
def test_times_of_states_keep_their_unit(times):
    assert np.array_equal(MARS.states(times), MARS.states([86_400, 172_800]))


@pytest.mark.parametrize("times", [np.array(["2020-01-01"], "datetime64[D]"), "2020"])
def test_dates_are_not_taken_for_seconds(times):
    with pytest.raises(InputError, match="must be numbers in s"):
        MARS.states(times)


def test_a_state_takes_quantities():
    state = State([1, 0, 0] * u.au, Q([0, 30, 0], "km/s"))
    assert state.vector == pytest.approx([149_597_870_700, 0, 0, 0, 30_000, 0])


@pytest.mark.parametrize(
    ("position", "velocity", "message"),
    [
        ([1.5e8, 0, 0], [0, 3e4, 0], "multiply by km or au"),
        ([1.5e11, 0, 0], [0, 30, 0], "Use m and m/s"),
        ([1.5e11, 0, 0], [3e4, 0, 0], "no angular momentum"),
        ([1.5e11, 0], [0, 3e4, 0], "three finite numbers"),
    ],
)
def test_a_state_on_no_orbit_is_refused(position, velocity, message):
    with pytest.raises(InputError, match=message):
        State(position, velocity)


def test_no_library_of_units_is_required():
    script = (
        "import sys; sys.modules.update(astropy=None, pint=None, spiceypy=None)\n"
        "from thrustarc.bodies import MARS; MARS.state('2030-01-01')"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("value", [1, 3, np.int64(2), np.uint8(3)])
def test_a_whole_number_becomes_a_plain_int(value):
    count = whole_number("count", value, 1, 3)
    assert count == value and type(count) is int


@pytest.mark.parametrize("value", [0, 4, True, np.True_, 2.0, "2", None])
def test_only_an_integer_within_its_limits_is_a_whole_number(value):
    with pytest.raises(InputError, match=r"count=.* must be a whole number from 1 to 3"):
        whole_number("count", value, 1, 3)
