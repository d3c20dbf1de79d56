"""Spirals of escape and capture, against thrust along the velocity in an integrator of its own."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from thrustarc import (
    Arrival,
    Departure,
    Infeasible,
    InputError,
    LowThrust,
    Mission,
    ParkingOrbit,
    Thruster,
    compare,
    load,
    outage,
    save,
)
from thrustarc.bodies import EARTH, MARS
from thrustarc.output import plot_trajectory, write_csv, write_oem
from thrustarc.units import day, km

THRUST, SPEED = 1.0, 3000 * 9.80665
ENGINE = Thruster(thrust=THRUST, isp=3000)
HIGH = ParkingOrbit(15_000 * km)


def mission(**options):
    window = "2030-09-01", "2031-03-01"
    return Mission(
        Departure(EARTH, date=window, mass=1500, orbit=HIGH, engine=ENGINE),
        LowThrust(ENGINE),
        Arrival(MARS, orbit=HIGH, engine=ENGINE),
        **options,
    )


@pytest.fixture(scope="module")
def flight():
    return mission(duration=380 * day).solve()


def energy(state, mu):
    return state[3:6] @ state[3:6] / 2 - mu / np.linalg.norm(state[:3])


def along_the_velocity(body, mass, sign):
    """The time (s) from the parking orbit to zero energy. A `sign` of -1 flies backwards."""

    def rates(time, x):
        push = THRUST / (mass - sign * THRUST / SPEED * time) * x[3:] / np.linalg.norm(x[3:])
        return [*x[3:], *(push - body.mu * x[:3] / np.linalg.norm(x[:3]) ** 3)]

    def free(_, x):
        return energy(x, body.mu)

    free.terminal, radius = True, body.radius + HIGH.altitude
    start = np.array([radius, 0, 0, 0, np.sqrt(body.mu / radius), 0])
    return solve_ivp(rates, (0, 400 * day), start, "DOP853", events=free, rtol=1e-8).t[-1]


def test_spirals_take_a_little_less_than_thrust_along_the_velocity(flight):
    escape, capture = flight.spirals
    assert 0.99 < escape.duration / along_the_velocity(EARTH, escape.initial_mass, 1) <= 1
    assert 0.99 < capture.duration / along_the_velocity(MARS, capture.final_mass, -1) <= 1


def test_a_spiral_joins_its_parking_orbit_to_zero_energy(flight):
    escape, capture = flight.spirals
    for spiral, parked, free in (escape, 0, escape.duration), (capture, capture.duration, 0):
        body = spiral.centre
        circle = -body.mu / (body.radius + HIGH.altitude) / 2
        assert energy(spiral.state(parked), body.mu) == pytest.approx(circle, rel=1e-6)
        assert abs(energy(spiral.state(free), body.mu)) < 1e-4 * abs(circle)


def test_the_mission_pays_the_time_and_the_propellant_of_its_spirals(flight):
    cruise = sum(end - start for start, end in flight.burns)
    spiralling = sum(each.duration for each in flight.spirals)
    assert flight.propellant == pytest.approx((cruise + spiralling) * THRUST / SPEED, rel=1e-4)
    for event, spiral in zip(flight.events, flight.spirals, strict=True):
        assert event.duration == pytest.approx(spiral.duration, rel=2e-4)
    assert flight.events[-1].time + flight.events[-1].duration == pytest.approx(380 * day)
    assert f"{flight.initial_mass:.3f}" in str(flight)


def test_the_indirect_method_confirms_a_mission_with_spirals(flight):
    assert compare(flight).agrees


def test_a_saved_mission_keeps_its_spirals(flight, tmp_path):
    save(flight, tmp_path / "flight.json")
    again = load(tmp_path / "flight.json")
    assert again.final_mass == flight.final_mass
    assert again.spirals[1].state(day) == pytest.approx(flight.spirals[1].state(day))


def test_spirals_are_drawn_and_exported_about_their_own_planets(flight, tmp_path):
    write_oem(flight, tmp_path / "flight.oem")
    lines = (tmp_path / "flight.oem").read_text().splitlines()
    centres = [line.split()[2] for line in lines if line.startswith("CENTER_NAME")]
    assert list(dict.fromkeys(centres)) == ["EARTH", "SUN", "MARS"]
    write_csv(flight.spirals[0], tmp_path / "escape.csv")
    assert "Earth" in (tmp_path / "escape.csv").read_text().splitlines()[1]
    assert len(plot_trajectory(flight).axes) >= 3


def test_an_outage_within_a_spiral_is_refused(flight):
    with pytest.raises(InputError, match="spiral"):
        outage.recover(flight, 10 * day, day)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:The margin may be less")
def test_hardening_to_a_final_mass_counts_the_capture_within_the_tank():
    engine = Thruster(thrust=0.6, isp=3000)
    capture = Mission(
        Departure(EARTH, date="2028-11-01", mass=1000, vinf=(0, 1 * km)),
        LowThrust(engine, 330 * day),
        Arrival(MARS, orbit=HIGH, engine=engine),
    )
    hardened = outage.harden(capture, propellant=199, final_mass=800)
    recovered = outage.recover(hardened, hardened.burns[-1][0], day, propellant=199)
    assert min(hardened.final_mass, recovered.final_mass) > 800


def test_a_mission_too_short_for_its_spirals_says_so():
    with pytest.raises(Infeasible, match="the spirals take about"):
        mission(duration=30 * day).solve()
