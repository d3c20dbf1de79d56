"""What the tether paper describes without numbers: the sag, its remedies, and a tether at Mars.

The tether's mass is taken to lie at its centre, and to be far greater than the craft's. A mass m
that is held at the radius r has the angular momentum m w r^2, and the tether's orbit supplies every
change in that.
"""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from thrustarc.missions._transfer import EARTH, MARS
from thrustarc.missions.studies._claims import Claim, Verdict
from thrustarc.missions.studies.tether._routes import CENTRES, MODEL, PARKING_RADIUS, lower, upper
from thrustarc.output import Report, Table
from thrustarc.units import km

_MASS_RATIO = 1000
"""The tether's mass over the craft's. The paper gives none. The sag is in inverse proportion."""
_MARS_CENTRE = 5000 * km
"""About as many of the planet's radii as 10000 km is at the Earth. The whole is below Phobos."""
_AT_MARS = replace(
    MODEL,
    planet=MARS,
    excess_speed=MARS.speed * (1 - math.sqrt(2 / (1 + MARS.distance / EARTH.distance))),
    floor=MARS.radius + MODEL.floor - EARTH.radius,
)
"""A capture from the Hohmann transfer is a departure flown backwards, so it has the same burns."""


def sag(centre: float, start: float, end: float, mass_ratio: float) -> float:
    """How far (m) the tether's mean radius falls when a load is moved from `start` to `end`.

    The tether weighs `mass_ratio` times the load. Its own angular momentum goes as the square root
    of its radius, which gives the factor of 2.
    """
    return 2 * (end**2 - start**2) / (mass_ratio * centre)


class _Throw(NamedTuple):
    """A throw by variant 2 at the limiting length, in SI. Masses are multiples of the craft's."""

    centre: float
    sag: float
    throws: int
    counterweight: float
    tug: float
    tug_perigee: float

    @classmethod
    def at(cls, centre: float) -> "_Throw":
        low, high = lower(centre, 1), upper(centre, 1)

        def fall(start: float, end: float) -> float:
            return sag(centre, start, end, _MASS_RATIO)

        thrown = fall(MODEL.match_radius(centre), high)
        slowness = (low / centre) ** 3  # The lower tip's speed over the circular one, squared.
        return cls(
            centre,
            sag=thrown,
            throws=int((low - PARKING_RADIUS) / thrown),
            counterweight=thrown / -fall(high, low),
            tug=fall(centre, high) / -fall(centre, low),
            tug_perigee=low * slowness / (2 - slowness),
        )


def reuse() -> tuple[list[Report], list[Claim], dict[str, Any]]:
    """The two sections, their claims and their data."""
    throws = [_Throw.at(centre) for centre in CENTRES]
    tether = _AT_MARS.tether(2, _MARS_CENTRE)
    burns = {
        "earth": {"direct": MODEL.direct(), "tether": sum(MODEL.burns(2, CENTRES[1]).values())},
        "mars": {
            "direct": _AT_MARS.direct(),
            "tether": sum(_AT_MARS.burns(2, _MARS_CENTRE).values()),
        },
    }
    data = {
        "sag": {"mass_ratio": _MASS_RATIO, "throws": [each._asdict() for each in throws]},
        "two_tethers": burns | {"mars_centre": tether.centre, "mars_upper": tether.upper},
    }
    sections = [_sag_section(throws), _mars_section(tether.upper, burns)]
    return sections, _claims(throws, burns["mars"]), data


def _sag_section(throws: list[_Throw]) -> Report:
    text = (
        "The paper gives no masses, so these figures are ours. They are for variant 2 at the "
        f"limiting length, and for a tether {_MASS_RATIO} times as heavy as the craft, with that "
        "mass at its centre. The craft takes its angular momentum from the tether, whose mean "
        "radius therefore falls by 2 (m / M) (R2² - Rm²) / Rc. Docking and release also make the "
        "orbit slightly eccentric, which is left out. The table counts the throws before the lower "
        "tip sinks to the parking orbit. It then gives the masses that would cancel the sag, as "
        "multiples of the craft's: a counterweight that goes from the upper tip to the lower one, "
        "or a tug that is reeled down from the centre while the craft is reeled up."
    )
    rows = [
        [
            f"{each.centre / km:.0f}",
            f"{each.sag / km:.1f}",
            str(each.throws),
            f"{each.counterweight:.2f}",
            f"{each.tug:.2f}",
        ]
        for each in throws
    ]
    headings = ["centre (km)", "sag of one throw (km)", "throws", "counterweight", "tug"]
    return Report("The sag of the tether's orbit", [text, Table("", headings, rows)])


def _mars_section(tip: float, burns: dict[str, dict[str, float]]) -> Report:
    text = (
        "The paper proposes it but gives no design, so this one is ours. Its centre is at "
        f"{_MARS_CENTRE / km:g} km, and its limiting tip at {tip / km:.0f} km catches the craft at "
        f"an excess speed of {_AT_MARS.excess_speed / km:.3f} km/s. The craft then follows variant "
        f"2 backwards, down to a parking orbit at {_AT_MARS.parking_altitude / km:g} km. The "
        f"Earth's tether has its centre at {CENTRES[1] / km:g} km. The way home has the same burns."
    )
    cases = {
        "none": ("direct", "direct"),
        "at the Earth": ("tether", "direct"),
        "at both planets": ("tether", "tether"),
    }
    rows = []
    for name, (start, end) in cases.items():
        both = burns["earth"][start], burns["mars"][end]
        rows.append([name, *(f"{each / km:.3f}" for each in (*both, sum(both)))])
    headings = ["tethers", "departure (km/s)", "capture (km/s)", "both (km/s)"]
    return Report("A second tether at Mars", [text, Table("", headings, rows)])


def _claims(throws: list[_Throw], capture: dict[str, float]) -> list[Claim]:
    def span(field: str, unit: float, form: str) -> str:
        values = [getattr(each, field) / unit for each in throws]
        return f"{min(values):{form}} to {max(values):{form}}"

    falling = sum(each.tug_perigee < EARTH.radius for each in throws)
    return [
        Claim(
            "each throw lowers the tether's orbit, so it cannot go on throwing one way",
            Verdict.of(all(each.sag > 0 for each in throws)),
            f"A tether {_MASS_RATIO} times as heavy as the craft sinks {span('sag', km, '.0f')} km "
            f"with each, and lasts for {span('throws', 1, '.0f')} throws.",
        ),
        Claim(
            "an equal mass that goes down the tether and is let go restores the orbit",
            Verdict.of(all(each.counterweight <= 1 for each in throws)),
            "It does so exactly if it retraces the craft's climb. If it goes from tip to tip while "
            f"the craft flies variant 2, {span('counterweight', 1, '.2f')} of the craft's mass is "
            "enough.",
        ),
        Claim(
            "so does reeling the craft up from the centre while a tug is reeled down",
            Verdict.UNDECIDED,
            f"That needs a tug of {span('tug', 1, '.1f')} times the craft's mass, and the paper "
            f"gives neither mass. At {falling} of the {len(throws)} centres the tug must then "
            "burn, or it will strike the ground.",
        ),
        Claim(
            "traffic in both directions needs a second tether at Mars",
            Verdict.UNDECIDED,
            "The paper gives no design and no traffic. Ours cuts the capture from "
            f"{capture['direct'] / km:.2f} to {capture['tether'] / km:.2f} km/s.",
        ),
    ]
