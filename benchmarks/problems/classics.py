"""Ten classic problems of optimal control, restated on the public interface.

The numbers and the published values are those of the tests and examples of dymos and ASSET
(Apache-2.0) and of YAPSS (MIT), which take them from Bryson and Ho and from Betts. No guess is
better than a straight line.
"""

import math

import casadi as ca
import numpy as np
from orbits import STEP, gauss_rates, spiral

from thrustarc.ocp import Problem


def brachistochrone():
    problem = Problem()
    slide = problem.phase("slide", start=0, duration=(0.5, 10))
    slide.state("x", initial=0, final=10)
    slide.state("y", initial=10, final=5)
    speed = slide.state("v", initial=0, guess=(0, 10))
    angle = slide.control("angle", bounds=(math.radians(0.01), math.radians(179.9)))
    slide.rates(x=speed * ca.sin(angle), y=-speed * ca.cos(angle), v=9.80665 * ca.cos(angle))
    problem.minimize(slide.end)
    return problem


def bryson_denham():
    problem = Problem()
    turn = problem.phase("turn", start=0, duration=1)
    turn.state("x", initial=0, final=0, bounds=(None, 1 / 9))
    speed, push = turn.state("v", initial=1, final=-1), turn.control("u")
    turn.rates(x=speed, v=push)
    turn.integrate(push**2 / 2)
    return problem


def hypersensitive(duration):
    problem = Problem()
    phase = problem.phase("phase", start=0, duration=duration)
    x, u = phase.state("x", initial=1.5, final=1), phase.control("u")
    phase.rates(x=u - x)
    phase.integrate((x**2 + u**2) / 2)
    return problem


def moon_lander():
    problem = Problem()
    descent = problem.phase("descent", start=0)
    descent.state("h", initial=1, final=0)
    speed, mass = descent.state("v", initial=-0.783, final=0), descent.state("m", initial=1)
    thrust = 1.227 * descent.throttle("engine")
    descent.rates(h=speed, v=thrust / mass - 1, m=-thrust / 2.349)
    problem.maximize(descent.final("m"))
    return problem


def goddard():
    """In feet, seconds and slugs."""
    problem = Problem()
    climb = problem.phase("climb", start=0, duration=(20, 100))
    height = climb.state("h", initial=0, bounds=(0, 30000))
    speed = climb.state("v", initial=0, bounds=(0, 15000))
    mass = climb.state("m", initial=3, final=1, bounds=(1, 3))
    thrust = 193.044 * climb.throttle("engine")
    drag = 5.49153484923381e-05 * speed**2 * ca.exp(-height / 23800)
    climb.rates(h=speed, v=(thrust - drag) / mass - 32.174, m=-thrust / 1580.942527987656)
    problem.maximize(climb.final("h"))
    return problem


def shuttle(heating_limit=None):
    """The widest cross-range of a gliding entry, in feet, seconds and slugs."""
    problem, degree = Problem(), math.pi / 180
    entry = problem.phase("entry", start=0, duration=(0, 2500), guess=2000)
    height = entry.state("height", initial=260000, final=80000)
    latitude = entry.state("latitude", initial=0)
    speed = entry.state("speed", initial=25600, final=2500)
    slope = entry.state("slope", initial=-1 * degree, final=-5 * degree)
    heading = entry.state("heading", initial=90 * degree)
    attack = entry.control("attack", bounds=(-90, 90))
    bank = entry.control("bank", bounds=(-90, 1)) * degree

    radius, density = 20902900 + height, 0.002378 * ca.exp(-height / 23800)
    gravity, push = 1.40765e16 / radius**2, density * speed**2 / 2 * 2690 / 6304.347826086956
    lift = push * (-0.20704 + 0.029244 * attack)
    drag = push * (0.07854 - 0.0061592 * attack + 0.000621408 * attack**2)
    turning = speed / radius * ca.cos(slope)
    entry.rates(
        height=speed * ca.sin(slope),
        latitude=turning * ca.cos(heading),
        speed=-drag - gravity * ca.sin(slope),
        slope=(lift * ca.cos(bank) - gravity * ca.cos(slope)) / speed + turning,
        heading=lift * ca.sin(bank) / (speed * ca.cos(slope))
        + turning * ca.sin(heading) * ca.tan(latitude),
    )
    if heating_limit:
        shape = ca.polyval(ca.DM([-1.0117e-6, 2.1286289e-4, -1.9213774e-2, 1.0672181]), attack)
        heating = shape * 17700 * ca.sqrt(density) * (1e-4 * speed) ** 3.07
        entry.constrain("heating", heating, (None, heating_limit))
    problem.maximize(entry.final("latitude") / degree)
    return problem


def delta_iii():
    """An ascent to a geostationary transfer orbit in four burns, in SI."""
    mu, radius, spin = 3.986012e14, 6378145.0, np.array([0, 0, 7.29211585e-5])
    booster, first, second = np.array(
        [[628500, 17010 / 75.2], [1083100, 95550 / 261], [110094, 16820 / 700]]
    )
    burns = [
        (75.2, first + 6 * booster, 9 * 19290 + 104380),
        (75.2, first + 3 * booster, 3 * 19290 + 104380 - 75.2 * first[1]),
        (261 - 2 * 75.2, first, 104380 - 2 * 75.2 * first[1]),
        ((0, 700), second, 0),
    ]
    a, e, (inclination, node, argument) = 24361140, 0.7308, np.radians([28.5, 269.8, 130.5])
    towards_node = np.array([np.cos(node), np.sin(node), 0])
    normal = np.sin(inclination) * np.cross(towards_node, [0, 0, 1]) + [0, 0, np.cos(inclination)]
    perigee = np.cos(argument) * towards_node + np.sin(argument) * np.cross(normal, towards_node)
    momentum, ahead = np.sqrt(mu * a * (1 - e**2)), np.cross(normal, perigee)

    pad = radius * np.array([np.cos(np.radians(28.5)), 0, np.sin(np.radians(28.5))])
    # As in the usual statement, two burns are guessed at the pad and two at the target's perigee.
    guesses = [(pad, np.cross(spin, pad)), (perigee * a * (1 - e), ahead * momentum / a / (1 - e))]
    problem, before = Problem(time_scale=300), None
    for k, (duration, (thrust, flow), stages) in enumerate(burns):
        burn = problem.phase(f"burn {k + 1}", start=None if k else 0, duration=duration, guess=700)
        place, velocity = guesses[k // 2]
        r = burn.state("r", 3, initial=None if k else place, guess=place)
        v = burn.state("v", 3, initial=None if k else velocity, guess=velocity)
        mass = burn.state(f"mass {k + 1}", initial=stages + 19300 + 4164)
        air, distance = v - ca.cross(spin, r), ca.norm_2(r)
        density = 1.225 * ca.exp((radius - distance) / 7200)
        drag = density * 0.5 * 4 * np.pi / 2 * ca.sqrt(ca.sumsqr(air) + 1e-6) * air
        push = (thrust * burn.direction("heading", 3) - drag) / mass
        burn.rates(r=v, v=push - mu * r / distance**3, **{f"mass {k + 1}": -flow})
        burn.constrain("ground", distance, (radius, None))
        if before:
            problem.link(before, burn)
        before = burn
    r, v = burn.final("r"), burn.final("v")
    eccentricity = ca.cross(v, ca.cross(r, v)) / mu - r / ca.norm_2(r)
    problem.constrain("momentum", ca.cross(r, v), momentum * normal)
    problem.constrain("eccentricity", ca.DM([perigee, ahead]) @ eccentricity, [e, 0])
    problem.maximize(burn.final("mass 4"))
    return problem


def betts_low_thrust(turns):
    """From a low orbit to a Molniya orbit with J2 to J4, in feet, seconds and pounds."""
    mu, radius, zonals = 1.407645794e16, 20925662.73, (1.082639e-3, -2.565e-6, -1.608e-6)
    first = np.array([21837080.052835, 0, 0, -0.25396764647494, 0, np.pi])
    last = np.array([40007346.015232, 0, 0.7355032, -0.6176126, 0, np.pi + turns * math.tau])
    problem, (duration, line) = Problem(), spiral(mu, first, last)
    throttle = 1 + problem.parameter("throttle", bounds=(-50, 0)) / 100
    flight = problem.phase("flight", start=0, guess=duration)
    p = flight.state("p", initial=first[0], final=last[0], guess=lambda x: line(x)[0])
    shape = flight.state("shape", 4, initial=first[1:5], guess=lambda x: line(x)[1:5])
    longitude = flight.state("longitude", initial=np.pi, guess=lambda x: line(x)[5], scale=1)
    f, g, h, k = ca.vertsplit(shape)
    weight = flight.state("weight", initial=1, guess=(1, 0.5))

    sin, cos, tilt = ca.sin(longitude), ca.cos(longitude), 1 + h**2 + k**2
    w = 1 + f * cos + g * sin
    flight.pace((p / w) ** 2 / ca.sqrt(mu * p), STEP)
    # The Earth's axis in the radial, transverse and normal directions.
    pole = ca.vertcat(2 * (h * sin - k * cos), 2 * (h * cos + k * sin), 2 - tilt) / tilt
    distance, s = ca.SX.sym("r"), ca.SX.sym("s")
    legendre = (3 * s**2 - 1) / 2, (5 * s**3 - 3 * s) / 2, (35 * s**4 - 30 * s**2 + 3) / 8
    potential = sum(
        -mu / distance * zonal * (radius / distance) ** n * each
        for n, zonal, each in zip((2, 3, 4), zonals, legendre, strict=True)
    )
    outwards, northwards = ca.vertsplit(ca.gradient(potential, ca.vertcat(distance, s)))
    pull = ca.vertcat(outwards, northwards / distance * pole[1:])
    pull = ca.substitute(pull, ca.vertcat(distance, s), ca.vertcat(p / w, pole[0]))
    thrust = 4.446618e-3 * throttle
    push = pull + 32.174 * thrust / weight * flight.direction("heading", 3)
    rates = gauss_rates(mu, p, f, g, h, k, longitude, push)
    flight.rates(p=rates[0], shape=rates[1:5], longitude=rates[5], weight=-thrust / 450)

    f, g, h, k = ca.vertsplit(flight.final("shape"))
    problem.constrain("eccentricity", f**2 + g**2, 0.73550320568829**2)
    problem.constrain("inclination", h**2 + k**2, 0.61761258786099**2)
    problem.constrain("perigee", f * h + g * k, 0)
    problem.constrain("south", g * h - k * f, (None, 0))
    problem.maximize(flight.final("weight"))
    return problem


CLASSICS = {
    "brachistochrone": (lambda: [brachistochrone()], 1.8016),
    "bryson_denham": (lambda: [bryson_denham()], 4.0),
    "hypersensitive_10": (lambda: [hypersensitive(10)], 1.673093978412193),
    "hypersensitive_10000": (lambda: [hypersensitive(10000)], 1.6730970388562794),
    "moon_lander": (lambda: [moon_lander()], 0.3953),
    "goddard": (lambda: [goddard()], 18550.8718638),
    "shuttle": (lambda: [shuttle()], 34.14141332829338),
    "shuttle_heating": (lambda: [shuttle(70)], 30.631474663053147),
    "delta_iii": (lambda: [delta_iii()], 7529.712287),
    "betts_low_thrust": (lambda: map(betts_low_thrust, range(5, 12)), 0.2201791),
}
"""Each problem's guesses, and its published value, which is only compared with."""
