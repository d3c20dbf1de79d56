"""What the tether paper says of its four routes, put to the test."""

from functools import partial

import numpy as np

from thrustarc.missions._climb import Array
from thrustarc.missions.studies._claims import Claim, Verdict
from thrustarc.missions.studies._common import joined
from thrustarc.missions.studies.tether._routes import (
    CENTRES,
    MODEL,
    RADII,
    ROUTES,
    SHARES,
    apogee_speed,
    burns,
    edge,
    gain,
    least_tip,
    lower,
    summit,
    tether_speed,
    total,
    upper,
)
from thrustarc.units import km

_ABOUT = 0.05
"""A radius that the paper gives to one digit is matched if ours is within this fraction of it."""
_CLOSE = 0.1
"""Routes are close if they differ by less than this fraction of the burn with no tether."""
_TIE = 1e-3
"""Gains (%) that differ by less are equal. Variants 1 and 2 are one route at one length."""
_NO_BURN = 1e-3
"""Speeds (m/s) that differ by less are matched."""


def route_claims() -> list[Claim]:
    """The claims on delta-v, in the paper's order."""
    gains = {
        variant: np.array([[gain(variant, c, share) for share in SHARES] for c in CENTRES])
        for variant in ROUTES
    }
    corner = edge(lambda centre: lower(centre, 1) > MODEL.floor, RADII[0], RADII[-1])
    ground = summit(lambda centre: gain(4, centre, 1), CENTRES[0], CENTRES[-1])
    spread = np.ptp([total(variant, CENTRES[0], 1) for variant in (1, 2, 3)])
    return [
        _speeds_match(),
        Claim(
            "the floor matters only with the centre below about 10000 km",
            Verdict.of(abs(corner / CENTRES[1] - 1) < _ABOUT),
            f"The lower tip leaves the floor with the centre at {corner / km:.0f} km.",
        ),
        Claim(
            f"variants 1 to 3 are close with the centre at {CENTRES[0] / km:g} km",
            Verdict.of(spread * km < _CLOSE * MODEL.direct()),
            f"They lie within {spread:.2f} km/s of each other.",
        ),
        Claim(
            "a tether gains only beyond some length",
            Verdict.of(not any((each[:, 0] > 0).any() for each in gains.values())),
            f"At the four centres variant 1 needs an upper tip beyond {_least_tips(1, 0)}, and "
            f"variant 3 beyond {_least_tips(3, 0)}. Variants 2 and 4 do not exist on the shortest "
            "tethers.",
        ),
        *(_longest_is_best(variant, gains[variant]) for variant in (1, 3, 4)),
        *map(_nearer_is_better, (2, 3)),
        Claim(
            "variant 4 is best with the centre near 10000 km",
            Verdict.of(abs(ground / CENTRES[1] - 1) < _ABOUT),
            f"At the limiting length its gain peaks at {gain(4, ground, 1):.1f}% at "
            f"{ground / km:.0f} km"
            + (", in a corner that the floor makes." if abs(ground - corner) < km else "."),
        ),
        *_figure_5(),
        *_conclusions(gains),
    ]


def missing_routes() -> str:
    """Where the paper's formulas give a number for a route that cannot be flown."""

    def least_centre(variant: int) -> float:
        return edge(lambda centre: total(variant, centre, 1) > 0, MODEL.floor, CENTRES[0]) / km

    return (
        "The paper does not mention that two routes can fail to exist. Variant 2 needs the match "
        f"radius to lie on the tether. That takes a centre beyond {least_centre(2):.0f} km, and at "
        f"the four centres an upper tip beyond {_least_tips(2, -np.inf)}. Variant 4 needs an arc "
        f"that meets the ground. That takes a centre beyond {least_centre(4):.0f} km, and a tip "
        f"beyond {_least_tips(4, -np.inf)}."
    )


def _least_tips(variant: int, least_gain: float) -> str:
    tips = (f"{least_tip(variant, centre, least_gain) / km:.0f}" for centre in CENTRES)
    return f"{joined(tips)} km"


def _speeds_match() -> Claim:
    radii = {centre: MODEL.match_radius(centre) for centre in CENTRES}
    matched = sum(
        radius >= lower(centre, 1)
        and abs(apogee_speed(radius) - tether_speed(centre, radius)) < _NO_BURN
        for centre, radius in radii.items()
    )
    return Claim(
        "the craft can meet the lower arm at that arm's own speed, and so dock with no burn",
        Verdict.of(matched == len(radii)),
        f"Such a point lies on the limiting tether at {matched} of the {len(radii)} centres.",
    )


def _longest_is_best(variant: int, gains: Array) -> Claim:
    shorter = []
    for centre, row in zip(CENTRES, gains, strict=True):
        if (best := int(np.nanargmax(row))) < len(row) - 1:
            at = partial(gain, variant, centre)
            share = summit(at, SHARES[max(best - 1, 0)], SHARES[best + 1])
            shorter.append(
                f"With the centre at {centre / km:g} km, a tip at {upper(centre, share) / km:.0f} "
                f"km gains {at(share):.1f}% against {row[-1]:.1f}%."
            )
    evidence = " ".join(shorter) or "No shorter tether gains more at any of the four centres."
    claim = f"the limiting length is best for variant {variant}"
    return Claim(claim, Verdict.of(not shorter), evidence)


def _nearer_is_better(variant: int) -> Claim:
    return Claim(
        f"variant {variant} gains more with the centre nearer the Earth",
        Verdict.of((np.diff([gain(variant, c, 1) for c in RADII if c >= CENTRES[0]]) < 0).all()),
        f"At the limiting length it gains {gain(variant, CENTRES[0], 1):.1f}% at "
        f"{CENTRES[0] / km:g} km and {gain(variant, CENTRES[-1], 1):.1f}% at "
        f"{CENTRES[-1] / km:g} km.",
    )


def _figure_5() -> list[Claim]:
    centre = CENTRES[1]
    ascend, dock, leave = np.array([burns(1, centre, share) for share in SHARES]).T
    matched = 2 * centre - MODEL.match_radius(centre)
    return [
        Claim(
            "in variant 1 the first and the last burn fall as the tether grows",
            Verdict.of((np.diff([ascend, leave]) < 0).all()),
            f"With the centre at {centre / km:g} km they fall from {ascend[0]:.2f} to "
            f"{ascend[-1]:.2f} km/s and from {leave[0]:.2f} to {leave[-1]:.2f} km/s.",
        ),
        Claim(
            "in variant 1 the docking burn rises as the tether grows",
            Verdict.of((np.diff(dock) > 0).all()),
            f"It first falls from {dock[0]:.2f} km/s to nothing, at an upper tip of "
            f"{matched / km:.0f} km, and only then rises to {dock[-1]:.2f} km/s. What rises "
            "throughout is the signed difference of speeds, which the paper's Figure 5 draws.",
        ),
    ]


def _conclusions(gains: dict[int, Array]) -> list[Claim]:
    lead = np.nanmin(gains[2] - np.maximum(gains[1], gains[3]))
    best = max(gains, key=lambda variant: np.nanmax(gains[variant]))
    centre = CENTRES[np.nanmax(gains[best], 1).argmax()]

    def saved(variant: int) -> float:
        return float(np.nanmax(gains[variant]) / 100 * MODEL.direct(variant == 4) / km)

    return [
        Claim(
            "variant 2 is the best from a parking orbit",
            Verdict.of(lead > -_TIE),
            f"Wherever it exists, among {len(SHARES)} lengths at each centre, its least lead over "
            f"variants 1 and 3 is {lead:.2f} points of gain.",
        ),
        Claim(
            "the greatest gain is that of variant 2, with the centre near the Earth",
            Verdict.of((best, centre) == (2, CENTRES[0])),
            f"The greatest is {np.nanmax(gains[best]):.1f}%, or {saved(best):.2f} km/s, by variant "
            f"{best} at {centre / km:g} km. Variant 4 saves up to {saved(4):.2f} km/s, but of a "
            "far larger burn.",
        ),
    ]
