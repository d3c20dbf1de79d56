"""The parts of a mission, by the names that files give them and their fields.

Saved files depend on these names: add to them, and never change one. A field that a file lacks
takes its default, so a new field must default to the old behaviour.
"""

from typing import Any, NamedTuple

from thrustarc.dynamics import Epoch
from thrustarc.ephemeris import CircularPlanet, Orbit, State
from thrustarc.phases import (
    Arrival,
    Coast,
    Constraint,
    Departure,
    Flyby,
    HighThrust,
    Jettison,
    LowThrust,
    Manoeuvre,
    OwnEncounter,
    OwnImpulse,
    Requirement,
    Stay,
)
from thrustarc.solver import Mission
from thrustarc.spacecraft import (
    J2,
    Budget,
    IdealEngine,
    Launcher,
    MultiMode,
    ParkingOrbit,
    PolynomialThruster,
    SolarArray,
    SolarPower,
    Stage,
    Tether,
    ThirdBody,
    ThrottleTable,
    Thruster,
)


class Kind(NamedTuple):
    """A class and its `fields`, of which the one called `spread` is passed as `*arguments`."""

    make: type
    fields: str
    spread: str = ""


KINDS = {
    "mission": Kind(
        Mission,
        "name phases objective budget forces constraints duration min_altitude shadow",
        "phases",
    ),
    "departure": Kind(Departure, "body date mass vinf launcher stage orbit declination engine"),
    "low_thrust": Kind(
        LowThrust, "engine duration coasts final_coast revolutions forces constraints"
    ),
    "high_thrust": Kind(
        HighThrust, "stage duration burns coasts final_coast revolutions forces constraints"
    ),
    "coast": Kind(Coast, "duration revolutions forces constraints"),
    "flyby": Kind(Flyby, "body min_altitude date vinf stage"),
    "manoeuvre": Kind(Manoeuvre, "stage delta_v"),
    "jettison": Kind(Jettison, "mass"),
    "stay": Kind(Stay, "duration leave take"),
    "arrival": Kind(Arrival, "body vinf date stage orbit engine"),
    "own_encounter": Kind(OwnEncounter, "recording body date"),
    "own_impulse": Kind(OwnImpulse, "recording"),
    "date": Kind(Epoch, "seconds"),
    "state": Kind(State, "position velocity centre"),
    "orbit": Kind(Orbit, "centre a e i node argument anomaly periapsis apoapsis"),
    "circular_planet": Kind(CircularPlanet, "name distance mu radius longitude"),
    "thruster": Kind(Thruster, "thrust power isp duty_cycle"),
    "ideal_engine": Kind(IdealEngine, "power duty_cycle"),
    "multi_mode": Kind(MultiMode, "engines", "engines"),
    "throttle_table": Kind(ThrottleTable, "levels power count duty_cycle"),
    "polynomial_thruster": Kind(PolynomialThruster, "thrust flow limits power count duty_cycle"),
    "solar_array": Kind(SolarArray, "power coefficients bus margin degradation"),
    "solar_power": Kind(SolarPower, "jet_power_at_1_au exponent cap degradation"),
    "launcher": Kind(Launcher, "masses vinf c3 coefficients declination"),
    "stage": Kind(Stage, "isp exhaust_speed dry_mass tank_fraction carried losses"),
    "parking_orbit": Kind(ParkingOrbit, "altitude eccentricity"),
    "tether": Kind(Tether, "centre upper variant floor parking_altitude ascent_losses"),
    "budget": Kind(Budget, "tank_fraction specific_mass plant bus"),
    "third_body": Kind(ThirdBody, "body"),
    "j2": Kind(J2, "body coefficient radius"),
    "constraint": Kind(Constraint, "name function low high"),
    "requirement": Kind(Requirement, "name function low high"),
}

TEXT_FIELDS = ("name", "objective")
"""In any other field, text stands for a number that is not finite."""
WHOLE_FIELDS = ("revolutions", "variant", "burns", "count")
"""These fields hold integers, which are read from a file as floats and must be turned back."""


def kind_of(value: Any) -> str | None:
    """The name of the kind that a value belongs to, or None if it has none.

    An instance of a subclass, such as a preset, belongs to the kind if it overrides no method.
    """
    for name, kind in KINDS.items():
        if isinstance(value, kind.make):
            methods = [each for each in dir(kind.make) if _is_behaviour(kind.make, each)]
            kept = all(getattr(type(value), m) is getattr(kind.make, m) for m in methods)
            return name if kept else None
    return None


def _is_behaviour(owner: type, name: str) -> bool:
    member = getattr(owner, name, None)
    # A class method is bound anew at each look-up, and only builds instances.
    method = callable(member) and not hasattr(member, "__self__")
    return (method or isinstance(member, property)) and (name[:2] != "__" or name == "__call__")
