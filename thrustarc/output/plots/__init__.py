"""Figures of flights and of analyses. Matplotlib and Plotly are loaded only to draw."""

from thrustarc.output.plots._controls import plot_comparison, plot_controls
from thrustarc.output.plots._curves import fullest_view, plot_times, within
from thrustarc.output.plots._drawing import COLOURS, DAYS, add_legend, new_figure, tidy
from thrustarc.output.plots._elements import plot_elements
from thrustarc.output.plots._engine_trade import plot_engine_trade
from thrustarc.output.plots._maps import plot_sweep
from thrustarc.output.plots._outages import (
    plot_designs,
    plot_margins,
    plot_odds,
    plot_risk,
    plot_trade,
)
from thrustarc.output.plots._png import png
from thrustarc.output.plots._routes import plot_routes
from thrustarc.output.plots._scan import plot_scan
from thrustarc.output.plots._space import NEEDS_PLOTLY, plot_3d, space_view
from thrustarc.output.plots._trajectory import plot_trajectory

__all__ = [
    "COLOURS",
    "DAYS",
    "NEEDS_PLOTLY",
    "add_legend",
    "fullest_view",
    "new_figure",
    "plot_3d",
    "plot_comparison",
    "plot_controls",
    "plot_designs",
    "plot_elements",
    "plot_engine_trade",
    "plot_margins",
    "plot_odds",
    "plot_risk",
    "plot_routes",
    "plot_scan",
    "plot_sweep",
    "plot_times",
    "plot_trade",
    "plot_trajectory",
    "png",
    "space_view",
    "tidy",
    "within",
]
