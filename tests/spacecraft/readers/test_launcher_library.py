"""The vehicles of an EMTG library."""

import pytest

from thrustarc import Launcher
from thrustarc.errors import InputError, ModelWarning
from thrustarc.units import deg, km

HEAVY = "Heavy_(2030) 0 -28.5 40 2 50  120.0 3000.0 -65 3.5e-1\n"
LIBRARY = (
    "# Made-up vehicles\nNo_Launcher 0 -90.0 90.0 0 999.0 0.0 0.0\n"
    f"{HEAVY}Light,0,-180,180,0,10,0,900,-20\n#EndHardwareBlock\nLater 0 -9 9 0 9 0 9 -1\n"
)


def test_a_vehicle_launches_its_polynomial_less_its_adapter(write, resave):
    launcher = Launcher.from_file(write(resave(LIBRARY)), "Heavy (2030)")
    assert launcher.mass(4 * km) == pytest.approx(3000 - 65 * 16 + 0.35 * 16**2 - 120, rel=1e-14)
    assert launcher.speeds == pytest.approx((2**0.5 * km, 50**0.5 * km))
    assert launcher.declination == (-28.5 * deg, 40 * deg)


def test_declinations_end_at_the_poles(write):
    assert Launcher.from_file(write(LIBRARY), "Light").declination == (-90 * deg, 90 * deg)


def test_a_lone_vehicle_needs_no_name(write):
    assert Launcher.from_file(write(HEAVY)).coefficients == (2880, -65, 0.35)


def test_of_two_vehicles_of_one_name_the_first_is_used(write):
    with pytest.warns(ModelWarning, match="lines 1 and 2"):
        assert Launcher.from_file(write(HEAVY + HEAVY.replace("120", "0"))).coefficients[0] == 2880


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        (LIBRARY, None, r"name=. The library has No_Launcher, Heavy_\(2030\), Light\.$"),
        (LIBRARY, "Later", "called 'Later'.*Heavy"),
        (LIBRARY, "No_Launcher", "line 2: .*Give the Departure a mass="),
        (HEAVY.replace("120.0", ""), None, "is the adapter's mass missing"),
        (HEAVY.replace(" 0 ", " 1 "), None, "the model 1"),
        (LIBRARY.replace("-65", "n/a"), "Heavy_(2030)", "line 3: 'n/a' is not a number"),
        (LIBRARY.replace(",900,-20", ""), "Light", "only 7 fields"),
        ("#EndHardwareBlock\n", None, "no vehicle"),
    ],
)
def test_a_doubtful_vehicle_is_refused_with_its_cause(write, text, name, message):
    with pytest.raises(InputError, match=message):
        Launcher.from_file(write(text), name)
