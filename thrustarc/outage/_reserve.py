"""The rest of a recovered flight, planned again for the most margin that the tank affords."""

from thrustarc._shared.deadline import going_on
from thrustarc.errors import OutOfTime, SolveError
from thrustarc.outage._first_tree import first_trunks, trial_tree
from thrustarc.outage._goal import Goal
from thrustarc.outage._inputs import last_outage_end
from thrustarc.outage._planner import PLAN_TOLERANCE
from thrustarc.outage._rounds import hardened
from thrustarc.outage._scenario_tree import ScenarioTree
from thrustarc.outage._stretch import Stretch
from thrustarc.solution import Record, Solution, record_of


def with_reserve(recovered: Solution, tank: float) -> Solution:
    """A least-propellant recovery, hardened from the end of its last outage."""
    record = record_of(recovered)
    if not (stretch := _rest(record)):
        return recovered
    try:
        return hardened(stretch, _goal(record, tank), recovered).solution
    except OutOfTime:
        raise
    except SolveError:
        caveat = (
            "No plan that keeps a margin was found within the tank, so this is the recovery of "
            "least propellant."
        )
        caveats = [*recovered.caveats, caveat]
        return Solution(
            record, recovered.method, recovered.verification, recovered.statistics, caveats
        )


def with_rough_reserve(record: Record, tank: float) -> Record:
    """The same in a fraction of the time: from one tree of few forks, whose margin is unchecked."""
    if stretch := _rest(record):
        goal = _goal(record, tank)
        with going_on():
            tree, relaxed, _ = trial = trial_tree(stretch, goal)
            if goal.shortest_arc or trial.is_sketch:
                tree = ScenarioTree(next(first_trunks(trial, goal.shortest_arc)), goal)
                relaxed = tree.relaxed()
            return tree.exact(relaxed, PLAN_TOLERANCE)[0]
    return record


def _goal(record: Record, tank: float) -> Goal:
    """A flight that was designed to be on or off stays so."""
    return Goal(tank, shortest_arc=record.flight.parameters.get("shortest_arc"))


def _rest(record: Record) -> Stretch | None:
    """The flight after its last outage, from the first arc in which it still burns, if any."""
    after = Stretch(record, last_outage_end(record.outages))
    return Stretch(record, after.start(arcs[0])) if (arcs := after.burning_arcs) else None
