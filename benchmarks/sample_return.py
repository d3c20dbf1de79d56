"""Check the three sample-return studies against an independent solution of the paper's model.

The reference values come from Hermite-Simpson collocation in cylindrical coordinates. Where no
tolerance goes with one, it is the rounding of its last digit, or that of the like quantity.

Usage: python benchmarks/sample_return.py [STORE]
"""

import sys
from collections import defaultdict
from dataclasses import replace

import numpy as np

from thrustarc import Epoch, SolarPower, compare, ideal_cost, ideal_payload
from thrustarc.bodies import EARTH_MOON
from thrustarc.missions import sample_return as paper
from thrustarc.missions.studies import fortuna, phobos, vesta
from thrustarc.missions.studies._sample_return import payload
from thrustarc.units import day, deg, km, kW

OUT = ("I", "II", "III", "IV")
gaps = defaultdict(list)


def check(name, tolerance, found, expected):
    found, expected = np.ravel(np.array(found, float)), np.ravel(expected)
    assert found.shape == expected.shape, name
    gaps[name, tolerance] += np.abs(found - expected).tolist()


def column(rows, key, names=None):
    return [rows[name][key] for name in names or rows]


def cost(mission, departure=None, arrival=None):
    """The ideal cost, with some fields of the departure and of the arrival changed."""
    first, arc, last = mission.phases
    changed = replace(first, **departure or {}), arc, replace(last, **arrival or {})
    return ideal_cost(mission.replace(*changed).solve())


def days_from(dates, expected):
    return [(Epoch.of(a) - Epoch.of(b)) / day for a, b in zip(dates, expected, strict=True)]


def span(values):
    return min(values), max(values)


def check_vesta(data):
    flights, back, trips = data["flights"], ("V", "VI"), ("II+V", "III+VI", "IV+VI")
    check("Vesta: J out", 0.01, column(flights, "cost", OUT), [1.3129, 1.0858, 0.9311, 0.6747])
    check("Vesta: J back", 0.02, column(flights, "cost", back), [0.7348, 0.4444])
    check("Vesta: J of round trips", 0.02, column(flights, "cost", trips), [1.821, 1.376, 1.119])
    check("Vesta: J back", 0.02, data["II+V_waiting"]["cost"] - flights["II"]["cost"], 0.784)
    angles = [365.5, 321.3, 604.6, 603.0, 303.5, 253.4]
    check("Vesta: angle (deg)", 1, column(flights, "angle_deg", OUT + back), angles)
    check("Vesta: entry speed (m/s)", 10, column(flights, "arrival_speed", back), [8110, 6770])
    loads = column(flights, "payload_t", OUT + trips)
    for power, expected in {
        "10 kW": [0.007, 0.133, 0.481, 0.661, -0.605, -0.063, 0.095],
        "14 kW": [0.472, 0.522, 0.866, 0.947, -0.106, 0.412, 0.490],
        "15 kW": [0.558, 0.592],
    }.items():
        check("Vesta: payload (t)", 0.01, [x[power] for x in loads[: len(expected)]], expected)
    check("Vesta: payload (t)", 0.01, payload(6100, 1.84, 15), 0.107)
    for vinf, expected in {0: [3.26, 5.21], 3: [1.22, 1.27], 6: [0.80, 0.46]}.items():
        found = [cost(paper.vesta_return(row, vinf=(0, vinf * km))) for row in back]
        check("Vesta: J back, entry speed capped", 0.02, found, expected)
    for row, month, expected in (("V", "2002-05", [0.72, 0.78]), ("VI", "2003-07", [0.42, 0.46])):
        dates = [{"date": f"{month}-{each:02} TDB"} for each in (1, 11, 21, 31)]
        found = [cost(paper.vesta_return(row), arrival=each) for each in dates]
        check("Vesta: J back, across the month", 0.02, span(found), expected)
    check("Vesta: solar J*", 0.01, list(data["solar_cost"].values()), [3.46, 3.40, 2.69, 2.09])


def check_fortuna(data):
    flights, returns, published = data["flights"], data["returns"], [0.94, 0.77, 1.10, 0.98]
    check("Fortuna: J", 0.03, column(flights, "cost"), [0.935, 0.777, 1.114, 0.998])
    check("Fortuna: J", 0.03, column(flights, "cost_at_2_km_s"), [1.483, 1.156, 1.464, 1.508])
    check("Fortuna: angle (deg)", 1, column(flights, "angle_deg"), [302, 378, 292, 302])
    check("Fortuna: angle (deg)", 1, column(returns, "angle_deg"), [208.3, 198.2])
    check("Fortuna: years", 0.1, column(flights, "years"), [2.0, 2.5, 2.0, 2.3])
    check("Fortuna: years", 0.1, column(returns, "years"), [1.20, 1.44])
    check("Fortuna: burn (m/s)", 10, column(returns, "delta_v"), [5227, 3712])
    loads = [[0.469, 0.856], [0.708, 1.048], [0.261, 0.685], [0.416, 0.812]]
    lighter = [[0.31, 0.67], [0.53, 0.84], [0.12, 0.51], [0.26, 0.63]]
    for mass, key, expected in (
        (6100, "payload_t", loads),
        (5800, "consistent_payload_t", lighter),
    ):
        found = [[payload(mass, each, power) for power in (10, 14)] for each in published]
        check("Fortuna: payload from the published J (t)", 0.01, found, expected)
        found = [list(each.values()) for each in column(flights, key)]
        check("Fortuna: payload (t)", 0.025, found, expected)
    found = [list(each.values()) for each in column(data["round_trips"], "returned_t")]
    returned = [[0.075, 0.135], [0.113, 0.167], [0.068, 0.179], [0.187, 0.276]]
    check("Fortuna: mass returned (t)", 0.025, found, returned)
    burns = {row: each["delta_v"] for row, each in returns.items()}
    found = [
        [
            payload(6100, published[OUT.index(out)], p) * np.exp(-(burns[back] + 300) / 3000)
            for p in (10, 14)
        ]
        for out, back in (row.split("+") for row in data["round_trips"])
    ]
    check("Fortuna: returned from the published J (t)", 0.01, found, returned)
    arrays = paper.engine(SolarPower(14 * kW))
    found = span([cost(paper.fortuna(row, arrays)) for row in OUT])
    check("Fortuna: range of solar J*", 0.05, found, [2.4, 3.4])


def check_phobos(data):
    launched = list(map(round, data["launcher"].values()))
    check("Phobos: launch mass (kg)", 6, launched, [2370, 2326, 2270, 2238])
    check("Phobos: payload slopes", 0.0005, list(data["slopes"].values()), [0.638, -0.576, 0.020])
    check("Phobos: J*", 0.0001, list(data["ideal_cost"].values()), [0.6712, 0.9290])
    for model, masses, least in (
        (
            "stated_model",
            [1871.9, 1802.3, 0, 0, 1815.2, 1784.7, 0, 1805.4],
            {1: 3.13, 2: 4.26, 3: 10.9, 5: 3.69, 6: 4.98, 7: 3.69},
        ),
        (
            "fitted_excess",
            [1961.1, 1860.9, 1940.1, 0, 1907.3, 1843.3, 0, 1898.5],
            {3: 8.78, 6: 4.61},
        ),
    ):
        cells = [cell for case in data[model].values() for cell in case.values()]
        check("Phobos: final mass (kg)", 2, [cell["final_mass"] or 0 for cell in cells], masses)
        verdicts = [cell["status"] == "infeasible" for cell in cells]
        check("Phobos: infeasible verdicts", 0, verdicts, [not mass for mass in masses])
        ratios = [cells[k]["least_power"] / (power * kW) for k, power in least.items()]
        check("Phobos: least power (relative)", 0.002, ratios, [1] * len(least))
    found = [cell["final_mass"] or 0 for cell in cells]
    published = [1960, 1845, 1927, 0, 1925, 1837, 0, 1908]
    check("Phobos: fitted excess against the paper (kg)", 25, found, published)


def check_windows(data):
    fixed, best, name = data["fixed"], data["best"], "Mars maps: final mass (kg)"
    check(name, 5, column(fixed["ridge"], "final_mass"), [1784, 1841, 1873])
    check(name, 5, column(best["ridge"], "final_mass"), [1901, 1923, 1929])
    check(name, 5, column(fixed, "final_mass", ["early", "second"]), [1758, 1971])
    check(name, 5, [best["early"]["final_mass"], fixed["maxima"]["700"][0]], [1759, 1794])
    dates = [*column(fixed["ridge"], "start", ["450", "750"]), fixed["second"]["start"]]
    dates += column(best["ridge"], "start")
    expected = ["2005-06-13", "2005-05-09", "2004-11-10", "2005-07-15", "2005-07-10", "2005-07-10"]
    check("Mars maps: launch date (d)", 15, days_from(dates, expected), [0] * 6)
    speeds = column(best, "departure_speed", ["early", "late"])
    check("Mars maps: best excess speed (m/s)", 5, speeds, [1160, 2450])
    speeds, costs = (column(best["ridge"], key) for key in ("departure_speed", "cost"))
    name = "Mars maps: excess speed at the maxima (m/s)"
    check(
        name, 50, [*speeds, best["second"]["departure_speed"]], [*np.clip(speeds, 2100, 2400), 1300]
    )
    # On the ridge, 0.009 of cost is worth the maps' 5 kg.
    check("Mars maps: J* on the ridge", 0.009, costs, np.clip(costs, 0.56, 0.60))
    maxima = [fixed["maxima"][days] for days in ("675", "700", "750", "775")]
    check("Mars maps: number of maxima", 0, list(map(len, maxima)), [1, 2, 2, 2])
    check("Mars maps: number of maxima", 0, [each[0] > each[-1] for each in maxima], [0, 0, 0, 1])


def show_remarks(slopes):
    """Figures that the reference gives only roughly, and with no tolerance."""

    def show(name, found, expected, digits=2):
        print(f"{name}: {', '.join(f'{x:.{digits}f}' for x in np.ravel(found))} ({expected})")

    for row, angle in zip(OUT, (302, 378, 292, 302), strict=True):
        found = [
            cost(paper.fortuna(row), {"date": a}, {"date": b}) for a, b in dates_of(row, angle)
        ]
        expected = {"I": "0.93 to 0.95", "II": "0.78", "III": "1.10 to 1.13", "IV": "0.98 to 1.03"}
        show(f"Fortuna {row}: J over the dates with its angle", span(found), expected[row], 3)
    losses, found = [], []
    for row in OUT:
        for power in (10 * kW, 14 * kW):
            engines = (paper.engine(power, *modes) for modes in ([], [21e3], [21e3, 35e3]))
            ideal, *real = (paper.fortuna(row, each).solve() for each in engines)
            losses.append([ideal.final_mass - each.final_mass for each in real])
            point = ideal_payload(
                paper.ASTEROID_BUDGET, mass=6100, cost=ideal_cost(ideal), power=power
            )
            found.append(point.by_cost / 1000)
    show("Fortuna: kg lost on one mode", span([each[0] for each in losses]), "280 to 930", 0)
    show("Fortuna: kg lost on two modes", span([each[1] for each in losses]), "26 to 290", 0)
    show("asteroids: payload by mass", slopes["by_mass"], "0.41 to 0.73", 3)
    show("asteroids: payload by J", span(found + slopes["by_cost"]), "-1.46 to -0.96")
    show("asteroids: payload by power", slopes["by_power"], "0.05 to 0.15")
    flights = [make(row) for make in (paper.vesta, paper.fortuna) for row in OUT]
    shifts = [100 * abs(cost(each, {"body": EARTH_MOON}) / cost(each) - 1) for each in flights]
    show("J from the Earth-Moon barycentre, % change", max(shifts), "up to 0.6")
    for case, expected in (("A", "3.38"), ("B", "4.09")):
        mission = paper.phobos(case, paper.engine(SolarPower(100 * kW), 16 * km))
        window = replace(mission.phases[0], date=("2005-05-29 TDB", "2005-07-28 TDB"))
        flight = mission.replace(window, *mission.phases[1:]).solve()
        gain = 16 * np.log(flight.initial_mass / flight.final_mass)
        show(f"Phobos {case} at 100 kW: km/s needed", gain, expected)
    cells = [("A", [], 1960), ("A", [16e3], 1845), ("A", [21e3], 1927)]
    cells += [("B", [], 1925), ("B", [16e3], 1837), ("B", [16e3, 21e3], 1908)]
    for excess, arrays, expected in (
        (320, SolarPower(4.25 * kW), "within 6, 6"),
        (300, SolarPower(3.84 * kW, exponent=1.7), "within 1, 19"),
    ):
        misses = [
            abs(paper.phobos(c, paper.engine(arrays, *m), (0, excess)).solve().final_mass - mass)
            for c, m, mass in cells
        ]
        name = f"Phobos with {excess} m/s at Mars: kg off the paper in A, B"
        show(name, [max(misses[:3]), max(misses[3:])], expected, 1)


def dates_of(row, angle):
    """The first, middle and last pair of days in a Fortuna row's months that sweep its angle."""
    departure, _, arrival = paper.fortuna(row).phases
    months = [np.datetime64(each.date.iso("TDB")[:7]) for each in (departure, arrival)]
    starts, ends = (
        [f"{d} TDB" for d in np.arange(m, m + 1, dtype="datetime64[D]")] for m in months
    )
    first = [np.arctan2(*departure.body.state(date)[1::-1]) / deg for date in starts]
    last = [np.arctan2(*arrival.body.state(date)[1::-1]) / deg for date in ends]
    misses = (np.subtract.outer(last, first) - angle + 180) % 360 - 180
    pairs = [(starts[a], ends[b]) for b, a in np.argwhere(np.abs(misses) <= 0.5)]
    return pairs[0], pairs[len(pairs) // 2], pairs[-1]


def check_methods():
    arrays = SolarPower(3.84 * kW)
    for mission in (
        paper.vesta("III"),
        paper.vesta_round_trip(),
        paper.fortuna_round_trip(),
        paper.phobos("A"),
        paper.phobos("A", paper.engine(arrays, 16 * km)),
        paper.phobos("B", paper.engine(arrays, 16 * km, 21 * km)),
        paper.fortuna("III", paper.engine(10 * kW, 21 * km, 35 * km)),
    ):
        both = compare(mission.solve())
        check("direct against indirect: mass (kg)", 1e-3, both.mass_gap, 0)
        check("direct against indirect: switch (s)", 60, both.switch_gap, 0)


asteroid = vesta.run().data
check_vesta(asteroid)
check_fortuna(fortuna.run().data)
mars = phobos.run(store=sys.argv[1] if len(sys.argv) > 1 else None).data
check_phobos(mars)
check_windows(mars["windows"])
check_methods()
show_remarks(asteroid["slopes"])

print(f"\n{'quantity':<48}values  worst gap  tolerance")
for (name, tolerance), found in gaps.items():
    verdict = "" if max(found) <= tolerance else "  MISSED"
    print(f"{name:<48}{len(found):>6}{max(found):>11.2g}{tolerance:>11g}{verdict}")
sys.exit(not all(max(found) <= tolerance for (_, tolerance), found in gaps.items()))
