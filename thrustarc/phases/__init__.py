"""What a user declares, and the checks on it.

Each phase says what it does by speaking to a `Builder`, and knows nothing of how that is solved.
The later layers read a whole mission through its `Specification`.
"""

from thrustarc.phases._arcs import (
    FREE_HEADING,
    MAX_REVOLUTIONS,
    Coast,
    LowThrust,
    PlannedArc,
    Stay,
    engine_of,
)
from thrustarc.phases._builder import Bounds, Builder
from thrustarc.phases._centres import ALTITUDE, LeastAltitude, shadow_obstacle
from thrustarc.phases._declination_range import DECLINATION, DeclinationRange
from thrustarc.phases._encounter import Encounter, Terminal
from thrustarc.phases._flyby import SLOWEST_FLYBY, Flyby
from thrustarc.phases._goals import Constraint, Requirement, Totals, value_of
from thrustarc.phases._high_thrust import WAIT, HighThrust
from thrustarc.phases._identity import identify, user_code_digest
from thrustarc.phases._impulses import Impulse, Jettison, Manoeuvre
from thrustarc.phases._order import in_phase, label
from thrustarc.phases._phase import BuiltInPhase, Phase, check_seconds
from thrustarc.phases._recording import (
    EXCESS_SCALE,
    Condition,
    OwnEncounter,
    OwnImpulse,
    Recording,
    Unknown,
)
from thrustarc.phases._specification import (
    MISSION_KEYWORDS,
    Leg,
    MissionDeclaration,
    Specification,
    specification_of,
)
from thrustarc.phases._speed_range import USUAL_SPEED, SpeedRange
from thrustarc.phases._spirals import Correction, Cost, Spiral
from thrustarc.phases._terminals import Arrival, Departure
from thrustarc.phases._timeline import Timeline, Window
from thrustarc.phases._user_code import TOTALS, role_in, trace

__all__ = [
    "ALTITUDE",
    "DECLINATION",
    "EXCESS_SCALE",
    "FREE_HEADING",
    "MAX_REVOLUTIONS",
    "MISSION_KEYWORDS",
    "SLOWEST_FLYBY",
    "TOTALS",
    "USUAL_SPEED",
    "WAIT",
    "Arrival",
    "Bounds",
    "Builder",
    "BuiltInPhase",
    "Coast",
    "Condition",
    "Constraint",
    "Correction",
    "Cost",
    "DeclinationRange",
    "Departure",
    "Encounter",
    "Flyby",
    "HighThrust",
    "Impulse",
    "Jettison",
    "LeastAltitude",
    "Leg",
    "LowThrust",
    "Manoeuvre",
    "MissionDeclaration",
    "OwnEncounter",
    "OwnImpulse",
    "Phase",
    "PlannedArc",
    "Recording",
    "Requirement",
    "Specification",
    "SpeedRange",
    "Spiral",
    "Stay",
    "Terminal",
    "Timeline",
    "Totals",
    "Unknown",
    "Window",
    "check_seconds",
    "engine_of",
    "identify",
    "in_phase",
    "label",
    "role_in",
    "shadow_obstacle",
    "specification_of",
    "trace",
    "user_code_digest",
    "value_of",
]
