import json
import os
import signal
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import numpy as np
import pytest

from thrustarc import SolveError, outage
from thrustarc.cli import main
from thrustarc.cli._commands import COMMANDS, Answer
from thrustarc.missions import benchmarks, studies
from thrustarc.output import load, save
from thrustarc.units import day

MARS = "from thrustarc.missions.benchmarks import earth_mars\nmission = earth_mars()\n"
MARS_OPTIMUM = pytest.approx(603.94, abs=0.01)
PROGRAM = [sys.executable, "-m", "thrustarc"]


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))


@pytest.fixture
def run(capfd):
    def run(line):
        return main(line.split()), *capfd.readouterr()

    return run


@pytest.fixture
def ask(run):
    def ask(line, status=0):
        code, out, err = run(f"{line} --json")
        assert code == status, err
        return json.loads(out, parse_constant=pytest.fail)

    return ask


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("cli") / "mars.json"
    save(benchmarks.earth_mars().solve(), path)
    return path


def test_solve_prints_and_draws_the_flight_and_writes_nothing(run):
    status, out, _ = run("solve jupiter")
    assert status == 0
    assert "435.3" in out and "####" in out and "F flyby" in out and "--out DIR" in out
    assert not list(Path().iterdir())


def test_out_gets_the_report_the_figures_and_the_flight(ask):
    answer = ask("solve jupiter --out new/folder")
    names = "controls.png report.html solution.json trajectory.csv trajectory.oem trajectory.png"
    assert sorted(each.name for each in Path("new/folder").iterdir()) == names.split()
    assert sorted(Path(each).name for each in answer["files"]) == names.split()
    assert load("new/folder/solution.json").final_mass == pytest.approx(answer["final_mass"])


def test_a_flight_without_dates_gets_no_oem(run, saved):
    assert run(f"solve {saved} --out .")[0] == 0
    assert Path("trajectory.csv").exists() and not Path("trajectory.oem").exists()


def test_json_stays_clean_whatever_the_file_prints(run):
    noise = "import os\nprint('one')\nos.write(1, b'two')\nos.system('echo three')\n"
    Path("my.py").write_text(noise + MARS)
    status, out, err = run("solve my.py --json")
    assert (status, json.loads(out)["final_mass"]) == (0, MARS_OPTIMUM)
    assert "one" in err and "two" in err and "three" in err


def test_a_file_imports_its_neighbours_and_its_main_block_is_not_run(ask):
    Path("work").mkdir()
    Path("work/cli_neighbour.py").write_text(MARS)
    text = "from cli_neighbour import mission\nif __name__ == '__main__':\n    1 / 0\n"
    Path("work/my.py").write_text(text, encoding="utf-8-sig", newline="\r\n")
    assert ask("solve work/my.py")["final_mass"] == MARS_OPTIMUM


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("\n\nmission = Mision()\n", 3, "NameError"),
        ("\nmission = (\n", 2, "SyntaxError"),
        ("from thrustarc import State\nState([1, 0, 0], [0, 1, 0])\n", 2, "metres"),
        ("def f():\n    return 1 / 0\nf()\n", 2, "ZeroDivisionError"),
        ("import sys\nsys.exit(3)\n", 2, "exit(3)"),
        (
            MARS + "def push(point):\n    return nothing\nmission = mission.replace(forces=[push])",
            4,
            "nothing",
        ),
    ],
)
def test_a_failing_file_is_reported_by_its_line(run, text, line, words):
    Path("my.py").write_text(text)
    status, out, err = run("solve my.py --json")
    assert (status, json.loads(out)["line"]) == (2, line)
    assert f"my.py, line {line}: " in err and words in err and "Traceback" not in err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "solve, compare"),
        ("solve", "MISSION"),
        ("solve jupyter", "Did you mean jupiter?"),
        ("solve other", "Did you mean other.py?"),
        ("solve other.py", "Add `mission = trip`"),
        ("solve wide.py", "UTF-8"),
        ("solve missing.py", "cannot be read"),
        ("solve broken.json", "broken.json"),
        ("solve .", "folder"),
        ("solve jupiter --fast", "thrustarc solve --help"),
        ("solve jupiter --tolerance nan", "not a plain number"),
        ("solve jupiter --continuation --method direct", "--continuation"),
        ("solve jupiter --out other.py/out", "is a file"),
        ("outage earth-mars", "--propellant KG"),
        ("outage jupiter --start 5", "--duration"),
        ("outage jupiter --slip 5 --risk", "--slip"),
        ("outage jupiter --risk --level 0.5", "--level"),
        ("outage jupiter --coasts 655", "655-658"),
        ("outage jupiter --workers 0", "whole number"),
        ("harden jupiter --propellant 490 --margin 3", "not allowed with"),
        ("study jupitre", "Did you mean jupiter?"),
    ],
)
def test_bad_input_ends_with_status_2_and_a_remedy(run, line, words):
    Path("other.py").write_text(MARS.replace("mission =", "trip ="))
    Path("wide.py").write_text(MARS, encoding="utf-16")
    Path("broken.json").write_text('{"format": ')
    status, out, err = run(line)
    assert (status, out) == (2, "")
    assert words in err and "Traceback" not in err


def test_a_wrong_argument_is_json_too(ask):
    assert ask("solve jupiter --method guess", status=2)["status"] == "invalid"


def test_running_out_of_time_is_no_solution(ask):
    answer = ask("solve earth-dionysus --time-limit 0.01", status=1)
    assert answer["status"] == "unsolved" and "time limit" in answer["error"]


def test_a_saved_solution_is_solved_again_only_on_request(ask, saved):
    assert ask(f"solve {saved}")["method"] == "direct"
    again = ask(f"solve {saved} --method indirect --tolerance 1")
    assert (again["method"], again["verification"]["tolerance"]) == ("indirect", 1000)
    assert ask(f"solve earth-mars --warm-start {saved}")["final_mass"] == MARS_OPTIMUM


def test_compare_gives_the_verdict_and_fails_with_it(ask, saved, monkeypatch):
    answer = ask(f"compare {saved}")
    assert answer["agrees"] and answer["indirect"]["final_mass"] == MARS_OPTIMUM
    monkeypatch.setattr("thrustarc.Comparison.agrees", False)
    assert ask(f"compare {saved}", status=1)["status"] == "disagree"


def test_a_recovery_is_asked_in_days_and_answered_in_seconds(ask, saved):
    answer = ask(f"outage {saved} --start 20 --duration 2 --level 0.5")
    assert answer["recovery"]["outages"] == [{"start": 20 * day, "duration": 2 * day, "level": 0.5}]
    assert answer["recovery"]["propellant"] > answer["solution"]["propellant"]


def test_a_recovery_beyond_the_tank_is_infeasible_with_its_evidence(ask, saved):
    answer = ask(f"outage {saved} --start 20 --duration 2 --propellant 390", status=1)
    assert answer["status"] == "infeasible" and answer["evidence"]["propellant"] > 396
    assert "a larger --propellant, or let the arrival be late with --slip." in answer["error"]


@pytest.mark.parametrize(
    ("command", "advice", "shown"),
    [
        (
            "outage",
            "late with slip=, or a final_coast= too",
            "late with --slip, or a final_coast= too",
        ),
        (
            "solve",
            "Try method='indirect', or warm_start=.",
            "Try --method indirect, or --warm-start.",
        ),
        ("solve", "Leave out continuation=True: it", "Leave out --continuation: it"),
        ("harden", "under final_mass=900.5.", "under --final-mass 900.5."),
        (
            "routes",
            "Lower most_flybys=, or pass workers=1.",
            "Lower --most-flybys, or pass --workers 1.",
        ),
        ("harden", "Try a larger effort=.", None),
        ("solve", "Read the body with tolerance=12 * km.", None),
        ("outage", "Give it a duration=, or dates.", None),
    ],
)
def test_advice_names_the_flags_that_the_command_has(ask, run, monkeypatch, command, advice, shown):
    def fail(options, progress):
        raise SolveError(advice)

    monkeypatch.setitem(COMMANDS, command, fail)
    assert ask(f"{command} jupiter", status=1)["error"] == (shown or advice)
    monkeypatch.setitem(COMMANDS, command, lambda *_: Answer(advice, None))
    assert run(f"{command} jupiter")[1].splitlines()[0] == (shown or advice)


def test_advice_on_a_call_in_the_users_file_keeps_its_keywords(ask):
    Path("my.py").write_text(MARS + "mission.solve(warm_start=1)\n")
    assert "warm_start= takes" in ask("solve my.py", status=2)["error"]


def test_the_jupiter_missions_know_their_tank(ask):
    margins = ask("outage jupiter-chosen --times 620 --workers 1")["margins"]
    assert (margins["propellant"], margins["worst"]) == (490, pytest.approx(2.76 * day, rel=0.03))


def test_a_file_gives_its_tank_and_each_sweep_gets_its_own_store(ask):
    Path("my.py").write_text(MARS + "propellant = 420\n")
    scan = "--scan-starts 20 --scan-durations 1 2"
    answer = ask(f"outage my.py --times 20 {scan} --samples 2 --store kept.jsonl --workers 1")
    assert answer["margins"]["propellant"] == answer["risk"]["tank"] == 420
    assert answer["scan"]["status"] == [["recovered"] * 2]
    stores = sorted(each.name for each in Path().glob("*.jsonl"))
    assert stores == ["kept-margins.jsonl", "kept-risk.jsonl", "kept-scan.jsonl"]


def test_the_odds_are_found_for_each_tank(ask, saved):
    answer = ask(f"outage {saved} --propellant 420 --tanks 390 --samples 2 --workers 1")
    small, large = answer["odds"]["risks"]
    assert (small["tank"], small["success_rate"], large["tank"]) == (390, 0, 420)


def test_keeping_a_margin_needs_a_tank_and_a_new_plan(ask, saved):
    answer = ask(f"outage {saved} --start 335 --duration 0.01 --keep-margin", status=2)
    assert "tank is not known" in answer["error"]
    answer = ask(f"outage {saved} --keep-margin --propellant 420", status=2)
    assert "goes with --risk" in answer["error"]


def test_the_coast_search_reads_its_coasts_in_days(ask, saved):
    answer = ask(
        f"outage {saved} --propellant 1 --final-coasts 1 --coasts none 100-101 --workers 1"
    )
    assert [each["coasts"] for each in answer["designs"]["designs"]] == [
        [],
        [[100 * day, 101 * day]],
    ]
    assert answer["designs"]["best"] is None


def test_hardening_on_too_small_a_tank_is_infeasible(ask):
    assert ask("harden earth-mars --propellant 300", status=1)["status"] == "infeasible"
    trade = ask("harden earth-mars --trade 300 --workers 1")["trade"]
    assert (trade["status"], trade["margins"]) == (["infeasible"], [None])


def test_harden_reports_the_flight_and_the_tank_for_a_margin(run, saved, monkeypatch):
    def least_tank(mission, margin):
        return outage.Margins(load(saved), 432.0, np.array([day]), np.array([margin]), ["thrust"])

    monkeypatch.setattr(outage, "least_tank", least_tank)  # The search itself takes too long here.
    status, out, _ = run("harden earth-mars --margin 3")
    assert status == 0 and "final mass" in out and "432 kg the worst margin is 3.000 d" in out


def test_a_new_module_among_the_studies_is_listed_and_gets_the_sweep_options(ask, monkeypatch):
    Path("two_words.py").write_text(
        '"""The first line.\n\nMore."""\nfrom thrustarc.output import Report\n'
        "def run(**options):\n    return Report('Title', [], {'options': options, 'gap': 1e999})"
    )
    monkeypatch.setattr(studies, "__path__", [*studies.__path__, str(Path.cwd())])
    listed = ask("list")
    assert listed["studies"]["two-words"] == "The first line."
    assert {"jupiter", "earth-mars", "earth-venus", "earth-dionysus"} <= set(listed["missions"])
    answer = ask("study two-words --workers 3 --budget 9")
    assert (answer["options"], answer["gap"]) == ({"workers": 3, "budget": 9}, None)


@pytest.mark.parametrize("line", ["--version", "--help", "outage --help", "harden --help"])
def test_help_and_version_succeed(line, capsys):
    with pytest.raises(SystemExit) as stop:
        main(line.split())
    assert stop.value.code == 0
    assert (version("thrustarc") if "version" in line else "--out") in capsys.readouterr().out


def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*PROGRAM, "list"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.skipif(os.name != "posix", reason="sends a POSIX signal")
def test_long_work_is_named_and_ctrl_c_ends_it_without_a_traceback():
    # A shell starts background jobs with SIGINT ignored, and children inherit that.
    start = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    Path("my.py").write_text(start + MARS + "propellant = 420\n")
    line = [*PROGRAM, "outage", "my.py", "--samples", "20000", "--workers", "1", "--json"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as child:
        assert any("risk" in each for each in child.stderr)
        child.send_signal(signal.SIGINT)
        out, err = child.communicate(timeout=60)
    assert (child.returncode, json.loads(out)["status"]) == (130, "interrupted")
    assert "Traceback" not in err


def test_ctrl_c_during_the_imports_ends_with_status_130():
    code = """
import signal, sys
class Interrupting:
    def find_spec(self, name, *_):
        if name == "casadi":
            signal.raise_signal(signal.SIGINT)
sys.meta_path.insert(0, Interrupting())
signal.signal(signal.SIGINT, signal.default_int_handler)
from thrustarc.cli import main
sys.exit(main(["list"]))
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (130, "thrustarc: interrupted.\n")
