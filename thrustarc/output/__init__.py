"""Plots, reports, saved solutions and exports."""

from thrustarc.output._report import Chart, Report, Table

__all__ = ["Chart", "Report", "Table"]
