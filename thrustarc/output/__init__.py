"""Plots, reports, saved solutions and exports."""

from thrustarc.output._map_plots import plot_sweep
from thrustarc.output._report import Chart, Report, Table
from thrustarc.output._trade_plots import plot_engine_trade

__all__ = [
    "Chart",
    "Report",
    "Table",
    "plot_engine_trade",
    "plot_sweep",
]
