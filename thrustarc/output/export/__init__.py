"""A flight in other programs' formats: CSV, CCSDS OEM and SPICE's SPK."""

from thrustarc.output.export._csv import write_csv
from thrustarc.output.export._oem import write_oem
from thrustarc.output.export._schedule import write_schedule
from thrustarc.output.export._spk import write_spk

__all__ = ["write_csv", "write_oem", "write_schedule", "write_spk"]
