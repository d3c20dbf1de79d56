"""Questions asked of a mission: both methods compared, sensitivities, maps, optima and sizing."""

from thrustarc.analysis._axis import Axis
from thrustarc.analysis._comparing import compare, launch_delay
from thrustarc.analysis._comparison import Comparison
from thrustarc.analysis._ideal import IdealPayload, ideal_cost, ideal_payload
from thrustarc.analysis._map import QUANTITIES, Sweep
from thrustarc.analysis._mapping import sweep
from thrustarc.analysis._optima import find_optima
from thrustarc.analysis._porkchop import porkchop
from thrustarc.analysis._routes import find_routes
from thrustarc.analysis._sensitivity import sensitivities
from thrustarc.analysis._sizing import least_power, least_thrust
from thrustarc.analysis._trade import Candidate, EngineTrade, trade_engines

__all__ = [
    "QUANTITIES",
    "Axis",
    "Candidate",
    "Comparison",
    "EngineTrade",
    "IdealPayload",
    "Sweep",
    "compare",
    "find_optima",
    "find_routes",
    "ideal_cost",
    "ideal_payload",
    "launch_delay",
    "least_power",
    "least_thrust",
    "porkchop",
    "sensitivities",
    "sweep",
    "trade_engines",
]
