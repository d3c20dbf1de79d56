"""What a summary says of the flight about a planet: its orbits, and which effects are modelled."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from thrustarc.ephemeris import Centre, Elements, Orbit
from thrustarc.phases import LeastAltitude
from thrustarc.solution._eclipses import eclipses
from thrustarc.solution._record import Record
from thrustarc.spacecraft import J2, Force, ThirdBody
from thrustarc.units import au, day, deg, hour, km


def near_planets(record: Record) -> Iterator[tuple[str, str]]:
    """The figures, each with its name. A flight between bodies about the Sun has none."""
    mission, centre = record.mission, record.mission.centre
    if not centre.is_sun:
        turns = sum(each.angle for each in record.flight.segments) / math.tau
        yield "centre", f"{centre.name}, in {centre.axes_name}, for {turns:.2f} turns"
        forces = [force for arc in mission.arcs.values() for force in mission.forces_on(arc)]
        yield "model", _switches(forces, mission.shadow)
        if mission.shadow:
            spans = eclipses(record)
            total = sum(end - start for start, end in spans) / hour
            yield "eclipses", f"{len(spans)}, for {total:.2f} h in all" if spans else "none"
        for limit in (each for each in mission.constraints if isinstance(each, LeastAltitude)):
            lowest = min(s.distances.min() for s in record.flight.segments) - centre.body.radius
            yield (
                "altitude",
                f"{lowest / km:.1f} km at the lowest, kept above {limit.low / km:.1f} km",
            )
    for index, encounter in mission.encounters.items():
        if isinstance(encounter.body, Orbit):
            elements = Elements.of_state(record.place_states(index, 0.0), centre.mu)
            yield "last orbit" if index else "first orbit", _orbit_text(centre, elements)
    for index, flown in record.spirals.items():
        spiral, plan = flown.spiral, flown.plan
        turns = np.abs(flown.steps.widths).sum() / math.tau
        yield (
            "escape" if spiral.outward else "capture",
            f"{plan.duration / day:.2f} d, {plan.propellant:.3f} kg and {turns:.0f} turns about "
            f"{spiral.centre.name}; "
            + _switches(mission.forces_on_spiral(index), flown.surroundings.shadow),
        )


def _switches(forces: Sequence[Force], shadow: bool) -> str:
    bodies = dict.fromkeys(each.body.name for each in forces if isinstance(each, ThirdBody))
    bulge = any(isinstance(each, J2) for each in forces)
    own = not all(isinstance(each, J2 | ThirdBody) for each in forces)
    parts = [
        f"J2 {'on' if bulge else 'off'}",
        f"shadow {'on' if shadow else 'off'}",
        f"third bodies {' and '.join(bodies) or 'off'}",
    ]
    return ", ".join(parts + ["forces of your own"] * own)


def _orbit_text(centre: Centre, elements: Elements) -> str:
    def size(name: str) -> str:
        length = elements.size(name)
        return f"{name} {length / au:.5f} au" if centre.is_sun else f"{name} {length / km:.1f} km"

    sizes = [size("periapsis"), *[size("apoapsis")] * (round(elements.e, 6) < 1)]
    return ", ".join([*sizes, f"e {elements.e:.5f}", f"i {elements.i / deg:.3f} deg"])
