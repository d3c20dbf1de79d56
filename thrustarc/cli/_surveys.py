"""The commands that look over many flights: `routes` and `porkchop`."""

from argparse import Namespace
from typing import Any

import numpy as np

from thrustarc import (
    Body,
    Coast,
    Epoch,
    Flyby,
    HighThrust,
    LowThrust,
    Mission,
    Solution,
    Sweep,
    bodies,
    find_routes,
    porkchop,
)
from thrustarc.cli._catalogue import suggestion
from thrustarc.errors import InputError
from thrustarc.parallel import check_case_count
from thrustarc.phases import MISSION_KEYWORDS
from thrustarc.units import km

_USUAL_ALTITUDE = 300 * km


def routes_of(mission: Mission, options: Namespace, sweep: dict[str, Any]) -> list[Solution]:
    """The routes between a mission's departure and arrival, with its first leg and its options."""
    departure, leg, *others, arrival = mission.phases
    if not all(isinstance(each, Flyby | Coast | HighThrust | LowThrust) for each in (leg, *others)):
        raise InputError("routes takes a mission of a Departure, legs and Flybys, and an Arrival.")
    via = [each for each in others if isinstance(each, Flyby)]
    if options.via:
        altitude = _USUAL_ALTITUDE if options.min_altitude is None else options.min_altitude
        via = [Flyby(body_named(name), altitude) for name in options.via]
    if not via:
        raise InputError("name the bodies to fly by, as in --via venus earth mars.")
    if options.min_altitude is not None and not options.via:
        raise InputError("--min-altitude goes with --via. The mission's flybys have their own.")
    if "budget" in sweep and mission.budget != type(mission.budget)():
        raise InputError("--budget cannot be given for a mission with a mass Budget of its own.")
    # With no name, each flight's title shows its own route.
    own = {each: getattr(mission, each) for each in MISSION_KEYWORDS if each != "name"}
    ends: Any = departure, arrival
    return find_routes(*ends, leg=leg, via=via, most_flybys=options.most_flybys, **own | sweep)  # type: ignore[arg-type]


def porkchop_of(options: Namespace) -> Sweep:
    """The grid that the options describe."""
    (first, last), steps = (Epoch.of(each).seconds for each in options.launch), options.steps
    if first > last or options.duration[0] > options.duration[1]:
        raise InputError("--launch and --duration each take the lower value first.")
    check_case_count(steps**2)
    return porkchop(
        body_named(options.origin),
        body_named(options.target),
        launch=list(map(Epoch, np.unique(np.linspace(first, last, steps)))),
        duration=np.unique(np.linspace(options.duration[0], options.duration[1], steps)),
    )


def body_named(name: str) -> Body:
    """A built-in body, or the one in a file."""
    known = {each.lower(): getattr(bodies, each) for each in bodies.__all__ if each.isupper()}
    if (body := known.get(name.lower().replace("-", "_"))) is not None:
        return body  # type: ignore[no-any-return]
    if "." in name or "/" in name:
        return Body.from_file(name)
    raise InputError(
        f"{name!r} is not a built-in body.{suggestion(name.lower(), known)} "
        f"Use one of {', '.join(known)}, or the path of a file."
    )
