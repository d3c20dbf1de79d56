"""Saved solutions. The names in these files are a public format, which docs/files.md describes."""

from thrustarc.output.saved._file import load, save

__all__ = ["load", "save"]
