"""Published missions and benchmarks, written with the public interface alone."""

from thrustarc.missions import bimodal, chemical_electric, tether

__all__ = ["bimodal", "chemical_electric", "tether"]
