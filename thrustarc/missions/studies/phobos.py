"""Sample return from Phobos on solar power: launch-window maps, and the choice of thruster."""

from functools import partial
from typing import Any, Unpack

from thrustarc import EngineTrade, SolarPower, ideal_cost, ideal_payload, trade_engines
from thrustarc.missions.sample_return import MARS_BUDGET, MARS_LAUNCHER, engine, phobos
from thrustarc.missions.studies._mars_windows import windows
from thrustarc.missions.studies._sample_return import SOURCE, pair, plot_accelerations, traded
from thrustarc.output import Chart, Report, Table, plot_engine_trade, plot_trajectory
from thrustarc.parallel import SweepKeywords
from thrustarc.units import km, kW, tonne

_LAUNCH_MASSES = {1.0: 2370, 1.6: 2326, 2.0: 2270, 2.3: 2238}
# The published final mass (kg) by the engine's exhaust speeds (km/s); None is infeasible.
_PUBLISHED: dict[str, dict[tuple[int, ...], int | None]] = {
    "A": {(): 1960, (16,): 1845, (21,): 1927, (50,): None},
    "B": {(): 1925, (16,): 1837, (21,): None, (16, 21): 1908},
}
_FITTED_EXCESS = 0.45 * km


def run(**options: Unpack[SweepKeywords]) -> Report:
    """Draw both Mars maps, and fly the 400-day mission on each engine."""
    window_parts, window_data = windows(options)
    trades = {case: _trade(case, 0.0) for case in _PUBLISHED}
    stated = {case: traded(each) for case, each in trades.items()}
    fitted = {case: traded(_trade(case, _FITTED_EXCESS)) for case in _PUBLISHED}
    costs = {case: ideal_cost(each.ideal) for case, each in trades.items()}
    launched = {speed: MARS_LAUNCHER.mass(speed * km) for speed in _LAUNCH_MASSES}
    point = ideal_payload(MARS_BUDGET, mass=2270, cost=0.65, power=3.75 * kW)
    slopes = {
        "by_mass": point.by_mass,
        "by_cost": point.by_cost / tonne,
        "by_power": point.by_power * kW / tonne,
    }
    real = trades["B"].candidates["16 and 21 km/s"].solution or trades["B"].ideal
    flights = {f"{case}, ideal": each.ideal for case, each in trades.items()}
    parts: list[str | Table | Chart] = [
        f"{SOURCE} Each flight is a rendezvous with Mars; manoeuvres there are not modelled.",
        Table(
            "The launcher, as a line in C3",
            ["excess speed (km/s)", "mass (kg)"],
            [[f"{v:g}", pair(mass, launched[v], 0)] for v, mass in _LAUNCH_MASSES.items()],
        ),
        Table(
            "Slopes of the payload at 2.27 t, J* = 0.65 and 3.75 kW",
            ["by", "slope"],
            [
                ["launch mass (t/t)", pair(0.64, slopes["by_mass"], 3)],
                ["cost (t per m^2/s^3)", pair(-0.55, slopes["by_cost"], 3)],
                ["jet power (t/kW)", pair(0.02, slopes["by_power"], 3)],
            ],
        ),
        _engine_table(stated, fitted),
        "[a] Not reproducible: the stated model gives less in every cell, and cannot fly case A at "
        f"21 km/s. Its ideal costs J* are {costs['A']:.4f} and {costs['B']:.4f}. The last columns "
        "allow 0.45 km/s of excess speed at Mars. That number is fitted to the published masses, "
        "and is only a hypothesis on what the paper did.",
        *window_parts,
        Chart("phobos-trajectory", "Case B on two modes.", partial(plot_trajectory, real)),
        Chart(
            "phobos-accelerations",
            "The acceleration programmes of the 400-day flights.",
            partial(plot_accelerations, "400 days to Mars", flights | {"B, two modes": real}),
        ),
        *(
            Chart(
                f"phobos-engines-{case.lower()}",
                f"The ideal exhaust speed of case {case}, against the thrusters.",
                partial(plot_engine_trade, each),
            )
            for case, each in trades.items()
        ),
    ]
    data = {
        "launcher": {f"{speed:g} km/s": mass for speed, mass in launched.items()},
        "slopes": slopes,
        "ideal_cost": costs,
        "stated_model": stated,
        "fitted_excess": fitted,
        "windows": window_data,
    }
    return Report("Sample return from Phobos", parts, data)


def _name(speeds: tuple[int, ...]) -> str:
    return f"{' and '.join(map(str, speeds))} km/s" if speeds else "ideal"


def _trade(case: str, excess: float) -> EngineTrade:
    arrays = SolarPower(3.84 * kW)
    candidates = {
        _name(speeds): engine(arrays, *(speed * km for speed in speeds))
        for speeds in _PUBLISHED[case]
        if speeds
    }
    return trade_engines(phobos(case, engine(arrays), (0, excess)).solve(), candidates)


def _engine_table(*models: dict[str, dict[str, Any]]) -> Table:
    rows = []
    for case, engines in _PUBLISHED.items():
        for speeds, published in engines.items():
            row = [f"{case}, {_name(speeds)}", str(published or "infeasible")]
            for model in models:
                found = model[case][_name(speeds)]
                mass, least = found["final_mass"], found.get("least_power")
                row += [f"{mass:.1f}" if mass else found["status"]]
                row += [f"{least / kW:.2f}" if least else ""]
            rows.append(row)
    headings = ["engine", "published [a]", "stated model", "least kW", "fitted excess", "least kW"]
    return Table("Final mass (kg) after 400 days at 3.84 kW", headings, rows)
