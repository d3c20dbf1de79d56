"""Engine outages: recover from them, map them, and design the flight that survives the longest."""

from thrustarc.outage._coasts import Design, Designs, search_coasts
from thrustarc.outage._harden import harden, least_tank
from thrustarc.outage._inputs import checked_tank as checked_tank
from thrustarc.outage._margins import Margins, margins
from thrustarc.outage._recover import recover
from thrustarc.outage._risk import Risk, Weibull, risk
from thrustarc.outage._scan import Scan, scan
from thrustarc.outage._trade import Trade, trade

__all__ = [
    "Design",
    "Designs",
    "Margins",
    "Risk",
    "Scan",
    "Trade",
    "Weibull",
    "harden",
    "least_tank",
    "margins",
    "recover",
    "risk",
    "scan",
    "search_coasts",
    "trade",
]
