"""Reports: a result's text, tables and charts, as HTML and as JSON data."""

from thrustarc.output.reports._data import strict
from thrustarc.output.reports._flights import of_routes, route_table
from thrustarc.output.reports._html import write_html
from thrustarc.output.reports._opening import flight_answer, opened
from thrustarc.output.reports._outages import of_odds
from thrustarc.output.reports._report import Chart, Report, Table, brief
from thrustarc.output.reports._reporting import Result, findings, report

__all__ = [
    "Chart",
    "Report",
    "Result",
    "Table",
    "brief",
    "findings",
    "flight_answer",
    "of_odds",
    "of_routes",
    "opened",
    "report",
    "route_table",
    "strict",
    "write_html",
]
