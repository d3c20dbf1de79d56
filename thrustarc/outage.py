"""Engine outages: recover from them, map them, and design the flight that survives the longest."""

from thrustarc.analysis._outage.coasts import Design, Designs, search_coasts
from thrustarc.analysis._outage.harden import harden, least_tank
from thrustarc.analysis._outage.margins import Margins, margins
from thrustarc.analysis._outage.recover import recover
from thrustarc.analysis._outage.risk import Risk, Weibull, risk
from thrustarc.analysis._outage.scan import Scan, scan
from thrustarc.analysis._outage.trade import Trade, trade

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
