"""Earth-Earth-Jupiter with engine outages: planned coasts, margins, and a hardened flight."""

from thrustarc.missions.studies.jupiter._study import run

__all__ = ["run"]
