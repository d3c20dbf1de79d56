"""Time, axes, and motion about a body: the equations, Kepler's and Lambert's problems, and flybys.

Nothing here knows of a particular body, a spacecraft or an optimiser.
"""

from thrustarc.dynamics._columns import (
    LONGITUDE,
    MASS,
    ORBIT,
    POSITION,
    SLOW_ELEMENTS,
    TIME,
    VELOCITY,
)
from thrustarc.dynamics._constants import MU_SUN, STANDARD_GRAVITY
from thrustarc.dynamics._date_text import parse_date, parse_dates
from thrustarc.dynamics._dates import Date, Epoch, seconds_of, warn_of_julian_date
from thrustarc.dynamics._flyby import (
    cos_max_turn,
    max_turn_angle,
    periapsis_of_powered_turn,
    periapsis_of_turn,
    periapsis_speed,
    powered_turn_angle,
)
from thrustarc.dynamics._frames import EQUATOR_TO_ECLIPTIC, to_ecliptic
from thrustarc.dynamics._kepler import (
    mean_longitude,
    propagate,
    state_at_anomaly,
    state_from_elements,
    true_longitude,
)
from thrustarc.dynamics._lambert import lambert
from thrustarc.dynamics._motion import (
    TIME_UNIT,
    by_velocity,
    coast_time,
    distance,
    element_gap,
    element_rates,
    time_per_radian,
    to_cartesian,
    to_elements,
    to_inertial,
    to_local,
)
from thrustarc.dynamics._time_scales import J2000, TIME_SCALES, TT_MINUS_TAI, tdb_seconds

__all__ = [
    "EQUATOR_TO_ECLIPTIC",
    "J2000",
    "LONGITUDE",
    "MASS",
    "MU_SUN",
    "ORBIT",
    "POSITION",
    "SLOW_ELEMENTS",
    "STANDARD_GRAVITY",
    "TIME",
    "TIME_SCALES",
    "TIME_UNIT",
    "TT_MINUS_TAI",
    "VELOCITY",
    "Date",
    "Epoch",
    "by_velocity",
    "coast_time",
    "cos_max_turn",
    "distance",
    "element_gap",
    "element_rates",
    "lambert",
    "max_turn_angle",
    "mean_longitude",
    "parse_date",
    "parse_dates",
    "periapsis_of_powered_turn",
    "periapsis_of_turn",
    "periapsis_speed",
    "powered_turn_angle",
    "propagate",
    "seconds_of",
    "state_at_anomaly",
    "state_from_elements",
    "tdb_seconds",
    "time_per_radian",
    "to_cartesian",
    "to_ecliptic",
    "to_elements",
    "to_inertial",
    "to_local",
    "true_longitude",
    "warn_of_julian_date",
]
