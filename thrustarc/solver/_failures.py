"""A failure of the optimal-control solvers, said in the terms of the mission.

Their own messages name the problem's states and constraints. Those stay in the log.
"""

from collections.abc import Mapping
from contextlib import AbstractContextManager

import numpy as np

from thrustarc._shared.messages import reworded
from thrustarc.dynamics import MASS, ORBIT, TIME, distance
from thrustarc.errors import SolveError
from thrustarc.formulation import Key
from thrustarc.ocp import Method, Undetermined
from thrustarc.ocp.model import Model, Trajectory, evaluate, is_indifferent
from thrustarc.phases import Specification, label
from thrustarc.solver._certify import Unverified
from thrustarc.units import au, day, km

_WORTH_NAMING = 1e-6
"""A scaled boundary constraint that is missed by less is met."""
_SOLVERS = {"direct": "collocation", "indirect": "shooting"}
_NOT_A_NUMBER = "Look for a root, a logarithm or a division that is undefined there."


def explained(
    error: SolveError, mission: Specification, model: Model, keys: Mapping[str, Key], method: Method
) -> str:
    """The cause of a failure to solve the `model`, as far as it can be told, and the remedy."""
    if isinstance(error, Unverified):
        return str(error)
    stopped, missed = error.last_iterate, ""
    # A feasibility problem has parameters of its own, and its trajectory does not fit this model.
    if isinstance(stopped, Trajectory) and len(stopped.parameters) == len(model.parameters):
        with np.errstate(all="ignore"):
            if isinstance(error, Undetermined) and (
                text := _too_heavy(mission, model, keys, stopped)
            ):
                return text
            if undefined := _undefined(mission, model, keys, stopped):
                return undefined
            missed = _most_missed(mission, model, keys, stopped)
    solver, other = _SOLVERS[method], "indirect" if method == "direct" else "direct"
    return (
        f"{solver} did not converge{missed}. Try method={other!r}, or solve an easier mission, "
        "with more thrust or time, and give that as warm_start=."
    )


def comparing(method: Method) -> AbstractContextManager[None]:
    """Reword a failure to solve again, by another `method`, what has been solved already."""
    unconfirmed = (
        f"{_SOLVERS[method]} did not converge from this solution, so it is verified but not "
        "confirmed as an optimum. Solve with a smaller tolerance=, and compare again."
    )
    return reworded(unconfirmed, Unverified)


def _place(mission: Specification, key: Key | None) -> str:
    return "the mission" if not key or key.phase is None else label(mission.phases, key.phase)


def _too_heavy(
    mission: Specification, model: Model, keys: Mapping[str, Key], stopped: Trajectory
) -> str:
    """The message if early phases burn only to lighten the spacecraft for a later one."""
    pairs = list(zip(model.phases, stopped.paths, strict=True))
    last = max(k for k, pair in enumerate(pairs) if is_indifferent(*pair, stopped.parameters))
    later = [(phase, path) for phase, path in pairs[last + 1 :] if phase.system.modes]
    if not later or mission.objective not in ("mass", "payload"):
        return ""
    phase, path = later[0]
    return (
        f"the spacecraft is too heavy for {_place(mission, keys.get(phase.name))}, which it must "
        f"start with {path.states[0, MASS] * phase.states.scale[MASS]:.0f} kg at most. It would "
        "have to waste propellant before then. Give that phase more time or thrust, or launch less."
    )


def _undefined(
    mission: Specification, model: Model, keys: Mapping[str, Key], stopped: Trajectory
) -> str:
    """Which of the user's functions gives no number on a trajectory that is itself sound."""
    if not np.isfinite(stopped.ends).all():
        return ""
    for phase, path in zip(model.phases, stopped.paths, strict=True):
        bad = np.isnan(evaluate(phase, path.nodes, stopped.parameters)[0]).any(axis=1)
        state = path.nodes.states[bad.argmax()] * phase.states.scale
        if bad.any() and (reach := float(distance(state[ORBIT]))) > 0:
            centre = mission.centre
            far = f"{reach / au:.3g} au" if centre.is_sun else f"{reach / km:.0f} km"
            return (
                f"a force or the engine gives NaN in {_place(mission, keys.get(phase.name))}, on "
                f"day {state[TIME] / day:.0f} at {far} from {centre.name}. {_NOT_A_NUMBER}"
            )
    cost, *constraints = np.isnan(model.boundary_values(stopped))
    if cost and callable(mission.objective):
        return f"the objective gives NaN on the way. {_NOT_A_NUMBER}"
    for each in mission.requirements:
        if any(constraints[model.constraints.slices.get(each.name, slice(0))]):
            return f"the requirement {each.name!r} gives NaN on the way. {_NOT_A_NUMBER}"
    return ""


def _most_missed(
    mission: Specification, model: Model, keys: Mapping[str, Key], stopped: Trajectory
) -> str:
    """The part of the mission that a trajectory is the furthest from meeting."""
    misses = np.nan_to_num(np.abs(model.violations(stopped)))
    name = max(model.constraints.slices, key=lambda n: misses[model.constraints.slices[n]].max())
    if misses.max() < _WORTH_NAMING:
        return ""
    if any(name == each.name for each in mission.requirements):
        return f", and stopped furthest from meeting the requirement {name!r}"
    # The conditions that join a subphase to the flight are named after it.
    owners = (phase.name for phase in model.phases if name.startswith(f"{phase.name}: "))
    return f", and stopped furthest from flying {_place(mission, keys.get(next(owners, name)))}"
