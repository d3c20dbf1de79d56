"""Published missions and their studies, benchmarks, and random missions known to be feasible."""

from thrustarc.missions import bimodal, chemical_electric, tether

__all__ = ["bimodal", "chemical_electric", "tether"]
