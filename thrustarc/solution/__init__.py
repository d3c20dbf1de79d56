"""A flight in SI, its independent verification, and its summary.

A `Flight` is the bare numbers, a `Record` joins them to their mission, and a `Solution` is a record
that has been verified, as users see it.
"""

from thrustarc.solution._caveats import caveats_of
from thrustarc.solution._eclipses import eclipses
from thrustarc.solution._events import Event
from thrustarc.solution._flight import Flight, flight_from, trajectory_from
from thrustarc.solution._flight_data import flight_data, read_flight
from thrustarc.solution._overshoots import broken_constraints
from thrustarc.solution._power_use import PowerUse, power_use
from thrustarc.solution._quantities import (
    DEGREES,
    KM,
    KM_S,
    KW,
    NEWTONS,
    Quantity,
    constraint_quantity,
    quantity_of,
    requirement_quantity,
)
from thrustarc.solution._record import VANISHED_BURN, Outage, Record
from thrustarc.solution._segment import DIRECTION, Segment
from thrustarc.solution._solution import (
    SPIRAL,
    Solution,
    Statistics,
    current_record,
    record_of,
    summary_of,
    title,
)
from thrustarc.solution._spirals import FlownSpiral
from thrustarc.solution._summary import Summary, event_table, objective_value, route_of
from thrustarc.solution._verification import DEFAULT_TOLERANCE, tolerance_about, verify

__all__ = [
    "DEFAULT_TOLERANCE",
    "DEGREES",
    "DIRECTION",
    "KM",
    "KM_S",
    "KW",
    "NEWTONS",
    "SPIRAL",
    "VANISHED_BURN",
    "Event",
    "Flight",
    "FlownSpiral",
    "Outage",
    "PowerUse",
    "Quantity",
    "Record",
    "Segment",
    "Solution",
    "Statistics",
    "Summary",
    "broken_constraints",
    "caveats_of",
    "constraint_quantity",
    "current_record",
    "eclipses",
    "event_table",
    "flight_data",
    "flight_from",
    "objective_value",
    "power_use",
    "quantity_of",
    "read_flight",
    "record_of",
    "requirement_quantity",
    "route_of",
    "summary_of",
    "title",
    "tolerance_about",
    "trajectory_from",
    "verify",
]
