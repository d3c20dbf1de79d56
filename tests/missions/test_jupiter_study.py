"""The Jupiter report, on four designs and a few outages, with the hardening left out."""

import json
from functools import partial

import pytest

from thrustarc import outage
from thrustarc.missions.jupiter import chosen_design
from thrustarc.missions.studies.jupiter import _margins
from thrustarc.missions.studies.jupiter import _paper as paper
from thrustarc.missions.studies.jupiter import _study as study
from thrustarc.units import day

STARTS = [170 * day, 330 * day, 620 * day, 660 * day]


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    margins = outage.margins

    def near_the_worst(solution, tank, times=None, **options):
        few = times is not None and len(times) < 5
        return margins(solution, tank, times if few else STARTS, **options)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(
            paper, "DESIGNS", [paper.PLAIN, paper.FINAL_COAST_ONLY, paper.DESIGNS[3], paper.CHOSEN]
        )
        patch.setattr(study, "_WIDE_WINDOW", 41)
        patch.setattr(_margins, "_CLOSER_UNDER", 0)
        patch.setattr(_margins, "_UNLIMITED_STARTS", 1)
        patch.setattr(outage, "margins", near_the_worst)
        patch.setattr(outage, "scan", partial(outage.scan, starts=STARTS, durations=[5 * day]))
        patch.setattr(outage, "harden", lambda mission, tank: chosen_design().solve())
        return study.run(workers=1, store=tmp_path_factory.mktemp("study") / "kept.jsonl")


def test_the_designs_have_no_margin_no_room_and_the_published_margin(report):
    plain, _, over, chosen = json.loads(json.dumps(report.data, allow_nan=False))["designs"]["rows"]
    assert plain["margin_days"] == pytest.approx(0, abs=0.01)
    assert over["over_tank"]
    assert chosen["margin_days"] == pytest.approx(2.75, abs=0.1)
    assert all(text in str(report) for text in ("483.639", "over the tank", "1639.04"))


def test_recoveries_match_a_separate_implementation(report):
    early, *later = (each["xenon"] for each in report.data["recoveries"]["outages"])
    assert later == pytest.approx([469.2, 478.0, None, 479.7], abs=0.2)
    # Cartesian multiple shooting gives 439.077, 439.040 and 439.030 on 160, 320 and 640 steps.
    assert early == pytest.approx(439.03, abs=0.02)
    margins = [each["margin_days"] for each in report.data["recoveries"]["margins"]]
    assert margins[0] == pytest.approx(65, abs=1)
    assert margins[1:] == pytest.approx([18.6, 2.7, 2.92], abs=0.1)


def test_the_published_launch_is_about_3_kg_short_of_the_best_on_its_launcher(report):
    fixed, free = (report.data["free_launch"][each] for each in ("fixed", "free"))
    gain = free["mass at the flyby (kg)"] - fixed["mass at the flyby (kg)"]
    assert gain == pytest.approx(3, abs=0.5)


def test_each_claim_has_a_verdict_that_follows_from_its_numbers(report):
    def verdict(words):
        (claim,) = (each for each in report.data["claims"] if words in each["claim"])
        return claim["holds"]

    assert verdict("Table 5") is True
    assert verdict("2 d from day 650") is False
    assert verdict("launch date") is None


def test_an_outage_that_needs_more_than_the_tank_is_not_counted_as_survived(report):
    counts = report.data["chosen"]["scan"]
    within = counts["recovered"] - counts["over_tank"]
    assert f"{within} are recovered within the 490 kg" in " ".join(str(report).split())
