"""Launchers and throttle tables, read from CSV and from EMTG's files into plain numbers in SI."""

from thrustarc.spacecraft.readers._launcher_file import read_launcher
from thrustarc.spacecraft.readers._throttle_table import read_throttle_table

__all__ = ["read_launcher", "read_throttle_table"]
