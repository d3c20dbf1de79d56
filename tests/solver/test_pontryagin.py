"""The conditions that are derived by differentiation, against those of the literature.

Only the primer, the thrust and the states are read, all in Cartesian axes. The mass's costate and
the Hamiltonian are rebuilt from them here, by the textbook's equations.
"""

import numpy as np
import pytest
from scipy.integrate import simpson

from thrustarc import Arrival, Departure, Flyby, Launcher, LowThrust, Mission, Thruster
from thrustarc.bodies import EARTH, MARS
from thrustarc.missions import jupiter
from thrustarc.units import day, km

MU = 1.32712440018e20
G0 = 9.80665
INSTANT = 1e-3
STEP = 600.0


def norm(vectors):
    return np.linalg.norm(vectors, axis=-1)


def unit(vectors):
    return vectors / norm(vectors)[..., None]


def gravity(position):
    return -MU * position / norm(position)[..., None] ** 3


def to_mars(duration=348.795 * day, arrival=0, objective="mass", **departure):
    return Mission(
        Departure(EARTH, **{"date": "2007-04-10", "mass": 1000} | departure),
        LowThrust(Thruster(thrust=0.5, isp=2000), duration),
        Arrival(MARS, vinf=arrival),
        objective=objective,
    ).solve("indirect")


def mass_costate(solution, time):
    """It ends at 1, and rises on the way by |primer| thrust / mass^2."""
    rise = 0.0
    for start, end in solution.burns:
        if end > time + 1:
            times = np.linspace(max(start, time) + INSTANT, end - INSTANT, 801)
            work = norm(solution.primer(times)) * norm(solution.thrust(times))
            rise += simpson(work / solution.state(times)[:, 6] ** 2, x=times)
    return 1 - rise


def primer_rate(solution, time, side=1):
    """A one-sided difference of second order."""
    primers = solution.primer(time + side * STEP * np.arange(3))
    return side * np.array([-1.5, 2, -0.5]) @ primers / STEP


def engine_term(solution, time, mass_costate):
    """What thrusting adds to the Hamiltonian."""
    gain = norm(solution.primer(time)) / solution.state(time)[6]
    return norm(solution.thrust(time)) * (gain - mass_costate / solution.exhaust_speed(time))


def relative_hamiltonian(solution, time, excess, mass_costate, side=1):
    """The Hamiltonian less the part that a planet's own motion accounts for, in pieces.

    The planet's acceleration is its ephemeris's, which has more in it than the Sun's pull.
    """
    event = solution.events[0 if side > 0 else -1]
    body = EARTH if side > 0 else MARS
    before, after = (body.state(event.date + each)[3:] for each in (-STEP, STEP))
    falling = gravity(solution.state(time)[:3]) - (after - before) / (2 * STEP)
    return np.array(
        [
            -primer_rate(solution, time, side) @ excess,
            solution.primer(time) @ falling,
            engine_term(solution, time, mass_costate),
        ]
    )


@pytest.fixture(scope="module")
def nominal():
    return jupiter.nominal().solve("indirect")


@pytest.fixture(scope="module")
def coasting():
    return jupiter.chosen_design().solve("indirect")


def test_thrust_points_along_the_primer(nominal):
    times = np.concatenate([np.linspace(*burn, 50)[1:-1] for burn in nominal.burns])
    np.testing.assert_allclose(unit(nominal.thrust(times)), unit(nominal.primer(times)), atol=1e-5)


def test_the_primer_obeys_lawdens_equation(nominal):
    times, step = np.arange(10, 1500, 40) * day, 0.25 * day
    before, primer, after = (nominal.primer(times + each) for each in (-step, 0, step))
    position = nominal.state(times)[:, :3]
    outwards, tide = unit(position), MU / norm(position)[:, None] ** 3
    expected = tide * (3 * np.vecdot(outwards, primer)[:, None] * outwards - primer)
    error = norm((before - 2 * primer + after) / step**2 - expected) / norm(expected)
    assert error.max() < 1e-3


def test_the_engine_is_on_exactly_while_the_primer_outweighs_the_propellant(nominal):
    def ratio(time):
        gain = norm(nominal.primer(time)) * 4526 * G0 / nominal.state(time)[6]
        return gain / mass_costate(nominal, time)

    switches = np.ravel(nominal.burns)[:-1]
    np.testing.assert_allclose([ratio(time) for time in switches], 1, atol=1e-6)
    times = np.arange(5, 680, 15) * day
    burning = norm(nominal.thrust(times)) > 0
    np.testing.assert_array_equal([ratio(time) > 1 for time in times], burning)
    np.testing.assert_array_equal(nominal.switching(times) > 0, burning)


def test_the_hamiltonian_is_constant_along_a_leg(nominal):
    def pieces(time):
        state = nominal.state(time)
        coasting = -primer_rate(nominal, time) @ state[3:6]
        pull = nominal.primer(time) @ gravity(state[:3])
        return coasting, pull, engine_term(nominal, time, mass_costate(nominal, time))

    terms = np.array([pieces(time) for time in np.arange(5, 680, 60) * day])
    assert np.ptp(terms.sum(1)) < 1e-5 * np.abs(terms).max()


def test_the_launch_excess_points_along_the_primer(nominal):
    np.testing.assert_allclose(unit(nominal.events[0].outgoing), unit(nominal.primer(0)), atol=1e-7)


def test_at_the_turn_limit_the_primer_lies_in_the_plane_of_the_excess_vectors(nominal):
    flyby = nominal.events[1]
    normal = unit(np.cross(flyby.incoming, flyby.outgoing))
    before, after = unit(nominal.primer([flyby.time - INSTANT, flyby.time]))
    assert flyby.altitude == pytest.approx(400 * km)
    assert [before @ normal, after @ normal] == pytest.approx([0, 0], abs=1e-7)
    assert before @ np.cross(normal, unit(flyby.incoming)) > 0.1


def test_inside_the_turn_limit_the_primer_follows_the_excess_and_keeps_its_length():
    engine = Thruster(thrust=0.4478, isp=4526)
    solution = Mission(
        Departure(EARTH, date="2018-05-18", mass=2000, vinf=445),
        LowThrust(engine),
        Flyby(EARTH, min_altitude=400 * km, date="2020-04-01"),
        LowThrust(engine, duration=500 * day),
        Arrival(MARS),
    ).solve("indirect")
    flyby = solution.events[1]
    before, after = solution.primer([flyby.time - INSTANT, flyby.time])
    assert flyby.altitude > 10_000 * km
    np.testing.assert_allclose(unit(before), unit(flyby.incoming), atol=1e-7)
    np.testing.assert_allclose(unit(after), unit(flyby.outgoing), atol=1e-7)
    assert norm(before) == pytest.approx(norm(after), rel=1e-7)


def test_the_primer_vanishes_at_an_arrival_slower_than_its_limit(nominal):
    assert norm(nominal.primer(nominal.duration)) < 1e-8 * norm(nominal.primer(0))


def test_at_the_limit_of_the_arrival_speed_the_primer_opposes_the_excess():
    solution = to_mars(arrival=(0, 1 * km))
    excess = solution.events[-1].incoming
    np.testing.assert_allclose(-unit(solution.primer(solution.duration)), excess / km, atol=1e-7)


def test_a_free_launch_speed_balances_the_primer_against_the_launchers_slope():
    launcher = Launcher(vinf=np.arange(5) * km, masses=[1000, 980, 920, 830, 720])
    solution = to_mars(mass=None, vinf=None, launcher=launcher)
    speed = solution.events[0].excess_speed
    slope = launcher.mass(speed + 0.5) - launcher.mass(speed - 0.5)
    assert norm(solution.primer(0)) == pytest.approx(-slope * mass_costate(solution, 0), rel=1e-6)


def test_a_free_launch_date_and_a_free_arrival_date_each_zero_the_relative_hamiltonian():
    dates, durations = ("2007-07-01", "2007-11-01"), (250 * day, 500 * day)
    solution = to_mars(durations, (0, 1 * km), date=dates, vinf=2 * km)
    first, last = solution.events
    for time, excess, side in (0, first.outgoing, 1), (last.time, last.incoming, -1):
        terms = relative_hamiltonian(solution, time, excess, mass_costate(solution, time), side)
        # They are what is left of terms of this size, which the solver holds to 1e-7.
        size = norm(solution.primer(time)) * norm(gravity(solution.state(time)[:3]))
        assert abs(terms.sum()) < 1e-7 * size < 0.01 * np.abs(terms).max()


def test_the_quickest_flight_never_coasts_and_its_hamiltonian_is_one():
    """Here the primer is the slope of the time, so the thrust points against it."""
    solution = to_mars((100 * day, 500 * day), objective="time")
    end, times = solution.duration, np.linspace(0, solution.duration, 50)
    np.testing.assert_allclose(solution.burns, [(0, end)], atol=1)
    np.testing.assert_allclose(
        unit(solution.thrust(times)), -unit(solution.primer(times)), atol=1e-4
    )
    _, falling, engine = relative_hamiltonian(solution, end, np.zeros(3), 0, -1)
    assert engine - falling == pytest.approx(1, abs=1e-6)


def test_a_planned_coast_is_kept_though_the_primer_asks_for_thrust(coasting):
    solution = coasting
    times = np.array([654.9, 655.1, 657.9, 658.1]) * day
    assert (norm(solution.thrust(times)) > 0).tolist() == [True, False, False, True]
    gain = norm(solution.primer(times)) * 4526 * G0 / solution.state(times)[:, 6]
    assert (gain > [mass_costate(solution, time) for time in times]).all()
    before, after = solution.primer([655 * day - 1, 655 * day + 1])
    assert norm(after - before) < 1e-5 * norm(before)


def test_the_switching_function_has_one_scale_on_both_sides_of_a_planned_coast(coasting):
    times = np.array([100, 500, 654.9, 658.1, 668]) * day
    gains = norm(coasting.primer(times)) / coasting.state(times)[:, 6]
    prices = np.array([mass_costate(coasting, time) for time in times]) / (4526 * G0)
    scales = coasting.switching(times) / (gains - prices)
    np.testing.assert_allclose(scales, scales[0], rtol=1e-4)
