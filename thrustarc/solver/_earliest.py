"""Of flights that differ only in how long they coast beside a body, the one that arrives first.

Once a rendezvous is complete, the spacecraft shares the body's orbit and every later arrival is
as good. The optimiser then ends on any of them, or wherever the body's own perturbations, which
the spacecraft does not feel, happen to favour it by a few grams.
"""

from thrustarc._shared.deadline import going_on
from thrustarc._shared.log import logged
from thrustarc.formulation import Formulation, Key
from thrustarc.ocp import Method, refine, resolve
from thrustarc.ocp.model import (
    Model,
    Trajectory,
    parameter_slopes,
)
from thrustarc.phases import Specification, value_of
from thrustarc.solution import Record, flight_from
from thrustarc.solver._burns import holding_idle_burns
from thrustarc.solver._idle_coasts import (
    WORTH_CUTTING,
    rendezvous_legs,
    shortened,
    shorter_durations,
)

_MOST_CUTS = 3
"""How often an idle coast is cut off. A solve may leave a new one, by moving the launch."""
_EQUAL_COST = 1e-4
"""Flights are equal if their scaled costs are this close: 0.1 kg in a tonne, or 1 m/s of delta-v.

A year beside Mars gains up to half as much, from the other planets' pull on it.
"""
_FLAT = 1e-7, 1e-4
"""Between these, a scaled slope by a duration is more than noise, but only a perturbation's."""


def cut_short(
    formulation: Formulation, record: Record, method: Method, error: float
) -> Trajectory | None:
    """An optimum that is as good as the flight and arrives sooner, if one is found."""
    least = -value_of(record.mission.goal, record.totals) / abs(formulation.model.objective_scale)
    best = None
    for _ in range(_MOST_CUTS):
        for durations in shorter_durations(record):
            with going_on():
                found = _solved(formulation, record, durations, method, error)
                flown = Record(record.mission, flight_from(formulation, found))
                if found.cost < least + _EQUAL_COST and _is_earlier(flown, record):
                    best, record = found, flown
                    break
        else:
            break
    return best


def _solved(
    formulation: Formulation,
    record: Record,
    durations: dict[int, float],
    method: Method,
    error: float,
) -> Trajectory:
    """The optimum with arcs no longer than these, or else the nearest one beyond."""
    with logged(f"exact solve with no coast after the rendezvous ({method})") as stage:
        start = shortened(formulation, record, durations)
        free = holding_idle_burns(formulation.model, record.mission, start.parameters)
        held = _no_longer(free, record.mission, durations)
        found = resolve(held, start, method, error)
        gains = -parameter_slopes(free, found)[held.parameters.high < free.parameters.high]
        if gains.max(initial=0.0) > _FLAT[1]:
            found = refine(free, found, method, error)
        stage.outcome = f"objective {found.cost * free.objective_scale:.9g}"
    return found


def _is_earlier(one: Record, other: Record) -> bool:
    """Whether the rendezvous of one flight are, taken together, sooner than those of the other."""
    ends = [leg.last for leg in rendezvous_legs(other)]
    first, second = (
        sum(each.flight.shared.launch + each.flight.shared.times[i] for i in ends)
        for each in (one, other)
    )
    return bool(first < second - WORTH_CUTTING / 2)


def holding_arrivals(model: Model, record: Record, trajectory: Trajectory) -> Model:
    """The model in which a flight that was cut short is an optimum, though waiting gains grams."""
    mission, declared = record.mission, model.parameters
    arcs = [index for leg in rendezvous_legs(record) for index in leg.arcs]
    places = {i: declared.slices[Key(i, "duration").label(mission)].start for i in arcs}
    free = {i: k for i, k in places.items() if declared.low[k] < declared.high[k]}
    if not free:
        return model
    gains, values = -parameter_slopes(model, trajectory), trajectory.parameters * declared.scale
    held = {i: values[k] for i, k in free.items() if _FLAT[0] < gains[k] < _FLAT[1]}
    return _no_longer(model, mission, held)


def _no_longer(model: Model, mission: Specification, durations: dict[int, float]) -> Model:
    declared, bounds = model.parameters, {}
    for index in durations.keys() & mission.arcs.keys():
        name, longest = Key(index, "duration").label(mission), durations[index]
        shortest = (declared.low * declared.scale)[declared.slices[name]].item()
        bounds[name] = shortest, max(shortest, longest)
    return model.with_bounds(bounds)
