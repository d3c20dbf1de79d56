"""Sample return from Vesta on a reactor: costs and payloads, out and back."""

from thrustarc.missions.studies.vesta._study import run

__all__ = ["run"]
