"""Earth to Mars on chemical stages with an electric cruise (Tkachenko)."""

from thrustarc.missions.studies.chemical_electric._study import run

__all__ = ["run"]
