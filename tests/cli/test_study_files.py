"""The data files of `thrustarc study --out`."""

import csv
import json
import math
from types import SimpleNamespace

import pytest

from thrustarc.cli import main
from thrustarc.output import Report, Table


@pytest.fixture
def written(tmp_path, monkeypatch, capfd):
    """Run a study that gives this report, and get its files by name."""

    def written(report):
        study = SimpleNamespace(run=lambda: report)
        monkeypatch.setattr("thrustarc.cli._catalogue.study", lambda name: study)
        assert main(["study", "mine", "--out", str(tmp_path / "out"), "--json"]) == 0
        listed = json.loads(capfd.readouterr().out)["files"]
        found = [each for each in tmp_path.rglob("*") if each.is_file()]
        assert sorted(listed) == sorted(map(str, found))
        assert {each.parent for each in found} == {tmp_path / "out"}
        return {each.name: each for each in found}

    return written


def cells(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def table(title, cell="1"):
    return Table(title, ["x"], [[cell]])


def test_every_table_of_every_section_is_a_file_and_the_data_is_json(written):
    inner = Report("The paper's claims", [table("", "2"), Report("", [table("", "3")])])
    files = written(Report("Mine", ["Text.", table("Mass (kg)"), inner], {"gap": math.nan}))
    assert {name: cells(path) for name, path in files.items() if name.endswith(".csv")} == {
        "table-mass-kg.csv": [["x"], ["1"]],
        "table-the-papers-claims.csv": [["x"], ["2"]],
        "table-the-papers-claims-2.csv": [["x"], ["3"]],
    }
    assert json.loads(files["data.json"].read_text()) == {"gap": None}


def test_any_title_gives_a_short_plain_name_of_its_own(written):
    titles = ["../../up", "CON", "a", "a 2", "A", "火星", "地球", "Pléiades", "long " * 99]
    files = written(Report("Mine", [table(title, str(n)) for n, title in enumerate(titles)]))
    names = [name for name in files if name.endswith(".csv")]
    assert sorted(cells(files[name])[1][0] for name in names) == list("012345678")
    assert {"table-up.csv", "table-con.csv", "table-a-3.csv", "table-pleiades.csv"} <= set(names)
    assert all(name.isascii() and len(name) < 70 for name in names)


def test_numbers_stay_numbers_and_text_never_starts_a_formula(written):
    kept = ["-1.5", "+10.51", "-4.3e-03", "-3.2%", "", 'a "b", c', "2033-04-19", "Δv"]
    changed = {
        "=1+1": "'=1+1",
        "-1+A1": "'-1+A1",
        "+3 d": "'+3 d",
        "\t@SUM(A1)": "'@SUM(A1)",
        "one; =A1": "one; '=A1",
        "one\n=A1": "one =A1",
        " \N{MINUS SIGN}2": "-2",
    }
    rows = [["row", each] for each in [*kept, *changed]]
    path = written(Report("Mine", [Table("T", ["=name", "value"], rows)]))["table-t.csv"]
    headings, *found = cells(path)
    assert headings == ["'=name", "value"]
    assert [cell for _, cell in found] == [*kept, *changed.values()]
    assert path.read_bytes().startswith("\N{BYTE ORDER MARK}".encode())
