import json
import sys
from html.parser import HTMLParser

import numpy as np
import pytest

from thrustarc import InputError, compare, outage, sensitivities, sweep
from thrustarc.missions.benchmarks import earth_mars
from thrustarc.output import Chart, Report, Table, plot_trajectory, report, write_html
from thrustarc.units import day

MARKUP = '<script>alert("x")</script> & Ωμέγα'


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.text = [], [], ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += f"{data}\n"


@pytest.fixture(scope="module")
def solution():
    return earth_mars().replace(name=MARKUP).solve()


@pytest.fixture(scope="module")
def results(solution):
    mission, two = solution.mission, np.array([10.0, 20.0]) * day
    burnt, lost = np.array([400, np.nan]), [np.nan] * 3
    designs = [
        outage.Design(mission, 5 * day, [(day, 2 * day)], 410, 2 * day, 9 * day, "solved"),
        outage.Design(mission, 90 * day, [], *lost, "infeasible"),
    ]
    return {
        "solution": solution,
        "comparison": compare(solution),
        "margins": outage.Margins(solution, 450, two, burnt * 1e3, ["thrust", "unsolved"]),
        "scan": outage.Scan(
            solution, two, two[:1], burnt[:, None], np.array([["recovered"], ["unrecoverable"]])
        ),
        "risk": outage.Risk(solution, 450, np.array(["arrived", "lost"]), burnt),
        "designs": outage.Designs(450, designs),
        "no design": outage.Designs(450, designs[1:]),
        "trade": outage.Trade(mission, np.array([450.0, 1]), burnt, burnt, ["solved", "unsolved"]),
        "sweep": sweep(
            lambda turns: earth_mars(turns).replace(name=MARKUP), turns=[0, -1], workers=1
        ),
    }


@pytest.mark.parametrize(
    "kind", ["comparison", "margins", "scan", "risk", "designs", "no design", "trade", "sweep"]
)
def test_each_result_has_a_titled_report_with_a_chart_and_strict_json(results, kind):
    found = report(results[kind])
    assert found.title.startswith(MARKUP)
    assert found.summary["Question"] and found.summary["Answer"]
    assert json.loads(json.dumps(found.data, allow_nan=False)) == found.data
    assert found.charts[0].draw().axes


def test_the_data_of_a_solution_are_in_si(solution):
    data = report(solution).data
    assert data["final_mass"] == pytest.approx(603.94, abs=0.01)
    assert data["duration"] == data["events"][-1]["time"] == pytest.approx(348.795 * 86400)
    assert data["verification"]["faults"] == []
    assert data["sensitivities"] == dict(sensitivities(solution))


def test_a_cell_with_no_value_is_null(results):
    assert report(results["scan"]).data["propellant"] == [[400], [None]]


def test_a_page_needs_no_other_file_and_keeps_names_as_text(solution, tmp_path):
    write_html(solution, tmp_path / "report.html", interactive=False)
    page = Page((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert "script" not in page.tags
    assert [link[:22] for link in page.links] == ["data:image/png;base64,"] * 2
    for words in (MARKUP, "Events", "Verification", "Sensitivities", "Assumptions"):
        assert words in page.text.splitlines()


def test_a_page_with_views_has_only_its_own_scripts_and_no_link(solution, tmp_path):
    write_html(solution, tmp_path / "report.html")
    page = Page((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert (page.tags.count("script"), page.tags.count("details")) == (2, 1)
    assert all(link.startswith("data:") for link in page.links)


def test_views_without_plotly_are_left_out_or_refused(solution, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "plotly", None)
    write_html(solution, tmp_path / "report.html")
    assert "<script" not in (tmp_path / "report.html").read_text(encoding="utf-8")
    with pytest.raises(InputError, match="interactive"):
        write_html(solution, tmp_path / "report.html", interactive=True)


def test_a_report_opens_with_its_question_spacecraft_and_answer(solution):
    found = report(solution)
    assert "largest final mass" in found.summary["Question"]
    assert "1000 kg" in found.summary["Spacecraft"] and "0.5 N" in found.summary["Spacecraft"]
    assert "603.9 kg" in found.summary["Answer"]
    assert {"vinf", "TDB"} <= set(found.symbols) and "J2" not in found.symbols
    assert "Figure 2." in found._repr_html_()


def test_every_part_of_a_report_is_escaped(solution):
    chart = Chart(f'">{MARKUP}', MARKUP, lambda: plot_trajectory(solution))
    table = Table(MARKUP, [MARKUP], [[MARKUP]])
    page = Page(Report(MARKUP, [MARKUP, table, Report(MARKUP, [chart])])._repr_html_())
    assert "script" not in page.tags
    assert page.text.count(MARKUP) == 7


def test_a_recovered_flight_is_reported_with_its_outage_and_no_sensitivities(solution):
    found = report(outage.recover(solution, start=20 * day, duration=2 * day))
    assert found.data["outages"] == [{"start": 20 * day, "duration": 2 * day, "level": 0}]
    assert "Sensitivities" not in str(found)


def test_results_show_as_tables_in_a_notebook(results):
    for kind in ("solution", "comparison", "margins", "scan", "designs", "trade"):
        tags = Page(results[kind]._repr_html_()).tags
        assert "table" in tags and "script" not in tags
    assert MARKUP in Page(results["solution"]._repr_html_()).text


def test_a_chart_that_fails_leaves_the_old_page(tmp_path):
    (path := tmp_path / "report.html").write_text("old")
    with pytest.raises(ZeroDivisionError):
        write_html(Report("", [Chart("", "", lambda: 1 / 0)]), path)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_a_report_of_anything_else_names_what_can_be_reported(solution):
    with pytest.raises(InputError, match=r"no report of a Mission.*Solution, Comparison"):
        report(earth_mars())
    with pytest.raises(InputError, match="on a Scan"):
        report(solution, propellant=450)
