"""Plots, reports, exports and saved solutions."""

from thrustarc.output._atomic import write_atomically as write_atomically
from thrustarc.output.export import write_csv, write_oem, write_schedule, write_spk
from thrustarc.output.plots import COLOURS as COLOURS
from thrustarc.output.plots import DAYS as DAYS
from thrustarc.output.plots import add_legend as add_legend
from thrustarc.output.plots import fullest_view as fullest_view
from thrustarc.output.plots import new_figure as new_figure
from thrustarc.output.plots import (
    plot_3d,
    plot_comparison,
    plot_controls,
    plot_elements,
    plot_engine_trade,
    plot_margins,
    plot_odds,
    plot_routes,
    plot_scan,
    plot_sweep,
    plot_trade,
    plot_trajectory,
)
from thrustarc.output.plots import plot_times as plot_times
from thrustarc.output.plots import tidy as tidy
from thrustarc.output.plots import within as within
from thrustarc.output.reports import Chart, Report, Table, report, write_html
from thrustarc.output.reports import Result as Result
from thrustarc.output.reports import brief as brief
from thrustarc.output.reports import findings as findings
from thrustarc.output.reports import flight_answer as flight_answer
from thrustarc.output.reports import of_odds as of_odds
from thrustarc.output.reports import of_routes as of_routes
from thrustarc.output.reports import opened as opened
from thrustarc.output.reports import route_table as route_table
from thrustarc.output.reports import strict as strict
from thrustarc.output.saved import load, save

__all__ = [
    "Chart",
    "Report",
    "Table",
    "load",
    "plot_3d",
    "plot_comparison",
    "plot_controls",
    "plot_elements",
    "plot_engine_trade",
    "plot_margins",
    "plot_odds",
    "plot_routes",
    "plot_scan",
    "plot_sweep",
    "plot_trade",
    "plot_trajectory",
    "report",
    "save",
    "write_csv",
    "write_html",
    "write_oem",
    "write_schedule",
    "write_spk",
]
