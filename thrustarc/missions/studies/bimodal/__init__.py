"""Earth to Mars on a bimodal nuclear engine (Kharytonov, Kutsenko and Kutsenko, 2025)."""

from thrustarc.missions.studies.bimodal._study import run

__all__ = ["run"]
