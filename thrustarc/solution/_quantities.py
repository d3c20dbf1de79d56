"""What an analyst calls each number of a mission, and the unit in which they would say it."""

from typing import NamedTuple

import casadi as ca
import numpy as np

from thrustarc._shared.symbolic import Array, Vector, batch
from thrustarc._shared.tracing import traced
from thrustarc.dynamics import Epoch
from thrustarc.ephemeris import ANGLES, SIZES, Orbit
from thrustarc.formulation import FLIGHT_TIME, LAUNCH_DATE, Key
from thrustarc.phases import (
    ALTITUDE,
    DECLINATION,
    Constraint,
    LeastAltitude,
    Requirement,
    Specification,
    Totals,
)
from thrustarc.spacecraft import Propulsion, settings_of
from thrustarc.units import au, day, deg, km, kW

_FAR = 0.05 * au
"""A longer distance is said in au. That is beyond the Earth's and Mars's spheres of influence."""
_EXACTLY = 1e-9
"""Slopes that differ by a smaller part differ only by rounding."""
_PROBES = np.array([[0.36, 0.48, 0.8, -0.8, 0.6, 0.0], [-1.2, 0.9, -0.1, -0.4, -0.6, 0.1]])
"""Two unrelated states, in the scales of the mission's centre."""


class Unit(NamedTuple):
    """A unit that is `size` of a function's own. With no `name`, a value is a bare number."""

    name: str = ""
    size: float = 1.0

    def text(self, value: float, digits: int = 6) -> str:
        """The value in this unit, to so many significant digits."""
        number = float(f"{value / self.size:.{digits}g}") + 0.0
        plain = not number or 1e-4 <= abs(number) < 1e9
        return f"{f'{number:.12g}' if plain else f'{number:.{digits}g}'} {self.name}".strip()


DAYS, KG, KM, KM_S = Unit("d", day), Unit("kg"), Unit("km", km), Unit("km/s", km)
DEGREES, KW, NEWTONS = Unit("deg", deg), Unit("kW", kW), Unit("N")


class Quantity(NamedTuple):
    """A number of the mission. A date's values are TDB seconds since J2000."""

    words: str
    unit: Unit = Unit()
    is_date: bool = False

    def text(self, value: float) -> str:
        """The value, with its unit."""
        return str(Epoch(value)) if self.is_date else self.unit.text(value)


_QUANTITIES = {
    LAUNCH_DATE: Quantity("date", DAYS, is_date=True),
    FLIGHT_TIME: Quantity("duration", DAYS),
    "date": Quantity("date", DAYS, is_date=True),
    "duration": Quantity("duration", DAYS),
    "mass": Quantity("mass", KG),
    "vinf": Quantity("excess speed", KM_S),
    "delta_v": Quantity("delta-v", KM_S),
    "min_altitude": Quantity("altitude", KM),
    DECLINATION: Quantity("declination", DEGREES),
    "a": Quantity("semi-major axis", KM),
    "periapsis": Quantity("periapsis", KM),
    "apoapsis": Quantity("apoapsis", KM),
    "e": Quantity("eccentricity"),
    "i": Quantity("inclination", DEGREES),
    "node": Quantity("ascending node", DEGREES),
    "argument": Quantity("argument of periapsis", DEGREES),
    "anomaly": Quantity("true anomaly", DEGREES),
    "revolutions": Quantity("angle swept", Unit("rev")),
}
_TOTAL_UNITS = {
    KG: ("initial_mass", "final_mass", "payload", "propellant"),
    KW: ("power",),
    DAYS: ("duration",),
    KM_S: ("departure_speed", "arrival_speed", "delta_v"),
}


def quantity_of(mission: Specification, key: Key) -> Quantity:
    """What a parameter or a boundary constraint stands for. A user's own keeps its name."""
    engine = mission.engines.get(-1 if key.phase is None else key.phase)
    if engine and (setting := settings_of(engine).get(key.quantity)):
        return Quantity(key.quantity, KW if setting.unit == "W" else Unit(setting.unit))
    if key.quantity in (*SIZES, "e", "i", *ANGLES):
        # A user's own phase may give an unknown such a name.
        encounter = mission.encounters.get(-1 if key.phase is None else key.phase)
        if not (encounter and isinstance(encounter.body, Orbit)):
            return Quantity(key.quantity)
        if key.quantity in SIZES and mission.centre.is_sun:
            return _QUANTITIES[key.quantity]._replace(unit=Unit("au", au))
    return _QUANTITIES.get(key.quantity, Quantity(key.quantity))


def requirement_quantity(requirement: Requirement) -> Quantity:
    """A requirement by its name. It has a unit if it adds up totals of one kind."""
    names = list(Totals.__annotations__)
    symbols = ca.SX.sym("totals", len(names))
    totals = Totals(**dict(zip(names, ca.vertsplit(symbols), strict=True)))
    value = traced("the requirement", requirement.function, totals)
    slopes = np.abs(_gradients(value, symbols, np.outer([1e3, 3e3], 1 + np.arange(len(names)))))
    used, unit = slopes.any(axis=0), None
    for candidate, fields in _TOTAL_UNITS.items():
        if used.any() and set(np.array(names)[used]) <= set(fields):
            unit = _unit_for(slopes[:, used], candidate)
    return Quantity(f"the requirement {requirement.name!r}", unit or Unit())


def constraint_quantity(mission: Specification, index: int, constraint: Constraint) -> Quantity:
    """A constraint on an arc by its name. It has a unit if it is a distance, a speed or a mass.

    A distance is known by growing one for one with the position, and so are the others.
    """
    if isinstance(constraint, LeastAltitude):
        return _QUANTITIES[ALTITUDE]
    window = mission.window(index)
    craft = Propulsion(None, {}, window[0] if window else 0.0, mission.surroundings(index))
    value = traced("the constraint", constraint.function, craft.point)
    states = _PROBES * np.repeat([mission.centre.length, mission.centre.speed], 3)
    rows = np.column_stack([states, [mission.largest_mass, mission.largest_mass / 2], [0, 0]])
    parts = np.split(_gradients(value, craft.state, rows), [3, 6, 7], axis=1)[:3]
    slopes, unit = [np.linalg.norm(each, axis=1) for each in parts], None
    if sum(each.any() for each in slopes) == 1:
        by_position, by_velocity, by_mass = slopes
        far = constraint.size > _FAR * by_position[0]
        lengths = (Unit("au", au), KM) if far else (KM, Unit("au", au))
        unit = _unit_for(by_position, *lengths) or _unit_for(by_velocity, KM_S)
        unit = unit or _unit_for(by_mass, KG)
    return Quantity(f"the constraint {constraint.name!r}", unit or Unit())


def _gradients(value: Vector, symbols: Vector, rows: Array) -> Array:
    return batch([symbols], [ca.gradient(ca.SX(value), symbols)])(rows)[0]


def _unit_for(slopes: Array, *units: Unit) -> Unit | None:
    """The unit of a function with these slopes by a quantity in SI, if they show one.

    A function in SI is said in the first of the `units`, and one that is in any of them stays so.
    """
    if np.allclose(slopes, 1, _EXACTLY, 0):
        return units[0]
    return next((Unit(u.name) for u in units if np.allclose(slopes * u.size, 1, _EXACTLY, 0)), None)
