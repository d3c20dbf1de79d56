import pytest

from thrustarc import Engine, IdealEngine, InputError, MultiMode, Point, SolarPower, Thruster
from thrustarc.units import au, kW, year

G0 = 9.80665


def modes(engine, distance=au, time=0.0):
    point = Point(None, None, distance, 1000.0, time)
    return [(float(thrust), float(speed)) for thrust, speed in engine.modes(point)]


def jet_power(source, distance=au, time=0.0):
    [(thrust, speed)] = modes(Thruster(power=source, isp=2000), distance, time)
    return thrust * speed / 2


def test_thrust_is_twice_the_jet_power_over_the_exhaust_speed():
    assert modes(Thruster(power=5 * kW, isp=2000))[0] == pytest.approx((5 / G0, 2000 * G0))


def test_solar_power_falls_as_the_inverse_square_unless_told_otherwise():
    assert jet_power(SolarPower(8 * kW), 2 * au) == pytest.approx(2 * kW)
    assert jet_power(SolarPower(8 * kW, exponent=1.5), 4 * au) == pytest.approx(1 * kW)


def test_capped_power_stays_under_both_the_cap_and_the_supply():
    for distance in (0.3, 0.9, 1.0, 1.1, 30):
        sharp = min(4 * kW / distance**2, 4 * kW)
        assert 0.998 * sharp < jet_power(SolarPower(4 * kW, cap=4 * kW), distance * au) <= sharp


def test_degradation_compounds_yearly():
    arrays = SolarPower(10 * kW, degradation=0.1)
    assert jet_power(arrays, time=2 * year) == pytest.approx(8.1 * kW)


def test_power_may_be_any_function_of_the_point():
    assert jet_power(lambda point: 3 * kW * au / point.distance, 2 * au) == pytest.approx(1.5 * kW)


def test_duty_cycle_lowers_the_thrust_and_keeps_the_exhaust_speed():
    assert modes(Thruster(thrust=1, isp=3000, duty_cycle=0.9))[0] == pytest.approx((0.9, 3000 * G0))


def test_multimode_offers_each_engines_mode():
    slow, fast = Thruster(power=SolarPower(4 * kW), isp=1500), Thruster(thrust=0.1, isp=3000)
    offered = modes(MultiMode(slow, fast), 1.5 * au)
    assert offered == [pytest.approx(modes(each, 1.5 * au)[0]) for each in (slow, fast)]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Thruster(isp=3000), "either thrust= or power="),
        (lambda: Thruster(thrust=1, power=kW, isp=3000), "either thrust= or power="),
        (lambda: Thruster(thrust=1, isp=21), "exhaust speed in m/s over"),
        (lambda: Thruster(thrust=1, isp=3000, duty_cycle=90), "0.9 for 90%"),
        (lambda: IdealEngine(power=3.75), r"3.75 \* kW"),
        (lambda: SolarPower(4 * kW, degradation=2), "0.02 for 2%"),
        (lambda: SolarPower(4 * kW, exponent=-2), "zero or more"),
        (lambda: SolarPower(4 * kW, cap=3), r"3 \* kW"),
        (lambda: MultiMode(), "on/off engines"),
        (lambda: MultiMode(IdealEngine(power=kW)), "on/off engines"),
        (lambda: modes(Engine()), "must define modes"),
    ],
)
def test_bad_engines_are_refused_with_the_remedy(make, message):
    with pytest.raises(InputError, match=message):
        make()
