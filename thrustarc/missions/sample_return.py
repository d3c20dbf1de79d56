"""Sample return from Vesta, Fortuna and Phobos.

From Akhmetshin, Efimov and Eneev, Keldysh Institute preprint 40, 2008. Where the paper gives only
a month, the day is assumed: see docs/validation/sample-return.md.
"""

from dataclasses import replace

from thrustarc import (
    Arrival,
    Body,
    Budget,
    Coast,
    Departure,
    Engine,
    Epoch,
    IdealEngine,
    Jettison,
    Launcher,
    LowThrust,
    Mission,
    MultiMode,
    ParkingOrbit,
    SolarPower,
    Stage,
    Stay,
    Thruster,
)
from thrustarc._shared.quantities import si_vector
from thrustarc._shared.spans import amount
from thrustarc.bodies import EARTH, FORTUNA, MARS, VESTA
from thrustarc.dynamics import STANDARD_GRAVITY
from thrustarc.missions._sample_return_rows import (
    FROM_FORTUNA,
    FROM_VESTA,
    TO_FORTUNA,
    TO_PHOBOS,
    TO_VESTA,
    Outbound,
    look_up,
)
from thrustarc.units import day, km, kW, tonne

__all__ = [
    "ASTEROID_BUDGET",
    "MARS_BUDGET",
    "MARS_LAUNCHER",
    "engine",
    "fortuna",
    "fortuna_round_trip",
    "mars",
    "phobos",
    "phobos_round_trip",
    "vesta",
    "vesta_return",
    "vesta_round_trip",
]

_Speed = float | tuple[float, float]

ASTEROID_BUDGET = Budget(tank_fraction=0.2, plant=3 * tonne, bus=1 * tonne)
"""Tanks of 20% of the propellant, 3 t for the reactor and its engines, and a bus of 1 t."""
MARS_BUDGET = Budget(tank_fraction=0.2, specific_mass=80 / kW)
"""Tanks of 20% of the propellant, and 40 kg for each electric kW, of which half reaches the jet."""
MARS_LAUNCHER = Launcher(c3=[0, (5 * km) ** 2], masses=[2402.6, 2402.6 - 31.61 * 5**2])
"""A line in C3 through the paper's four launch masses, which lie between 1 and 2.3 km/s."""

_REACTOR = IdealEngine(power=14 * kW)
_ARRAYS = IdealEngine(power=SolarPower(3.84 * kW))
# The paper gives no exhaust speed for its chemical stages. This one fits its masses from Fortuna.
_CHEMICAL = Stage(exhaust_speed=3 * km)
_FORTUNA_STAGE = replace(_CHEMICAL, losses=0.3 * km)
_PHOBOS_ORBIT = ParkingOrbit(5986 * km)
_MARS_SYNODIC_PERIOD = 780 * day
"""A stay of up to this long is sure to meet a window for the return."""
_FROM_MARS = (100 * day, 500 * day)
"""These durations hold the returns of both less and more than half a revolution."""


def engine(power: float | SolarPower, *exhaust_speeds: float) -> Engine:
    """One of the paper's engines: ideal, or with one or more constant exhaust speeds.

    Args:
        power: The jet power (W), constant as from a reactor, or a `SolarPower`.
        *exhaust_speeds: The exhaust speed (m/s) of each mode.

    Returns:
        An `IdealEngine` for no exhaust speed, a `Thruster` for one, and a `MultiMode` for more.

    Raises:
        InputError: The power or an exhaust speed is not one that an engine can have.
    """
    speeds = si_vector(exhaust_speeds, "m/s", "exhaust_speeds")
    modes = [Thruster(power=power, isp=speed / STANDARD_GRAVITY) for speed in speeds]
    if not modes:
        return IdealEngine(power=power)
    return MultiMode(*modes) if len(modes) > 1 else modes[0]


def vesta(row: str = "IV", engine: Engine = _REACTOR) -> Mission:
    """From the Earth to a rendezvous with Vesta, on a reactor.

    Args:
        row: The row of the paper's Table 1, from "I" to "IV". It sets the dates, the launch mass
            and the excess speed.
        engine: The low-thrust engine. The default is the ideal one on 14 kW of jet power.

    Returns:
        The mission, with `ASTEROID_BUDGET` as its budget.

    Raises:
        InputError: The paper has no such row.
    """
    return _outbound(VESTA, look_up(TO_VESTA, row), engine, f"Vesta {row}")


def vesta_return(row: str = "VI", engine: Engine = _REACTOR, vinf: _Speed | None = None) -> Mission:
    """From Vesta to a direct entry at the Earth.

    The spacecraft leaves with 5 t. The path of an ideal engine does not depend on that mass.

    Args:
        row: The row of the paper's Table 1, "V" or "VI". It sets the dates.
        engine: The low-thrust engine. The default is the ideal one on 14 kW of jet power.
        vinf: The excess speed at the Earth (m/s), or its range. `None` allows any.

    Returns:
        The mission.

    Raises:
        InputError: The paper has no such row.
    """
    start, end = look_up(FROM_VESTA, row)
    return Mission(
        Departure(VESTA, date=start, mass=5 * tonne),
        LowThrust(engine),
        Arrival(EARTH, vinf=vinf, date=end),
        name=f"Vesta {row}",
    )


def vesta_round_trip(out: str = "IV", back: str = "VI", engine: Engine = _REACTOR) -> Mission:
    """To Vesta and back on one engine, with nothing left there.

    The paper's return V leaves 30 days before rows I and II arrive. Here it waits for them.

    Args:
        out: The row of the flight out in the paper's Table 1, from "I" to "IV".
        back: The row of the return, "V" or "VI".
        engine: The low-thrust engine. The default is the ideal one on 14 kW of jet power.

    Returns:
        The mission, with `ASTEROID_BUDGET` as its budget.

    Raises:
        InputError: The paper has no such row.
    """
    there, (start, end) = vesta(out, engine), look_up(FROM_VESTA, back)
    return there.replace(
        *there.phases,
        Stay(),
        Departure(VESTA, date=max(Epoch.of(start), Epoch.of(TO_VESTA[out].arrival))),
        LowThrust(engine),
        Arrival(EARTH, vinf=None, date=end),
        name=f"Vesta {out}+{back}",
    )


def fortuna(row: str = "II", engine: Engine = _REACTOR) -> Mission:
    """From the Earth to a rendezvous with Fortuna, on a reactor.

    As in the paper's own figures, 6.1 t leave at 3 km/s, though its table is headed 2 km/s.

    Args:
        row: The row of the paper's Table 2, from "I" to "IV". It sets the dates.
        engine: The low-thrust engine. The default is the ideal one on 14 kW of jet power.

    Returns:
        The mission, with `ASTEROID_BUDGET` as its budget.

    Raises:
        InputError: The paper has no such row.
    """
    return _outbound(FORTUNA, look_up(TO_FORTUNA, row), engine, f"Fortuna {row}")


def fortuna_round_trip(out: str = "II", back: str = "VI", engine: Engine = _REACTOR) -> Mission:
    """To Fortuna, where all but the payload stays, and back by one chemical burn.

    The days of the return are free within the published months. The burn has an exhaust speed of
    3 km/s, and 300 m/s are added to it for the lift-off.

    Args:
        out: The row of the flight out in the paper's Table 2, from "I" to "IV".
        back: The row of the return, "V" or "VI".
        engine: The low-thrust engine. The default is the ideal one on 14 kW of jet power.

    Returns:
        The mission, whose final mass is what reaches the Earth.

    Raises:
        InputError: The paper has no such row, or the return leaves before the flight out arrives.
    """
    there, (start, end) = fortuna(out, engine), look_up(FROM_FORTUNA, back)
    return there.replace(
        *there.phases,
        Jettison(),
        Stay(leave=ASTEROID_BUDGET.bus),
        Departure(FORTUNA, date=start, vinf=None, stage=_FORTUNA_STAGE),
        Coast(),
        Arrival(EARTH, vinf=None, date=end),
        name=f"Fortuna {out}+{back}",
        budget=Budget(tank_fraction=ASTEROID_BUDGET.tank_fraction, plant=ASTEROID_BUDGET.plant),
    )


def phobos(case: str = "A", engine: Engine = _ARRAYS, vinf: _Speed = 0.0) -> Mission:
    """From the Earth to Mars in 400 days, on solar power.

    The paper gives no date. The launch on 2005-07-13 is the one that sweeps its angle of 4.33 rad.

    Args:
        case: "A" launches 2238 kg at 2.3 km/s, and "B" launches 2326 kg at 1.6 km/s.
        engine: The low-thrust engine. The default is the ideal one on solar power, with 3.84 kW
            in the jet at 1 au.
        vinf: The excess speed at Mars (m/s), or its range. The default is a rendezvous.

    Returns:
        The mission, with `MARS_BUDGET` as its budget.

    Raises:
        InputError: The paper has no such case.
    """
    speed, mass = look_up(TO_PHOBOS, case)
    return Mission(
        Departure(EARTH, date="2005-07-13 TDB", mass=mass, vinf=speed),
        LowThrust(engine, duration=400 * day),
        Arrival(MARS, vinf=vinf),
        name=f"Phobos {case}",
        budget=MARS_BUDGET,
    )


def phobos_round_trip(case: str = "A", engine: Engine = _ARRAYS, lander: float = 750.0) -> Mission:
    """To Phobos on solar power and a chemical burn, and back by another burn.

    The flight out is that of `phobos`. At Mars the electric stage is dropped, and a burn enters
    Phobos' circular orbit, 5986 km above Mars. The lander stays there. The rest is the return
    module, which leaves on the best day and enters the Earth's atmosphere at any speed. Both burns
    have an exhaust speed of 3 km/s. Phobos' own gravity and the plane of its orbit are left out.

    Args:
        case: "A" launches 2238 kg at 2.3 km/s, and "B" launches 2326 kg at 1.6 km/s.
        engine: The low-thrust engine. The default is the ideal one on solar power, with 3.84 kW
            in the jet at 1 au.
        lander: The mass (kg) that stays on Phobos, with the empty stage that took it there. The
            paper gives none. The default leaves the default flight a module of the paper's size,
            which is 350 to 370 kg.

    Returns:
        The mission, whose final mass is what reaches the Earth.

    Raises:
        InputError: The paper has no such case, or the lander's mass is negative.
    """
    there = phobos(case, engine)
    launch, cruise, _ = there.phases
    return there.replace(
        launch,
        cruise,
        Jettison(),
        Arrival(MARS, stage=_CHEMICAL, orbit=_PHOBOS_ORBIT),
        Stay((0, _MARS_SYNODIC_PERIOD), leave=amount(lander, "kg", "lander")),
        Departure(MARS, vinf=None, stage=_CHEMICAL, orbit=_PHOBOS_ORBIT),
        Coast(_FROM_MARS),
        Arrival(EARTH, vinf=None),
        name=f"Phobos {case} and back",
    )


def mars(
    launch: Epoch | str | tuple[Epoch | str, Epoch | str] = "2005-07-13 TDB",
    duration: float = 550 * day,
    vinf: _Speed | None = None,
    origin: Body = EARTH,
) -> Mission:
    """A cell of the paper's maps: a rendezvous with Mars, by an ideal engine on solar power.

    The jet has 3.75 kW at 1 au, and `MARS_LAUNCHER` gives the launch mass.

    Args:
        launch: The date of launch, or its window.
        duration: The flight time (s).
        vinf: The excess speed at launch (m/s), or its range. `None` takes the best one.
        origin: The body that the flight leaves, such as the Earth-Moon barycentre.

    Returns:
        The mission, with `MARS_BUDGET` as its budget.

    Raises:
        InputError: A date, the duration or the speed makes no sense.
    """
    return Mission(
        Departure(origin, date=launch, launcher=MARS_LAUNCHER, vinf=vinf),
        LowThrust(IdealEngine(power=SolarPower(3.75 * kW)), duration=duration),
        Arrival(MARS),
        name="Earth-Mars on solar power",
        budget=MARS_BUDGET,
    )


def _outbound(body: Body, flight: Outbound, engine: Engine, name: str) -> Mission:
    return Mission(
        Departure(EARTH, date=flight.launch, mass=flight.mass, vinf=flight.vinf),
        LowThrust(engine),
        Arrival(body, date=flight.arrival),
        name=name,
        budget=ASTEROID_BUDGET,
    )
