"""Correcting the averaged cost of each spiral, until it is that of the spiral flown in full."""

from thrustarc._shared.log import logged
from thrustarc.ephemeris import CircularPlanet
from thrustarc.formulation import SharedParameters
from thrustarc.phases import Specification
from thrustarc.solution import FlownSpiral, Record
from thrustarc.spacecraft import largest_settings
from thrustarc.units import day

_AGREED = 1e-4
"""A spiral's plan is corrected until it is within this part of the flown one."""


def first_calibrated(mission: Specification) -> Specification:
    """The mission with each spiral's cost corrected for a likely mass and date."""
    if not mission.spirals or mission.corrections:
        return mission
    launch, times = sum(mission.timeline.windows[0]) / 2, [0.0]
    masses = dict(zip(mission.spirals, mission.masses_before_spirals(), strict=True))
    for index, (shortest, longest) in enumerate(mission.timeline.durations):
        likely = (shortest + longest) / 2
        if index in masses:
            likely = min(float(mission.spirals[index].estimate(masses[index]).duration), longest)
        times.append(times[-1] + likely)
    windows = mission.timeline.windows
    times = [min(max(t, w[0] - launch), w[1] - launch) for t, w in zip(times, windows, strict=True)]
    engines = {index: largest_settings(each) for index, each in mission.engines.items()}
    places = (each.body for each in mission.encounters.values())
    longitudes = {each.name: 0.0 for each in places if isinstance(each, CircularPlanet)}
    shared = SharedParameters(launch, times, engines, longitudes)
    return _corrected(mission, {i: FlownSpiral(mission, i, shared, m) for i, m in masses.items()})


def recalibrated(record: Record) -> Specification | None:
    """The mission with its spirals corrected for this flight, or None if they agree already."""
    off = {index: each for index, each in record.spirals.items() if not each.error < _AGREED}
    return _corrected(record.mission, off) if off else None


def _corrected(mission: Specification, spirals: dict[int, FlownSpiral]) -> Specification:
    with logged("spirals by the full equations") as stage:
        corrections = {index: each.correction for index, each in spirals.items()}
        misses = (f"{each.miss.duration / day:+.3f} d" for each in spirals.values())
        stage.outcome = f"{', '.join(misses)} from the plan"
    return mission.corrected({**mission.corrections, **corrections})
