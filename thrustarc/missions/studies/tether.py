"""Departure to Mars from a tether in Earth orbit, by four routes (Birev, 2016)."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from thrustarc import InputError
from thrustarc.missions._climb import Array
from thrustarc.missions.studies._mars import Claim, canvas, claims_data, legend, shown
from thrustarc.missions.tether import Model
from thrustarc.output import Chart, Report, Table
from thrustarc.units import km

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CENTRES = (7000 * km, 10000 * km, 15000 * km, 20000 * km)
ROUTES = {1: "to the lower tip", 2: "to the match radius", 3: "to the centre", 4: "from the ground"}
_MODEL = Model()
_BURNS = "ascend", "dock", "leave"
_SHARES = np.linspace(0, 1, 201)
"""Lengths of the upper arm, as parts of the limiting length."""
_RADII = np.linspace(_MODEL.floor, 22000 * km, 305)


def run() -> Report:
    """The four routes at the paper's centre radii, and its claims."""
    rows = [_row(centre, share) for share in (1.0, 0.5) for centre in CENTRES]
    claims, m = _claims(), _MODEL
    parts: list[str | Table | Chart] = [
        'N. V. Birev, "Employing a tether system for a Mars mission", Politekhnicheskiy '
        "molodezhnyy zhurnal, 2016, no. 3. Its results are plots, so no delta-v here has a "
        "published value to stand beside; its claims do.",
        f"Published: the four centre radii, and a lower tip no lower than {m.floor / km:g} km.",
        "Identified: nothing.",
        f"Assumed: a parking orbit at {m.parking_altitude / km:g} km, losses of "
        f"{m.ascent_losses / km:g} km/s from the ground, and a Hohmann transfer between circular "
        f"planets, at an excess speed of {m.excess_speed / km:.5f} km/s. The tether's mass, "
        "strength and recoil are left out.",
        "The variants go " + "; ".join(f"{n}, {way}" for n, way in ROUTES.items()) + ". The first "
        f"three gain against {m.direct() / km:.4f} km/s from the parking orbit, and the last "
        f"against {m.direct(from_ground=True) / km:.4f} km/s from the ground.",
        _table("At the limiting length: radii (km), delta-v (km/s) and gain (%)", rows[:4]),
        _table("At half that length", rows[4:]),
        _undefined(),
        *map(str, claims),
        Chart(
            "delta-v-length",
            "Delta-v against the upper arm's length. A gap is a route that does not exist.",
            partial(_against_length, _total, "delta-v (km/s)"),
        ),
        Chart(
            "gain-length",
            "The gain over a departure with no tether, against the upper arm's length.",
            partial(_against_length, _gain, "gain (%)"),
        ),
        Chart(
            "delta-v-centre",
            "Delta-v against the centre's radius, at the limiting length and at half of it.",
            _against_centre,
        ),
        Chart(
            "components-length",
            "Each route's burns against the upper arm's length, with the centre at 10000 km.",
            partial(_components, "upper arm (km)", [(CENTRES[1], share) for share in _SHARES]),
        ),
        Chart(
            "components-centre",
            "Each route's burns against the centre's radius, at the limiting length.",
            partial(_components, "centre radius (km)", [(centre, 1.0) for centre in _RADII]),
        ),
    ]
    data = {
        "excess_speed": m.excess_speed,
        "direct": {"parking_orbit": m.direct(), "ground": m.direct(from_ground=True)},
        "tethers": rows,
        "claims": claims_data(claims),
    }
    return Report("Departure to Mars from a tether", parts, data)


def _upper(centre: float, share: float) -> float:
    return centre + share * (_MODEL.limiting_radius(centre) - centre)


@cache
def _burns(variant: int, centre: float, share: float) -> tuple[float, ...]:
    """In km/s, or NaN where the route does not exist."""
    try:
        burns = _MODEL.burns(variant, centre, _upper(centre, share))
    except InputError:
        return (np.nan,) * len(_BURNS)
    return tuple(burns[name] / km for name in _BURNS)


def _total(variant: int, centre: float, share: float) -> float:
    return sum(_burns(variant, centre, share))


def _gain(variant: int, centre: float, share: float) -> float:
    return 100 * (1 - _total(variant, centre, share) * km / _MODEL.direct(variant == 4))


def _by_length(variant: int, centre: float) -> Array:
    return np.array([_gain(variant, centre, share) for share in _SHARES])


def _edge(holds: Callable[[float], bool], low: float, high: float) -> float:
    """Where something starts to hold, on the way from `low` to `high`."""
    for _ in range(30):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def _summit(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function with one maximum has it, be that smooth or a corner."""
    step = 1e-5 * (high - low)
    return _edge(lambda x: function(x + step) < function(x), low, high)


def _least_tips(variant: int, least_gain: float) -> str:
    def tip(centre: float) -> float:
        return _upper(centre, _edge(lambda s: _gain(variant, centre, s) > least_gain, 0, 1))

    return ", ".join(f"{tip(centre) / km:.0f}" for centre in CENTRES) + " km"


def _row(centre: float, share: float) -> dict[str, Any]:
    def known(value: float) -> float | None:
        return None if np.isnan(value) else value

    tether = _MODEL.tether(1, centre, _upper(centre, share))
    return {
        "centre": centre,
        "upper": tether.upper,
        "lower": tether.lower,
        "match": _MODEL.match_radius(centre),
        "delta_v": [known(_total(variant, centre, share) * km) for variant in ROUTES],
        "gain": [known(_gain(variant, centre, share) / 100) for variant in ROUTES],
    }


def _table(title: str, rows: list[dict[str, Any]]) -> Table:
    radii = ["centre", "upper", "lower", "match"]
    cells = [
        [f"{row[name] / km:.1f}" for name in radii]
        + [
            f"{shown(delta_v, km, '.4f')} {shown(gain, 0.01, '6.2f')}"
            for delta_v, gain in zip(row["delta_v"], row["gain"], strict=True)
        ]
        for row in rows
    ]
    return Table(title, radii + [f"variant {variant}" for variant in ROUTES], cells)


def _undefined() -> str:
    def least_centre(variant: int) -> float:
        return _edge(lambda c: _total(variant, c, 1.0) > 0, _MODEL.floor, CENTRES[0]) / km

    return (
        "The paper mentions no route that fails to exist, but two can. Variant 2 needs the match "
        f"radius on the tether: a centre from {least_centre(2):.0f} km, and at the four centres an "
        f"upper tip from {_least_tips(2, -np.inf)}. Variant 4 needs an arc that meets the ground: "
        f"a centre from {least_centre(4):.0f} km, and a tip from {_least_tips(4, -np.inf)}."
    )


def _claims() -> list[Claim]:
    gains = {variant: np.array([_by_length(variant, c) for c in CENTRES]) for variant in ROUTES}
    lead = np.nanmin(gains[2] - np.maximum(gains[1], gains[3]))
    corner = _edge(lambda c: _MODEL.tether(1, c).lower > _MODEL.floor, *_RADII[[0, -1]])
    ground = _summit(lambda centre: _gain(4, centre, 1.0), CENTRES[0], CENTRES[-1])
    spread = np.ptp([_total(variant, CENTRES[0], 1.0) for variant in (1, 2, 3)])
    return [
        Claim(
            "variant 2 is the best from a parking orbit",
            lead > -1e-3,
            f"Where it exists, among {len(_SHARES)} lengths at each centre, its least lead is "
            f"{lead:.2f} points.",
        ),
        *map(_nearer_is_better, (1, 2, 3)),
        Claim(
            "variant 4 is best with the centre near 10000 km",
            abs(ground / CENTRES[1] - 1) < 0.05,
            f"At the limiting length its gain peaks at {_gain(4, ground, 1.0):.1f}% at "
            f"{ground / km:.0f} km"
            + (", a corner that the floor makes." if abs(ground - corner) < km else "."),
        ),
        Claim(
            "the floor matters only with the centre below about 10000 km",
            abs(corner / CENTRES[1] - 1) < 0.05,
            f"The lower tip leaves it at {corner / km:.0f} km.",
        ),
        Claim(
            f"variants 1 to 3 are close with the centre at {CENTRES[0] / km:g} km",
            spread * km < 0.1 * _MODEL.direct(),
            f"They lie within {spread:.2f} km/s.",
        ),
        Claim(
            "a tether gains only beyond some length",
            all((gains[v][:, 0] < 0).all() and (gains[v][:, -1] > 0).all() for v in (1, 3)),
            f"Variant 1 needs an upper tip beyond {_least_tips(1, 0)}, and variant 3 beyond "
            f"{_least_tips(3, 0)}.",
        ),
        *(_longest_is_best(variant, gains[variant]) for variant in (1, 3, 4)),
    ]


def _nearer_is_better(variant: int) -> Claim:
    radii = np.linspace(CENTRES[0], CENTRES[-1], 131)
    gains = [_gain(variant, centre, 1.0) for centre in radii]
    evidence = f"At the limiting length it gains {gains[0]:.1f}% at {radii[0] / km:.0f} km"
    if not (holds := bool((np.diff(gains) < 0).all())):
        worst = _summit(lambda centre: -_gain(variant, centre, 1.0), radii[0], radii[-1])
        evidence += f", {_gain(variant, worst, 1.0):.1f}% at {worst / km:.0f} km"
    evidence += f" and {gains[-1]:.1f}% at {radii[-1] / km:.0f} km."
    return Claim(f"variant {variant} gains more with the centre nearer the Earth", holds, evidence)


def _longest_is_best(variant: int, gains: Array) -> Claim:
    shorter = []
    for centre, row in zip(CENTRES, gains, strict=True):
        if (best := int(np.nanargmax(row))) < len(row) - 1:
            gain = partial(_gain, variant, centre)
            share = _summit(gain, _SHARES[max(best - 1, 0)], _SHARES[best + 1])
            shorter.append(
                f"With the centre at {centre / km:g} km, a tip at {_upper(centre, share) / km:.0f} "
                f"km gains {gain(share):.1f}% against {row[-1]:.1f}%."
            )
    evidence = " ".join(shorter) or "No shorter tether gains more at any of the four centres."
    return Claim(f"the limiting length is best for variant {variant}", not shorter, evidence)


def _name(variant: int) -> str:
    return f"{variant}: {ROUTES[variant]}"


def _baselines(panel: Any) -> None:
    for ground, style, start in (False, "--", "orbit"), (True, ":", "the ground"):
        level = _MODEL.direct(ground) / km
        panel.axhline(level, color="k", linestyle=style, lw=1, label=f"no tether, from {start}")


def _against_length(measure: Callable[[int, float, float], float], label: str) -> Figure:
    figure, panels = canvas("upper arm (km)", label, 2, 2)
    for panel, centre in zip(panels, CENTRES, strict=True):
        arms = _SHARES * (_upper(centre, 1.0) - centre) / km
        for variant in ROUTES:
            panel.plot(arms, [measure(variant, centre, s) for s in _SHARES], label=_name(variant))
        panel.set_title(f"centre at {centre / km:g} km")
        if measure is _total:
            _baselines(panel)
        else:
            panel.axhline(0, color="k", linewidth=0.8)
    return legend(figure, 3 if measure is _total else 4)


def _against_centre() -> Figure:
    figure, panels = canvas("centre radius (km)", "delta-v (km/s)", 1, 2)
    for panel, share, title in zip(panels, (1.0, 0.5), ("limiting", "half"), strict=True):
        for variant in ROUTES:
            totals = [_total(variant, centre, share) for centre in _RADII]
            panel.plot(_RADII / km, totals, label=_name(variant))
        panel.set_title(f"{title} length")
        panel.locator_params("x", nbins=4)
        _baselines(panel)
    return legend(figure, 3)


def _components(label: str, tethers: list[tuple[float, float]]) -> Figure:
    figure, panels = canvas(label, "delta-v (km/s)", 2, 2)
    one_centre = tethers[0][0] == tethers[-1][0]
    x = np.array([_upper(c, share) - c if one_centre else c for c, share in tethers]) / km
    for panel, variant in zip(panels, ROUTES, strict=True):
        burns = np.array([_burns(variant, *tether) for tether in tethers])
        panel.plot(x, burns.sum(1), "k", linewidth=3, label="total")
        panel.plot(x, burns, label=_BURNS)
        panel.set(title=_name(variant), xlim=x[[0, -1]])
        panel.locator_params("x", nbins=5)
    return legend(figure)
