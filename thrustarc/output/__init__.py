"""Plots, reports, saved solutions and exports."""

from thrustarc.output._control_plots import plot_comparison, plot_controls
from thrustarc.output._csv import write_csv
from thrustarc.output._html import write_html
from thrustarc.output._map_plots import plot_sweep
from thrustarc.output._oem import write_oem
from thrustarc.output._outage_plots import plot_margins, plot_trade
from thrustarc.output._report import Chart, Report, Table
from thrustarc.output._reporting import report
from thrustarc.output._saved.file import load, save
from thrustarc.output._scan_plot import plot_scan
from thrustarc.output._spk import write_spk
from thrustarc.output._trade_plots import plot_engine_trade
from thrustarc.output._trajectory_plot import plot_trajectory

__all__ = [
    "Chart",
    "Report",
    "Table",
    "load",
    "plot_comparison",
    "plot_controls",
    "plot_engine_trade",
    "plot_margins",
    "plot_scan",
    "plot_sweep",
    "plot_trade",
    "plot_trajectory",
    "report",
    "save",
    "write_csv",
    "write_html",
    "write_oem",
    "write_spk",
]
