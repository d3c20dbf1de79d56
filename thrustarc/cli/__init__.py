"""The command line."""

from thrustarc.cli._main import main

__all__ = ["main"]
