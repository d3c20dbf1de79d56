"""The three Mars reports. The slow ones run on a part of their grids."""

import io
import json

import numpy as np

from thrustarc.missions.studies import tether
from thrustarc.missions.studies.bimodal import _study as bimodal
from thrustarc.missions.studies.chemical_electric import _study as chemical_electric


def refuted(report):
    """The claims that fail, once the report has been drawn and written as strict JSON."""
    for chart in report.charts:
        chart.draw().savefig(io.BytesIO(), dpi=30)
    assert all(word in str(report) for word in ("Question", "Published", "Assumed", "Symbols"))
    claims = json.loads(json.dumps(report.data, allow_nan=False))["claims"]
    return [each["claim"] for each in claims if each["holds"] is False]


def test_the_chemical_electric_study_refutes_two_claims(monkeypatch):
    study = chemical_electric
    monkeypatch.setattr(study, "DAYS", study.DAYS[::6])
    monkeypatch.setattr(study, "SPECIFIC_MASSES", study.SPECIFIC_MASSES[::4])
    monkeypatch.setattr(study, "PUBLISHED_CHEMICAL", study.PUBLISHED_CHEMICAL[::6])
    monkeypatch.setattr(study, "PUBLISHED_COMBINED", study.PUBLISHED_COMBINED[::4, ::6])
    report = study.run()
    assert refuted(report) == [
        "every cell of Table 1 is the optimum of the paper's model",
        "at 90 d the gain is orders of magnitude",
    ]
    assert report.data["indirect_check"]["agreeing"] == 1


def test_the_bimodal_study_refutes_a_misprint_and_leaves_the_threshold_open(monkeypatch):
    monkeypatch.setattr(bimodal, "DAYS", (140, 240))
    monkeypatch.setattr(bimodal, "_VARIED", [bimodal.MODEL])
    report = bimodal.run()
    assert [each[:13] for each in refuted(report)] == ["equations (7)"]
    undecided = [each["claim"] for each in report.data["claims"] if each["holds"] is None]
    assert undecided == ["that time is 190 d"]
    assert report.data["indirect_check"]["agreeing"] == 2


def test_the_tether_study_refutes_two_claims_for_variant_1():
    assert refuted(tether.run()) == [
        "the limiting length is best for variant 1",
        "in variant 1 the docking burn rises as the tether grows",
    ]


def test_a_route_that_does_not_exist_is_a_gap_in_the_plot():
    chart = next(each for each in tether.run().charts if each.name == "delta-v-length")
    gaps = [np.isnan(line.get_ydata()).any() for line in chart.draw().axes[1].lines[:4]]
    assert gaps == [False, True, False, True]
