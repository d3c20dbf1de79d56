"""Saved solutions. The names in these files are a public format: see docs/formats.md."""

from thrustarc.output.saved._file import load, save

__all__ = ["load", "save"]
