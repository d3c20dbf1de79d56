"""A solve is silent, unless its log is asked for."""

import logging
import re
from dataclasses import replace

import pytest

from thrustarc import Infeasible, Mission, Thruster
from thrustarc.cli import main
from thrustarc.missions.benchmarks import earth_mars


def test_each_stage_logs_one_line_with_its_outcome(caplog):
    with caplog.at_level(logging.INFO, "thrustarc"):
        earth_mars(revolutions=0).solve()
    stages = [each.partition(":")[0] for each in caplog.messages]
    assert stages == [
        "search for first guesses",
        "relaxed solve",
        "exact solve (direct)",
        "verification",
    ]
    assert "objective 603.94" in caplog.messages[2]
    assert {each.levelno for each in caplog.records} == {logging.INFO}


def test_the_log_says_what_an_infeasible_mission_needs(caplog):
    departure, cruise, arrival = earth_mars().phases
    weak = Mission(departure, replace(cruise, engine=Thruster(thrust=0.1, isp=2000)), arrival)
    with caplog.at_level(logging.INFO, "thrustarc"), pytest.raises(Infeasible):
        weak.solve()
    assert re.search(r"feasibility problem: needs thrust 0\.\d+ N in phase 2", caplog.text)


@pytest.mark.parametrize("flags", [[], ["-v"]])
def test_the_command_line_shows_the_log_only_on_request(flags, capfd):
    assert main(["solve", "earth-mars", *flags]) == 0
    assert ("relaxed solve: objective" in capfd.readouterr().err) == bool(flags)
