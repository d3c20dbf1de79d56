"""Sample return from Phobos on solar power: the round trip, launch windows and thrusters."""

from thrustarc.missions.studies.phobos._study import run

__all__ = ["run"]
