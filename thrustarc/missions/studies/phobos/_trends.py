"""How the mass at Mars depends on the flight time and on the year of launch."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from thrustarc import Arrival, Coast, Epoch, SolarPower, Solution
from thrustarc.missions.sample_return import engine, mars, phobos_round_trip
from thrustarc.missions.studies._claims import Claim, Verdict
from thrustarc.missions.studies._sample_return import (
    LEVEL,
    Data,
    Findings,
    about,
    amended,
    coasting,
    date_of,
    listed,
    modes_name,
    spanned,
    spread,
)
from thrustarc.output import COLOURS, Chart, Report, Table, add_legend, new_figure, plot_times, tidy
from thrustarc.units import au, day, km, kW, year

if TYPE_CHECKING:
    from matplotlib.figure import Figure

DAYS = [450, 550, 650, 750, 800]
WINDOWS = 7
"""Seven launch windows take 15 years, after which the Earth and Mars nearly repeat their places."""

_ENGINES = [(), (16,), (21,)]
_YEAR_OF_2005 = Epoch.of("2004-11-15 TDB"), Epoch.of("2005-11-15 TDB")
_SYNODIC_PERIOD = 780 * day
_BALLISTIC = 100 * day, 500 * day


def trends() -> Findings:
    """Find the best launch for each duration and engine, and in each window."""
    durations = {
        modes_name(speeds): {str(days): _figures(_best(speeds, days)) for days in DAYS}
        for speeds in _ENGINES
    }
    windows = [_window(count) for count in range(WINDOWS)]
    parts: list[str | Table | Chart] = [
        "Each of these flights has 3.75 kW, and takes the best launch date and excess speed.",
        _duration_table(durations),
        Chart(
            "phobos-durations",
            "Nearly doubling the flight time gains little on the ideal engine, and less on a "
            "thruster. The choice of exhaust speed matters more.",
            partial(_plot_durations, durations),
        ),
        "The next table sets an ideal flight of 550 days against a chemical one on the same "
        "launcher. The electric stage is dropped at Mars, and both enter Phobos' orbit by one burn "
        "with an exhaust speed of 3 km/s. The chemical launches lie far beyond the paper's points "
        "for the launcher, so only the change from window to window should be read from them.",
        _window_table(windows),
    ]
    data = {"durations": durations, "later_windows": windows}
    claims = [*_duration_claims(durations), *_window_claims(windows)]
    return Findings(Report("Flight time and year of launch", parts), data, claims)


def _best(speeds: tuple[int, ...], days: int) -> Solution:
    drive = engine(SolarPower(3.75 * kW), *(each * km for each in speeds))
    return amended(mars(_YEAR_OF_2005, days * day), {}, {"engine": drive}).solve()


def _figures(flight: Solution) -> Data:
    distances = np.linalg.norm(flight.state(plot_times(flight))[:, :3], axis=1)
    return {
        "start": date_of(flight.events[0]),
        "departure_speed": flight.events[0].excess_speed,
        "final_mass": flight.final_mass,
        "coast_days": coasting(flight) / day,
        "first_coast_days": flight.burns[0][0] / day,
        "least_distance_au": float(distances.min()) / au,
    }


def _window(count: int) -> Data:
    """The launch date and the mass in Phobos' orbit, with the electric stage and without it."""
    first, last = (each + count * _SYNODIC_PERIOD for each in _YEAR_OF_2005)
    cruise = mars((first, last))
    _, _, jettison, capture, *_ = phobos_round_trip().phases
    assert isinstance(capture, Arrival)
    launch, arc, _ = cruise.phases
    braking = Arrival(capture.body, vinf=None, stage=capture.stage, orbit=capture.orbit)
    flights = {
        "electric": cruise.replace(launch, arc, jettison, capture).solve(),
        "chemical": cruise.replace(launch, Coast(_BALLISTIC), braking, budget=None).solve(),
    }
    return {k: {"start": date_of(f.events[0]), "mass": f.final_mass} for k, f in flights.items()}


def _duration_table(durations: Data) -> Table:
    rows = [
        [
            name,
            days,
            flight["start"],
            f"{flight['departure_speed'] / km:.2f}",
            f"{flight['coast_days']:.0f}",
            f"{flight['final_mass']:.1f}",
        ]
        for name, flights in durations.items()
        for days, flight in flights.items()
    ]
    headings = ["engine", "days", "launch", "v∞ (km/s)", "days of coast", "final mass (kg)"]
    return Table("The best flight of each duration", headings, rows)


def _window_table(windows: list[Data]) -> Table:
    rows = [
        [cell for flight in each.values() for cell in (flight["start"], f"{flight['mass']:.0f}")]
        for each in windows
    ]
    headings = ["electric launch", "electric (kg)", "chemical launch", "chemical (kg)"]
    return Table("Mass in Phobos' orbit in each launch window", headings, rows)


def _plot_durations(durations: Data) -> Figure:
    figure = new_figure("The best final mass for each flight time", 8, 4.5)
    axes = figure.add_subplot()
    for colour, (name, flights) in zip(COLOURS, durations.items(), strict=False):
        masses = [each["final_mass"] for each in flights.values()]
        axes.plot(list(map(int, flights)), masses, "o-", color=colour, label=name)
    tidy(axes, xlabel="flight time (days)", ylabel="final mass at Mars (kg)")
    add_legend(figure, len(durations))
    return figure


def _duration_claims(durations: Data) -> list[Claim]:
    ideal, *real = (list(each.values()) for each in durations.values())
    changes = [spread(f["final_mass"] for f in flights) for flights in real]
    ideal_change = spread(f["final_mass"] for f in ideal)
    coasts = [[f["coast_days"] for f in flights] for flights in real]
    waits = [f["first_coast_days"] for flights in real for f in flights]
    nearest = min(f["least_distance_au"] for flights in (ideal, *real) for f in flights)
    return [
        Claim(
            "At a constant exhaust speed the final mass changes by only a few per cent from 450 to "
            "800 days, which is less than on the ideal engine.",
            Verdict.of(max(changes) < min(LEVEL, ideal_change)),
            f"At 16 and 21 km/s it changes by {listed((100 * each for each in changes), 1)}%, and "
            f"on the ideal engine by {ideal_change:.1%}.",
        ),
        Claim(
            "Such flights differ mainly in their coasts, and some begin with one.",
            Verdict.of(all(each == sorted(each) for each in coasts) and any(waits)),
            f"The coasts grow from {spanned(coasts[0], 0)} days at 16 km/s, and from "
            f"{spanned(coasts[1], 0)} days at 21 km/s. {np.count_nonzero(waits)} of the "
            f"{len(waits)} flights begin with a coast, of up to {max(waits):.0f} days.",
        ),
        Claim(
            "Staying longer near the Sun, for more power, gains nothing.",
            Verdict.UNDECIDED,
            "The paper does not give the flights that it tried. The best flights here are free to "
            f"do so, and none comes nearer to the Sun than {nearest:.2f} au.",
        ),
    ]


def _window_claims(windows: list[Data]) -> list[Claim]:
    electric, chemical = (spread(w[kind]["mass"] for w in windows) for kind in windows[0])
    first, last = (Epoch.of(windows[k]["electric"]["start"]) for k in (0, -1))
    spacing = (last - first) / (len(windows) - 1) / year
    return [
        Claim(
            "Windows recur about every two years, and the mass depends less on the window than it "
            "does for a chemical flight.",
            Verdict.of(about([spacing], 2) and electric < chemical),
            f"Over {len(windows)} windows, {spacing:.1f} years apart, the mass in Phobos' orbit "
            f"changes by {electric:.0%} with the electric stage, and by {chemical:.0%} without it.",
        )
    ]
