"""The smallest engine that can fly a mission."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from thrustarc._shared.spans import ends
from thrustarc._shared.symbolic import Scalar
from thrustarc.errors import Infeasible, InputError
from thrustarc.formulation import Key
from thrustarc.phases import Arrival, Departure, LowThrust, specification_of
from thrustarc.solution import Solution
from thrustarc.solver import Mission
from thrustarc.spacecraft import (
    Drive,
    ElectricEngine,
    Engine,
    IdealEngine,
    Point,
    Setting,
    SolarArray,
    drive_of,
    settings_of,
    size_name,
)

_ROOM = 4.0
"""The optimiser may at first choose an engine up to this many times as large as the one given."""
_RETRY_ROOM = 2
"""If that is too small, the limit becomes this multiple of the size that was found to be needed."""
_ARRAY_STEP, _AT_FLOOR = 0.7, 1.001
"""One solve shrinks an array to this part at most. Within this ratio of that, another follows."""


def least_power(mission: Mission) -> float:
    """Find the least power with which a mission's engine can fly it.

    Specific impulses, dates and all other limits stay as given.

    Args:
        mission: A mission with the same on/off engine in every `LowThrust`.

    Returns:
        The power (W) at 1 au of a verified flight. It is that of the `SolarArray` if the engine has
        one, and otherwise that of the jet.

    Raises:
        InputError: The engines differ, or are ideal, or are real thrusters with no `SolarArray`.
        SolveError: No flight was found.
    """
    return _smallest(mission, _only_engine(mission)).power


def least_thrust(mission: Mission) -> float:
    """Find the least thrust with which a mission's engine can fly it.

    Specific impulses, dates and all other limits stay as given.

    Args:
        mission: A mission with the same engine in every `LowThrust`, which is given by its thrust.

    Returns:
        The thrust (N) of a verified flight.

    Raises:
        InputError: The engines differ, or are not given by their thrust.
        SolveError: No flight was found.
    """
    if size_name(engine := _only_engine(mission)) != "thrust":
        raise InputError("the engine is not given by its thrust. Use least_power.")
    return _smallest(mission, engine).engines[0]["thrust"]


def least_power_and_ratio(mission: Mission) -> tuple[float, float]:
    """`least_power`, and the ratio of that engine's size to the size of the one given."""
    smallest = _smallest(mission, engine := _only_engine(mission))
    return smallest.power, smallest.engines[0][_sized(engine)] / _size(engine)


def with_engine(mission: Mission, engine: Engine) -> Mission:
    """The mission with this engine in every `LowThrust`, and in each spiral that shared theirs."""
    old = [phase.engine for phase in mission.phases if isinstance(phase, LowThrust)]
    phases = (
        replace(p, engine=engine)
        if isinstance(p, LowThrust | Departure | Arrival) and p.engine in old
        else p
        for p in mission.phases
    )
    return mission.replace(*phases)


@dataclass(frozen=True)
class _Resizable(Engine):
    """An engine whose size the optimiser chooses, up to `largest`."""

    engine: Engine
    largest: float

    def _settings(self) -> dict[str, Setting]:
        settings, name = settings_of(self.engine), size_name(self.engine)
        return settings | {name: settings[name]._replace(value=(0.0, self.largest))}

    def _drive(self, point: Point, values: Mapping[str, Scalar]) -> Drive:
        return drive_of(self.engine, point, values)


def _only_engine(mission: Mission) -> Engine:
    if not isinstance(mission, Mission):
        raise InputError(f"this takes a Mission, not a {type(mission).__name__}.")
    engines = [phase.engine for phase in mission.phases if isinstance(phase, LowThrust)]
    if not engines or any(engine != engines[0] for engine in engines):
        raise InputError("sizing needs one engine, the same in every LowThrust.")
    if isinstance(engines[0], IdealEngine):
        raise InputError(
            "an IdealEngine flies on any power, by burning more. Size a Thruster, or give the "
            "power as a range and use objective='payload'."
        )
    if isinstance(engines[0], ElectricEngine) and not isinstance(engines[0].power, SolarArray):
        raise InputError("sizing real thrusters needs a SolarArray. Sweep any other power.")
    return engines[0]


def _sized(engine: Engine) -> str:
    """The setting that is sized. Real thrusters stay as they are, and their array changes."""
    return "power" if isinstance(engine, ElectricEngine) else size_name(engine)


def _size(engine: Engine) -> float:
    return ends(settings_of(engine)[_sized(engine)].value)[1]


def _smallest_array(mission: Mission, engine: Any) -> Solution:
    """Shrink the array in steps. In one, the optimiser would leap to where no thruster runs."""

    def up_to(largest: float, start: Solution | None = None) -> Solution:
        array = replace(engine.power, power=(_ARRAY_STEP * largest, largest))
        resizable = with_engine(mission, replace(engine, power=array))
        return resizable.replace(objective=lambda totals: -totals.power).solve(warm_start=start)

    largest = _size(engine)
    try:
        found = up_to(largest)
    except Infeasible:
        found = up_to(largest := _ROOM * largest)
    while found.power < _AT_FLOOR * _ARRAY_STEP * largest:
        found = up_to(largest := _AT_FLOOR * found.power, found)
    return found


def _smallest(mission: Mission, engine: Engine) -> Solution:
    def up_to(largest: float) -> Solution:
        resizable = with_engine(mission, _Resizable(engine, largest))
        return resizable.replace(objective=lambda totals: -totals.power).solve()

    if isinstance(engine, ElectricEngine):
        return _smallest_array(mission, engine)
    name = size_name(engine)
    try:
        return up_to(_ROOM * _size(engine))
    except Infeasible as error:
        specification = specification_of(mission)
        limit = Key(specification.owner(engine), name).label(specification)
        if error.evidence.keys() != {limit}:
            raise
        return up_to(_RETRY_ROOM * error.evidence[limit])
