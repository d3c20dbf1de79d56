"""A sweep's options and its progress bar."""

import math
import subprocess
import sys
from dataclasses import fields

import pytest

from tests.parallel.toys import pid, sweep
from thrustarc.errors import InputError
from thrustarc.parallel import (
    SweepKeywords,
    SweepOptions,
)
from thrustarc.parallel import _progress as progress
from thrustarc.parallel._run import MAX_CASES


@pytest.mark.parametrize(
    ("wanted", "terminal", "delay", "drawn"),
    [
        (True, False, 1000, True),
        (False, True, 0, False),
        (None, False, 0, False),
        (None, True, 0, True),
        (None, True, 1000, False),
    ],
)
def test_the_bar_is_drawn_if_asked_for_or_if_lasting_work_is_watched(
    wanted, terminal, delay, drawn, capsys, monkeypatch
):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setattr(progress, "DELAY", delay)
    sweep(pid, [[0, 1]], workers=1, progress=wanted)
    out, err = capsys.readouterr()
    assert (out, "2/2" in err) == ("", drawn)


@pytest.mark.parametrize(
    "options",
    [
        *({"workers": bad} for bad in (0, -1, 1.5, True, "2")),
        *({"budget": bad} for bad in (0, -1, math.nan, "60")),
        *({"client": bad} for bad in ("", 8786)),
        {"workers": 2, "client": "tcp://scheduler"},
        {"store": 3},
        {"progress": "yes"},
    ],
    ids=str,
)
def test_a_senseless_option_is_refused_by_name(options):
    with pytest.raises(InputError, match=f"^{next(iter(options))}="):
        SweepOptions(**options)


def test_the_keywords_are_the_options():
    assert list(SweepKeywords.__annotations__) == [field.name for field in fields(SweepOptions)]


@pytest.mark.parametrize("chains", [[range(MAX_CASES + 1)], range(10**15)])
def test_too_many_cases_are_refused_before_any_is_built(chains):
    with pytest.raises(InputError, match="limit of 1,000,000"):
        sweep(pid, chains)


def test_a_case_that_is_not_json_is_refused():
    with pytest.raises(InputError, match="set cannot be written"):
        sweep(pid, [[{1}]])


def test_importing_loads_no_library_of_parallel_work():
    code = "import sys, thrustarc.parallel; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"cloudpickle", "distributed", "loky", "tqdm"} & set(modules)
