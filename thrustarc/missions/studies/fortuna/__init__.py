"""Sample return from Fortuna: out on a reactor, back by one chemical burn."""

from thrustarc.missions.studies.fortuna._study import run

__all__ = ["run"]
