"""Sample return from Vesta, Fortuna and Phobos.

From Akhmetshin, Efimov and Eneev, Keldysh Institute preprint 40, 2008. Where the paper gives only
a month, the day is assumed: see docs/validation/sample-return.md.
"""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from thrustarc import (
    Arrival,
    Body,
    Budget,
    Coast,
    Departure,
    Engine,
    Epoch,
    IdealEngine,
    InputError,
    Jettison,
    Launcher,
    LowThrust,
    Mission,
    MultiMode,
    SolarPower,
    Stage,
    Stay,
    Thruster,
)
from thrustarc._shared.quantities import si_vector
from thrustarc.bodies import EARTH, FORTUNA, MARS, VESTA
from thrustarc.dynamics import STANDARD_GRAVITY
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
    "vesta",
    "vesta_return",
    "vesta_round_trip",
]

_T = TypeVar("_T")
_Speed = float | tuple[float, float]

ASTEROID_BUDGET = Budget(tank_fraction=0.2, plant=3 * tonne, bus=1 * tonne)
MARS_BUDGET = Budget(tank_fraction=0.2, specific_mass=80 / kW)
"""40 kg for each electric kW, of which half reaches the jet."""
MARS_LAUNCHER = Launcher(c3=[0, (5 * km) ** 2], masses=[2402.6, 2402.6 - 31.61 * 5**2])
"""A line in C3 through the paper's four launch masses, which lie between 1 and 2.3 km/s."""


class _Outbound(NamedTuple):
    launch: str
    arrival: str
    vinf: float
    mass: float


_TO_VESTA = {
    "I": _Outbound("1998-07-19 TDB", "2000-08-09 TDB", 2 * km, 6100),
    "II": _Outbound("1998-09-03 TDB", "2000-08-09 TDB", 3 * km, 5800),
    "III": _Outbound("1997-12-23 TDB", "2000-12-03 TDB", 2 * km, 6100),
    "IV": _Outbound("1998-02-07 TDB", "2001-05-23 TDB", 3 * km, 5800),
}
_FROM_VESTA = {
    "V": ("2000-07-10 TDB", "2002-05-17 TDB"),
    "VI": ("2001-09-18 TDB", "2003-07-26 TDB"),
}
# The paper's table is headed 2 km/s and uses that speed's mass, but its costs are those of 3 km/s.
_TO_FORTUNA = {
    "I": _Outbound("1999-12-12 TDB", "2001-11-15 TDB", 3 * km, 6100),
    "II": _Outbound("1999-11-20 TDB", "2002-04-15 TDB", 3 * km, 6100),
    "III": _Outbound("2001-05-21 TDB", "2003-04-15 TDB", 3 * km, 6100),
    "IV": _Outbound("2002-09-19 TDB", "2004-12-15 TDB", 3 * km, 6100),
}
_FROM_FORTUNA = {
    "V": (("2002-04-01 TDB", "2002-04-30 TDB"), ("2003-07-01 TDB", "2003-07-31 TDB")),
    "VI": (("2003-05-01 TDB", "2003-05-31 TDB"), ("2004-10-01 TDB", "2004-10-31 TDB")),
}
_TO_PHOBOS = {"A": (2.3 * km, 2238.0), "B": (1.6 * km, 2326.0)}

_REACTOR = IdealEngine(power=14 * kW)
_ARRAYS = IdealEngine(power=SolarPower(3.84 * kW))
_RETURN_STAGE = Stage(exhaust_speed=3 * km, losses=0.3 * km)


def engine(power: float | SolarPower, *exhaust_speeds: float) -> Engine:
    """A thruster with a mode for each exhaust speed (m/s), or the ideal engine if none is given."""
    speeds = si_vector(exhaust_speeds, "m/s", "exhaust_speeds")
    modes = [Thruster(power=power, isp=speed / STANDARD_GRAVITY) for speed in speeds]
    if not modes:
        return IdealEngine(power=power)
    return MultiMode(*modes) if len(modes) > 1 else modes[0]


def vesta(row: str = "IV", engine: Engine = _REACTOR) -> Mission:
    """Earth to Vesta on a reactor: rows I to IV of the paper's Table 1."""
    return _outbound(VESTA, _row(_TO_VESTA, row), engine, f"Vesta {row}")


def vesta_return(row: str = "VI", engine: Engine = _REACTOR, vinf: _Speed | None = None) -> Mission:
    """Vesta to a direct entry at Earth: row V or VI. An ideal path does not depend on the mass."""
    start, end = _row(_FROM_VESTA, row)
    return Mission(
        Departure(VESTA, date=start, mass=5 * tonne),
        LowThrust(engine),
        Arrival(EARTH, vinf=vinf, date=end),
        name=f"Vesta {row}",
    )


def vesta_round_trip(out: str = "IV", back: str = "VI", engine: Engine = _REACTOR) -> Mission:
    """To Vesta and back on one engine, with nothing left there.

    The paper's return V leaves 30 days before rows I and II arrive. Here it waits for them.
    """
    there, (start, end) = vesta(out, engine), _row(_FROM_VESTA, back)
    return there.replace(
        *there.phases,
        Stay(),
        Departure(VESTA, date=max(Epoch.of(start), Epoch.of(_TO_VESTA[out].arrival))),
        LowThrust(engine),
        Arrival(EARTH, vinf=None, date=end),
        name=f"Vesta {out}+{back}",
    )


def fortuna(row: str = "II", engine: Engine = _REACTOR) -> Mission:
    """Earth to Fortuna on a reactor: rows I to IV of the paper's Table 2."""
    return _outbound(FORTUNA, _row(_TO_FORTUNA, row), engine, f"Fortuna {row}")


def fortuna_round_trip(out: str = "II", back: str = "VI", engine: Engine = _REACTOR) -> Mission:
    """To Fortuna, where all but the payload stays, and back by one chemical burn.

    The days of the return are free within the published months.
    """
    there, (start, end) = fortuna(out, engine), _row(_FROM_FORTUNA, back)
    return there.replace(
        *there.phases,
        Jettison(),
        Stay(leave=ASTEROID_BUDGET.bus),
        Departure(FORTUNA, date=start, vinf=None, stage=_RETURN_STAGE),
        Coast(),
        Arrival(EARTH, vinf=None, date=end),
        name=f"Fortuna {out}+{back}",
        budget=Budget(tank_fraction=ASTEROID_BUDGET.tank_fraction, plant=ASTEROID_BUDGET.plant),
    )


def phobos(case: str = "A", engine: Engine = _ARRAYS, vinf: _Speed = 0.0) -> Mission:
    """400 days to Mars on solar power, leaving at 2.3 km/s (case A) or 1.6 km/s (case B)."""
    speed, mass = _row(_TO_PHOBOS, case)
    return Mission(
        Departure(EARTH, date="2005-07-13 TDB", mass=mass, vinf=speed),
        LowThrust(engine, duration=400 * day),
        Arrival(MARS, vinf=vinf),
        name=f"Phobos {case}",
        budget=MARS_BUDGET,
    )


def mars(
    launch: Epoch | str | tuple[Epoch | str, Epoch | str] = "2005-07-13 TDB",
    duration: float = 550 * day,
    vinf: _Speed | None = None,
    origin: Body = EARTH,
) -> Mission:
    """A cell of the paper's Mars maps. With no `vinf` the launcher gives the best one."""
    return Mission(
        Departure(origin, date=launch, launcher=MARS_LAUNCHER, vinf=vinf),
        LowThrust(IdealEngine(power=SolarPower(3.75 * kW)), duration=duration),
        Arrival(MARS),
        name="Earth-Mars on solar power",
        budget=MARS_BUDGET,
    )


def _outbound(body: Body, flight: _Outbound, engine: Engine, name: str) -> Mission:
    return Mission(
        Departure(EARTH, date=flight.launch, mass=flight.mass, vinf=flight.vinf),
        LowThrust(engine),
        Arrival(body, date=flight.arrival),
        name=name,
        budget=ASTEROID_BUDGET,
    )


def _row(table: Mapping[str, _T], name: str) -> _T:
    if name not in table:
        raise InputError(f"the paper has no such flight as {name!r}. Use {', '.join(table)}.")
    return table[name]
