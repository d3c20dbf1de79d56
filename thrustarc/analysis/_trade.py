"""Real thrusters, tried on the mission of an ideal flight."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from thrustarc._shared.tables import text_table
from thrustarc.analysis._ideal import check_ideal
from thrustarc.analysis._sizing import least_power_and_ratio, with_engine
from thrustarc.dynamics import STANDARD_GRAVITY
from thrustarc.errors import Infeasible, InputError, OutOfTime, SolveError
from thrustarc.solution import Solution
from thrustarc.spacecraft import Engine, IdealEngine, ThrottleTable, settings_of
from thrustarc.units import kW


@dataclass(frozen=True)
class Candidate:
    """How one engine fares. `status` is "solved", "infeasible" or "unsolved".

    `mass_lost` (kg) is the ideal final mass less its own, and `least_power` (W) what it needs at
    1 au: that of its `SolarArray`, or else that of its jet. Either is NaN if it is unknown.
    """

    engine: Engine
    status: str
    solution: Solution | None
    mass_lost: float
    least_power: float
    message: str = ""

    @property
    def exhaust_speeds(self) -> list[float]:
        """The exhaust speed (m/s) of each mode, if it is known. A table gives its extremes."""
        if isinstance(self.engine, ThrottleTable):
            isps = [isp for _, _, isp in self.engine.levels]
            return sorted({min(isps) * STANDARD_GRAVITY, max(isps) * STANDARD_GRAVITY})
        settings = settings_of(self.engine)
        given = {name: each.value for name, each in settings.items()}
        values = self.solution.engines[0] if self.solution else given
        chosen = (values[name] for name, each in settings.items() if each.is_isp)
        return [isp * STANDARD_GRAVITY for isp in chosen if not isinstance(isp, tuple)]


@dataclass(frozen=True)
class EngineTrade:
    """Real engines beside an ideal one, on the same mission. It prints as a table.

    Attributes:
        ideal: The flight on the ideal engine.
        candidates: How each engine fares, by its name. Each has a `status` of `"solved"`,
            `"infeasible"` or `"unsolved"`, and a `solution` or None. Its `mass_lost` (kg) is the
            ideal final mass less its own, and its `least_power` (W) is what it needs at 1 au.
            Either is NaN if it is unknown.
    """

    ideal: Solution
    candidates: dict[str, Candidate]

    def __str__(self) -> str:
        def shown(value: float, digits: int) -> str:
            return "" if math.isnan(value) else f"{value:.{digits}f}"

        rows = [["ideal", f"{self.ideal.final_mass:.1f}", "", ""]]
        for name, each in self.candidates.items():
            mass = f"{each.solution.final_mass:.1f}" if each.solution else each.status
            rows.append([name, mass, shown(each.mass_lost, 1), shown(each.least_power / kW, 3)])
        return text_table(["engine", "final mass (kg)", "lost (kg)", "least power (kW)"], rows)


def trade_engines(ideal: Solution, candidates: Mapping[str, Engine]) -> EngineTrade:
    """Fly the mission of an ideal flight on each of several on/off engines.

    Args:
        ideal: A flight with the same `IdealEngine` in every `LowThrust`.
        candidates: The engines, each under a name.

    Returns:
        How each fares. One that cannot fly the mission is recorded, and raises nothing.

    Raises:
        InputError: The flight is not on an ideal engine, or a candidate is not an on/off engine.
    """
    check_ideal(ideal)
    if not isinstance(candidates, Mapping) or not all(
        isinstance(engine, Engine) and not isinstance(engine, IdealEngine)
        for engine in candidates.values()
    ):
        raise InputError("give the candidates by name, as in {'Hall': Thruster(power=, isp=)}.")
    return EngineTrade(ideal, {str(n): _tried(ideal, each) for n, each in candidates.items()})


def _tried(ideal: Solution, engine: Engine) -> Candidate:
    mission = with_engine(ideal.mission, engine)
    least, size_ratio = math.nan, 0.0
    try:
        least, size_ratio = least_power_and_ratio(mission)
    except OutOfTime:
        raise
    except (SolveError, InputError):  # An engine that cannot be sized may still fly.
        pass
    if size_ratio > 1:
        message = f"the least power found to work is {least:.6g} W."
        return Candidate(engine, "infeasible", None, math.nan, least, message)
    try:
        solution = mission.solve()
    except OutOfTime:
        raise
    except SolveError as error:
        status = "infeasible" if isinstance(error, Infeasible) else "unsolved"
        return Candidate(engine, status, None, math.nan, least, str(error))
    return Candidate(engine, "solved", solution, ideal.final_mass - solution.final_mass, least)
