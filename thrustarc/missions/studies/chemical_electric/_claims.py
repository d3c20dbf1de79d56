"""What the chemical-electric paper says, put to the test."""

import numpy as np

from thrustarc.missions._transfer import cruise_of
from thrustarc.missions.studies._claims import Claim, Verdict
from thrustarc.missions.studies.chemical_electric._flights import MODEL, Grid, Masses
from thrustarc.units import day, deg, km, tonne

_CHEMICAL_TOLERANCE, _COMBINED_TOLERANCE = 2e-4, 3e-4
"""About what the planets' radii and Mars's distance, which the paper omits, can move a payload."""
_TURNED = 1 * deg
"""Directions that differ by more are told apart."""
_FAR_MORE = 2
"""The least factor for which one mass is said to be far more than another."""


def claims_of(grid: Grid) -> list[Claim]:
    """The claims, in the paper's order."""
    return [_directions(grid), *_tables(grid), *_trends(grid), *_masses(grid)]


def _directions(grid: Grid) -> Claim:
    flight = grid.middle_flights["approximate"]
    arc = cruise_of(MODEL, grid.days[grid.middle[1]] * day, flight).arc
    ratios = np.array([flight.leaving / arc.leaving, flight.arriving / arc.arriving])
    sizes, turns = abs(ratios), abs(np.angle(ratios))
    return Claim(
        "with an electric cruise both excess velocities are smaller, and may point another way",
        Verdict.of(sizes.max() < 1 and turns.max() > _TURNED),
        f"At {grid.middle_name} they are {sizes[0]:.0%} and {sizes[1]:.0%} of the transporting "
        f"trajectory's, and are turned by {turns[0] / deg:.0f} and {turns[1] / deg:.0f} degrees.",
    )


def _tables(grid: Grid) -> list[Claim]:
    chemical, combined, _ = grid.payloads
    worst, gaps = abs(chemical - grid.published_chemical).max(), combined - grid.published_combined
    apart = abs(gaps) > _COMBINED_TOLERANCE
    arrivals = np.array([[each.arrival_speed / km for each in row] for row in grid.approximate])
    evidence = (
        f"{(~apart).sum()} of the {apart.size} cells agree within {abs(gaps[~apart]).max():.1e}, "
        f"and arrive at {arrivals[~apart].max():.2f} km/s or less."
    )
    if apart.any():
        cells = (
            f"{grid.specific_masses[i]} kg/kW at {grid.days[j]} d" for i, j in np.argwhere(apart)
        )
        evidence += (
            f" The optimum differs by {gaps[apart].min():+.1e} to {gaps[apart].max():+.1e} in the "
            f"others, which arrive at {arrivals[apart].min():.2f} km/s or more: {', '.join(cells)}."
        )
    return [
        Claim(
            "every cell of Table 1 is the optimum of the paper's model",
            Verdict.of(not apart.any()),
            evidence,
        ),
        Claim(
            "Table 2 gives the best payloads of chemical stages alone",
            Verdict.of(worst <= _CHEMICAL_TOLERANCE),
            f"The worst difference is {worst:.1e}, with the exhaust speed identified from it.",
        ),
    ]


def _trends(grid: Grid) -> list[Claim]:
    chemical, combined, exact = grid.payloads
    both, first, last = np.array([combined, exact]), grid.days[0], grid.days[-1]
    with_time = min(np.diff(both, axis=2).min(), np.diff(chemical).min())
    with_lightness = -np.diff(both, axis=1).max()
    factors = combined / chemical
    published = grid.published_combined[:, 0] / grid.published_chemical[0]

    def span(values: np.ndarray) -> str:
        return f"{values.min():.1f} to {values.max():.1f}"

    return [
        Claim(
            "the payload grows with the flight time",
            Verdict.of(with_time > 0),
            f"From one column to the next it grows by at least {with_time:.4f}.",
        ),
        Claim(
            "the payload grows as the power source gets lighter",
            Verdict.of(with_lightness > 0),
            f"From one row to the next it grows by at least {with_lightness:.4f}.",
        ),
        Claim(
            "an electric cruise helps most on short flights",
            Verdict.of((np.diff(both / chemical) < 0).all()),
            f"It multiplies the payload by {span(factors[:, 0])} at {first} d, and by "
            f"{span(factors[:, -1])} at {last} d.",
        ),
        Claim(
            f"at {first} d the gain is orders of magnitude",
            Verdict.of(factors[:, 0].max() >= 10**2),
            f"It is one order at best: a factor of {span(factors[:, 0])} here, and of "
            f"{span(published)} in the paper's own tables.",
        ),
        Claim(
            "an electric cruise raises the payload",
            Verdict.of((both > chemical).all()),
            f"The least factor is {factors.min():.2f}, or {(exact / chemical).min():.2f} with the "
            "exact cruise.",
        ),
    ]


def _masses(grid: Grid) -> list[Claim]:
    every = [
        Masses.of(flight, specific_mass)
        for flights in (grid.approximate, grid.exact)
        for specific_mass, row in zip(grid.specific_masses, flights, strict=True)
        for flight in row
    ]
    ratios = [(each.departure + each.capture) / each.cruise for each in every]
    tanked = 1 + MODEL.tank_fraction
    shares = [tanked * (m.departure + m.capture) / (MODEL.mass - m.payload) for m in every]
    one = grid.middle_masses["exact"]
    chemical = (one.departure + one.capture) / tonne
    return [
        Claim(
            "the chemical stages need far more propellant than the electric engine",
            Verdict.of(min(ratios) > _FAR_MORE),
            f"They need {min(ratios):.1f} to {max(ratios):.1f} times as much. At "
            f"{grid.middle_name}, the exact flight of {MODEL.mass / tonne:g} t burns "
            f"{chemical:.1f} t in them ({tanked * chemical:.1f} t with their tanks), against "
            f"{one.cruise / tonne:.1f} t in the cruise.",
        ),
        Claim(
            "most of the mass is lost at departure and capture",
            Verdict.of(min(shares) > 1 / 2),
            f"The two stages are {min(shares):.0%} to {max(shares):.0%} of all that is not "
            "payload.",
        ),
    ]
