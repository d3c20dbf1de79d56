"""ESA's TOPS problems on the public interface, with one rule of guessing for each family.

Each function yields the same problem many times, with the guesses of its rule, likeliest first.
"""

import itertools
import math

import casadi as ca
import numpy as np
from orbits import STEP, elements_of, gauss_rates, spiral
from scipy.integrate import solve_ivp
from scipy.interpolate import make_interp_spline
from scipy.stats import qmc
from tops_data import EQUINOCTIAL, SAILS, THREE_BODY, TWO_BODY

from thrustarc.ocp import Problem


def orbit_transfer(transfer, start, end):
    natural, guess = spiral(transfer.mu, start, end)
    problem, sail = Problem(), transfer.exhaust is None
    duration = None if sail else transfer.duration
    flight = problem.phase("flight", start=0, duration=duration, guess=natural)
    scale = [max(start[0], end[0]), 1, 1, 1, 1, 1]
    elements = flight.state("elements", 6, initial=start, final=end, guess=guess, scale=scale)
    p, f, g, _, _, longitude = ca.vertsplit(elements)
    distance = p / (1 + f * ca.cos(longitude) + g * ca.sin(longitude))
    flight.pace(distance**2 / (transfer.mu * p) ** 0.5, STEP)
    if sail:
        # An ideal sail's pushes, cos^2 along its normal, are the surface of a convex set.
        push = flight.control("push", 3, guess=[0.5, 0, 0], scale=1)
        flight.constrain("sail", push[0] - (ca.sumsqr(push) + 1e-12) ** 0.75, (0, None))
        push *= transfer.thrust / distance**2
        problem.minimize(flight.end)
    else:
        push = engine(problem, flight, transfer)
    flight.rates(elements=gauss_rates(transfer.mu, *ca.vertsplit(elements), push))
    return problem


def engine(problem, flight, transfer):
    """Declare the mass and the thrust, and give the acceleration."""
    mass = flight.state("mass", initial=transfer.mass, bounds=(transfer.mass / 10, None))
    thrust = transfer.thrust * flight.throttle("engine")
    flight.rates(mass=-thrust / transfer.exhaust)
    problem.maximize(flight.final("mass"))
    return thrust / mass * flight.direction("heading", 3)


def equinoctial(transfer):
    """The final longitude fixes the turns, so there is one guess."""
    yield orbit_transfer(transfer, *np.array([transfer.start, transfer.end], float))


def two_body(transfer):
    """A spiral for each number of turns whose time is within a factor of 3 of the duration."""
    start, end = (elements_of(each, transfer.mu) for each in (transfer.start, transfer.end))
    end[5] = start[5] + ((end[5] - start[5]) % math.tau or math.tau)
    ends = [end + np.eye(6)[5] * turns * math.tau for turns in range(40)]
    times = np.array([spiral(transfer.mu, start, each)[0] for each in ends])
    misfits = np.abs(np.log(times / np.clip(times, *transfer.duration)))
    for turns in np.argsort(misfits, kind="stable"):
        if misfits[turns] < math.log(3):
            yield orbit_transfer(transfer, start, ends[turns])


def three_body_rates(mu, state):
    """The rates of a coasting state in the rotating frame, and the time that a radian takes."""
    r, v = state[:3], state[3:]
    acceleration, tides = ca.vertcat(r[0] + 2 * v[1], r[1] - 2 * v[0], 0), 1
    for mass, place in (1 - mu, -mu), (mu, 1 - mu):
        offset = r - ca.vertcat(place, 0, 0)
        tide = mass / ca.norm_2(offset) ** 3
        acceleration, tides = acceleration - tide * offset, tides + tide
    return ca.vertcat(v, acceleration), tides**-0.5


def fades(transfer):
    """Durations and rows of states: the first orbit flown forwards, fading into the last one.

    The duration, and the time and length of the fade, follow a Halton sequence. Every other
    guess is the best of 30, by how close the orbits are during the fade.
    """
    symbol = ca.SX.sym("x", 6)
    rates = ca.Function("rates", [symbol], [three_body_rates(transfer.mu, symbol)[0]])
    times, fractions = np.linspace(0, transfer.duration[1], 4001), np.linspace(0, 1, 2049)

    def coast(state, sign):
        def slope(_, x):
            return sign * rates(x).full().ravel()

        rows = solve_ivp(slope, times[[0, -1]], state, "DOP853", times, rtol=1e-12, atol=1e-12).y
        return make_interp_spline(times, rows.T, k=1)

    def faded(length, centre, width):
        duration = np.interp(length, [0, 1], transfer.duration)
        fade = np.clip((fractions - centre) / (0.1 + 0.9 * width) + 0.5, 0, 1)
        fade = (fade - fade[0]) / (fade[-1] - fade[0])
        first, last = leaving(fractions * duration), arriving((1 - fractions) * duration)
        gap = np.gradient(fade) @ np.linalg.norm(last - first, axis=1)
        return gap, duration, first + fade[:, None] * (last - first)

    leaving, arriving = coast(transfer.start, 1), coast(transfer.end, -1)
    sequence = qmc.Halton(3, seed=0)
    for count in itertools.cycle([30, 1]):
        yield min((faded(*each) for each in sequence.random(count)), key=lambda each: each[0])[1:]


def three_body(transfer):
    for duration, rows in fades(transfer):
        problem = Problem()
        flight = problem.phase("flight", start=0, duration=transfer.duration, guess=duration)
        state = flight.state(
            "state",
            6,
            initial=list(transfer.start),
            final=list(transfer.end),
            guess=lambda x, rows=rows: rows[round(x * (len(rows) - 1))],
            scale=1,
        )
        coasting, pace = three_body_rates(transfer.mu, state)
        flight.pace(pace, STEP)
        flight.rates(state=coasting + ca.vertcat(0, 0, 0, engine(problem, flight, transfer)))
        yield problem


TOPS = {
    f"{family}/P{number}": (rule, transfer)
    for family, rule, transfers in [
        ("twobody", two_body, TWO_BODY),
        ("mee", equinoctial, EQUINOCTIAL),
        ("ss", two_body, SAILS),
        ("cr3bp", three_body, THREE_BODY),
    ]
    for number, transfer in enumerate(transfers)
}
