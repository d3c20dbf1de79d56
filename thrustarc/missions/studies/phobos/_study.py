"""The study's report, from its summary to the verdicts on the paper's claims."""

from typing import Unpack

from thrustarc import ideal_payload
from thrustarc.missions.sample_return import MARS_BUDGET, MARS_LAUNCHER
from thrustarc.missions.studies._claims import Claim, Verdict, claims_data, claims_section, tally
from thrustarc.missions.studies._sample_return import (
    SOURCE,
    SYMBOLS,
    Data,
    Findings,
    about,
    beside,
)
from thrustarc.missions.studies.phobos._engines import engine_comparison
from thrustarc.missions.studies.phobos._trends import trends
from thrustarc.missions.studies.phobos._trip import round_trip
from thrustarc.missions.studies.phobos._windows import windows
from thrustarc.output import Report, Table, brief
from thrustarc.parallel import SweepKeywords
from thrustarc.units import km, kW, tonne

_LAUNCH_MASSES = {1.0: 2370, 1.6: 2326, 2.0: 2270, 2.3: 2238}
"""The published mass (kg) by the excess speed (km/s)."""
_SLOPES = {
    "by_mass": ("launch mass (t/t)", 0.64),
    "by_cost": ("J* (t per m²/s³)", -0.55),
    "by_power": ("jet power (t/kW)", 0.02),
}
_SYMBOLS = SYMBOLS | {
    "final mass": "The mass that reaches Mars, with the electric stage.",
    "payload": "The final mass less the electric stage and its tanks: the paper's formula (5).",
    "A, B": "The paper's two flights of 400 days. A launches 2238 kg at 2.3 km/s, and B launches "
    "2326 kg at 1.6 km/s.",
}


def run(**options: Unpack[SweepKeywords]) -> Report:
    """Fly the round trip, draw both Mars maps, and test what the paper says of these flights."""
    found = [round_trip(), engine_comparison(), windows(options), trends(), _mass_model()]
    claims = [claim for each in found for claim in each.claims]
    data = {key: value for each in found for key, value in each.data.items()}
    summary = brief(
        "What can a solar-electric spacecraft take to Phobos and send back, and how much do the "
        "dates and the choice of thruster matter?",
        "A Soyuz launches 2.2 to 2.4 t. Solar arrays give a jet power of 3.75 or 3.84 kW at 1 au. "
        "The electric stage weighs 80 kg for each such kW, and its tanks 20% of the propellant. It "
        "is dropped at Mars, and chemical burns do the rest.",
        f"{_answer(data['round_trip'])} {tally(claims)}",
    )
    parts: list[str | Report] = [SOURCE, *(each.section for each in found), claims_section(claims)]
    data["claims"] = claims_data(claims)
    return Report("Sample return from Phobos", parts, data, summary=summary, symbols=_SYMBOLS)


def _answer(trip: Data) -> str:
    return (
        f"In 400 days an ideal engine takes a payload of {trip['payload']:.0f} kg to Mars, of "
        f"which {trip['mass_at_phobos']:.0f} kg reach Phobos. A module of {trip['module']:.0f} kg "
        f"brings {trip['returned']:.0f} kg back to the Earth, {trip['years']:.1f} years after the "
        "launch."
    )


def _mass_model() -> Findings:
    """The launcher, and the payload's slopes at the point where the paper takes them."""
    launched = {speed: MARS_LAUNCHER.mass(speed * km) for speed in _LAUNCH_MASSES}
    point = ideal_payload(MARS_BUDGET, mass=2270, cost=0.65, power=3.75 * kW)
    slopes = {
        "by_mass": point.by_mass,
        "by_cost": point.by_cost / tonne,
        "by_power": point.by_power * kW / tonne,
    }
    parts: list[str | Table] = [
        "The paper gives the launch mass at four excess speeds. The launcher here is a straight "
        "line in v∞² through them, which is also used beyond them.",
        Table(
            "The launch mass (kg)",
            ["v∞ (km/s)", "paper", "here"],
            [[f"{v:g}", *beside(mass, launched[v], 0)] for v, mass in _LAUNCH_MASSES.items()],
        ),
        Table(
            "Slopes of the payload at 2.27 t, J* = 0.65 and 3.75 kW",
            ["slope by", "paper", "here"],
            [[name, *beside(paper, slopes[key], 2)] for key, (name, paper) in _SLOPES.items()],
        ),
    ]
    data = {"launcher": {f"{v:g} km/s": mass for v, mass in launched.items()}, "slopes": slopes}
    return Findings(Report("The launcher and the payload", parts), data, _slope_claims(slopes))


def _slope_claims(slopes: dict[str, float]) -> list[Claim]:
    def as_printed(key: str) -> bool:
        return round(slopes[key], 2) == _SLOPES[key][1]

    heavier, cheaper = 100 / slopes["by_mass"], -100 / tonne / slopes["by_cost"]
    return [
        Claim(
            "The payload's slope is 0.64 by launch mass, and only 0.02 t/kW by jet power.",
            Verdict.of(as_printed("by_mass") and as_printed("by_power")),
            f"The slopes are {slopes['by_mass']:.3f} and {slopes['by_power']:.3f} t/kW.",
        ),
        Claim(
            "Its slope by J* is -0.55 t.",
            Verdict.of(as_printed("by_cost")),
            f"The paper's own formula gives {slopes['by_cost']:.3f} t.",
        ),
        Claim(
            "Another 100 kg of payload need about 150 kg more at launch, or a J* lower by 0.18.",
            Verdict.of(about([heavier], 150) and about([cheaper], 0.18)),
            f"They need {heavier:.0f} kg, or {cheaper:.3f}.",
        ),
    ]
