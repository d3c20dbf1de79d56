"""The Phobos study's whole mission: to Mars, down to Phobos' orbit, and back to the Earth."""

from functools import partial

from thrustarc import Solution, compare
from thrustarc.missions.sample_return import phobos_round_trip
from thrustarc.missions.studies._claims import Claim, Verdict
from thrustarc.missions.studies._sample_return import Data, Findings, amended, date_of
from thrustarc.output import Chart, Report, Table, plot_trajectory
from thrustarc.units import day, km, kW, year

_MODULE = (350, 370)
"""The published range of the return module's mass (kg)."""
_PUBLISHED_FINAL_MASS = 1960
"""Case A's, on the ideal engine (kg)."""
_STEPS = (
    "leave the Earth",
    "drop the electric stage",
    "enter Phobos' orbit",
    "leave the lander",
    "start the return",
    "meet the Earth",
)


def round_trip() -> Findings:
    """Fly case A to its end, and set its masses beside the paper's."""
    trip = phobos_round_trip().solve()
    check = compare(trip)
    flat = _from_equator(trip)
    data = _figures(trip) | {"methods_agree": check.agrees, "from_equator": flat}
    parts: list[str | Table | Chart] = [
        "The paper describes this mission, but computes only the flight to Mars. Here it is one "
        "optimisation, of case A on the ideal engine. The paper gives neither the chemical stages "
        "nor what stays on Phobos. Both burns are taken to have an exhaust speed of 3 km/s, and "
        f"the lander's {data['lander']:.0f} kg are chosen to leave a module of the paper's size.",
        _event_table(trip),
        check.verdict,
        _mass_table(trip, data),
        "The paper prints no payload. Its column applies its formula (5), the final mass less the "
        "electric stage and the tanks, to its own final mass.",
        "Phobos' own gravity and the plane of its orbit are left out. That orbit lies almost in "
        "Mars' equator. A return that must leave in the equator starts on "
        f"{flat['return_start']}, needs {flat['return_burn'] / km:.3f} km/s, and brings back "
        f"{flat['returned']:.1f} kg.",
        Chart(
            "phobos-round-trip",
            "The whole mission. The spacecraft stays with Mars for "
            f"{data['stay_days']:.0f} days, until the Earth is in place for the coast home.",
            partial(plot_trajectory, trip),
        ),
    ]
    return Findings(Report("To Phobos and back", parts), {"round_trip": data}, _claims(data))


def _figures(trip: Solution) -> Data:
    _, dropped, captured, stayed, left, home = trip.events
    return {
        "mass_at_mars": dropped.mass_before,
        "payload": dropped.mass,
        "capture_burn": captured.delta_v,
        "mass_at_phobos": captured.mass,
        "lander": stayed.mass_before - stayed.mass,
        "stay_days": (left.time - captured.time) / day,
        "module": left.mass_before,
        "return_start": date_of(left),
        "return_burn": left.delta_v,
        "returned": home.mass,
        "end": date_of(home),
        "arrival_speed": home.excess_speed,
        "years": trip.duration / year,
    }


def _from_equator(trip: Solution) -> Data:
    """The figures of the trip whose return leaves in the plane of Mars' equator."""
    mission = amended(trip.mission, {}, {}, {}, {}, {}, {"declination": 0.0})
    return _figures(mission.solve(warm_start=trip))


def _event_table(trip: Solution) -> Table:
    def speed(value: float | None) -> str:
        return "" if value is None else f"{value / km:.3f}"

    rows = [
        [step, date_of(event), speed(event.excess_speed), speed(event.delta_v), f"{event.mass:.1f}"]
        for step, event in zip(_STEPS, trip.events, strict=True)
    ]
    headings = ["step", "date", "v∞ (km/s)", "burn (km/s)", "mass afterwards (kg)"]
    return Table("The round trip", headings, rows)


def _mass_table(trip: Solution, data: Data) -> Table:
    budget, final = trip.mission.budget, _PUBLISHED_FINAL_MASS
    assert budget is not None
    tanks = budget.tank_fraction * (trip.initial_mass - final)
    published = {
        "mass_at_mars": ("final mass at Mars", f"{final}"),
        "payload": ("payload at Mars", f"{final - tanks - budget.specific_mass * trip.power:.0f}"),
        "mass_at_phobos": ("in Phobos' orbit", "not given"),
        "module": ("return module, fuelled", "{} to {}".format(*_MODULE)),
        "returned": ("reaching the Earth", "not given"),
    }
    rows = [[name, paper, f"{data[key]:.1f}"] for key, (name, paper) in published.items()]
    return Table(f"Masses at {trip.power / kW:g} kW (kg)", ["mass", "paper", "here"], rows)


def _claims(data: Data) -> list[Claim]:
    low, high = (mass * data["returned"] / data["module"] for mass in _MODULE)
    return [
        Claim(
            "A Soyuz and a solar-electric stage can take a return module to Phobos.",
            Verdict.of(data["mass_at_phobos"] > max(_MODULE)),
            f"Of a payload of {data['payload']:.0f} kg at Mars, {data['mass_at_phobos']:.0f} kg "
            f"reach Phobos' orbit. The paper's heaviest module leaves "
            f"{data['mass_at_phobos'] - max(_MODULE):.0f} kg for the lander.",
        ),
        Claim(
            "The return module weighs 350 to 370 kg, depending on the burn that it must make.",
            Verdict.UNDECIDED,
            "The paper gives neither its engine nor its dry mass. The best return needs "
            f"{data['return_burn'] / km:.3f} km/s, after which {low:.0f} to {high:.0f} kg of such "
            "a module are left for the empty rocket and the capsule.",
        ),
    ]
