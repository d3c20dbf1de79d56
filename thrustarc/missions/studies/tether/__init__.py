"""Departure to Mars from a tether in Earth orbit, by four routes (Birev, 2016)."""

from thrustarc.missions.studies.tether._study import run

__all__ = ["run"]
