"""A flight in SI, its independent verification, and its summary.

A `Flight` is the bare numbers, a `Record` joins them to their mission, and a `Solution` is a record
that has been verified, as users see it.
"""

from thrustarc.solution._caveats import caveats_of
from thrustarc.solution._events import Event
from thrustarc.solution._flight import Flight, flight_from, trajectory_from
from thrustarc.solution._flight_data import flight_data, read_flight
from thrustarc.solution._overshoots import broken_constraints
from thrustarc.solution._power_use import PowerUse, power_use
from thrustarc.solution._record import VANISHED_BURN, Outage, Record
from thrustarc.solution._segment import DIRECTION, Segment
from thrustarc.solution._solution import Solution, Statistics, current_record, record_of, title
from thrustarc.solution._summary import event_table, headline, route_of
from thrustarc.solution._verification import DEFAULT_TOLERANCE, verify

__all__ = [
    "DEFAULT_TOLERANCE",
    "DIRECTION",
    "VANISHED_BURN",
    "Event",
    "Flight",
    "Outage",
    "PowerUse",
    "Record",
    "Segment",
    "Solution",
    "Statistics",
    "broken_constraints",
    "caveats_of",
    "current_record",
    "event_table",
    "flight_data",
    "flight_from",
    "headline",
    "power_use",
    "read_flight",
    "record_of",
    "route_of",
    "title",
    "trajectory_from",
    "verify",
]
