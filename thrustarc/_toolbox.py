"""The public names that solving does not need. The package imports them when first asked."""

from thrustarc.analysis._comparison import Comparison, compare
from thrustarc.analysis._ideal import IdealPayload, ideal_cost, ideal_payload
from thrustarc.analysis._map import Sweep
from thrustarc.analysis._mapping import sweep
from thrustarc.analysis._optima import find_optima
from thrustarc.analysis._sensitivity import sensitivities
from thrustarc.analysis._sizing import least_power, least_thrust
from thrustarc.analysis._trade import EngineTrade, trade_engines
from thrustarc.output._saved.file import load, save

__all__ = [
    "Comparison",
    "EngineTrade",
    "IdealPayload",
    "Sweep",
    "compare",
    "find_optima",
    "ideal_cost",
    "ideal_payload",
    "least_power",
    "least_thrust",
    "load",
    "save",
    "sensitivities",
    "sweep",
    "trade_engines",
]
