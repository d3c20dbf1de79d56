"""The cache of compiled functions changes no answer, whatever state it is in."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import thrustarc

pytestmark = pytest.mark.skipif(
    os.name != "posix" or not shutil.which("cc"), reason="the cache needs POSIX and a C compiler"
)

SCRIPT = """
import json
import os
import casadi
exec(os.environ.get("DAMAGE", ""))
from thrustarc import Arrival, Coast, Departure, Mission, State, wait_for_compiler

loaded, external = [], casadi.external
casadi.external = lambda *arguments: (external(*arguments), loaded.append(1))[0]
solution = Mission(
    Departure(State([1.5e11, 0, 0], [0, 3e4, 0]), mass=1000, vinf=None),
    Coast(1e7),
    Arrival(State([-1e10, 2e11, 1e9], [-2e4, 0, 0]), vinf=None),
).solve()
print(json.dumps([solution.state([0, 4e6, 1e7]).tolist(), len(loaded)]))
wait_for_compiler()
"""


def start(cache, **settings):
    environment = os.environ | {"THRUSTARC_COMPILE": "1", "THRUSTARC_CACHE": str(cache), "CC": "cc"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", SCRIPT], env=environment | settings, **pipes)


def finish(process):
    """The states found, and how many libraries were loaded."""
    try:
        output, errors = process.communicate(timeout=300)
    finally:
        process.kill()
    assert (process.returncode, errors.decode()) == (0, "")
    return json.loads(output)


def run(cache, **settings):
    return finish(start(cache, **settings))


def files(cache, suffix):
    return sorted(cache.glob(f"functions/*{suffix}"))


@pytest.fixture(scope="module")
def interpreted(tmp_path_factory):
    cache = tmp_path_factory.mktemp("unused")
    states, loaded = run(cache, THRUSTARC_COMPILE="0")
    assert (loaded, list(cache.iterdir())) == (0, [])
    return states


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    """A cache that three processes filled at once, and what each found."""
    cache = tmp_path_factory.mktemp("filled")
    return cache, [finish(process)[0] for process in [start(cache) for _ in range(3)]]


@pytest.fixture
def cache(filled, tmp_path):
    return shutil.copytree(filled[0], tmp_path / "cache")


def test_processes_that_fill_one_cache_together_agree_and_leave_it_whole(filled, interpreted):
    cache, answers = filled
    assert answers == [interpreted] * 3
    assert [each.stem for each in files(cache, ".so")] == [e.stem for e in files(cache, ".graph")]
    assert {each.suffix or each.name for each in files(cache, "")} == {".so", ".graph", "lock"}


def test_compiled_functions_give_the_same_answer_to_the_last_bit(cache, interpreted):
    states, loaded = run(cache)
    assert states == interpreted
    assert loaded > 0


def test_with_no_compiler_the_answer_is_the_same_and_nothing_is_written(tmp_path, interpreted):
    assert run(tmp_path, PATH=str(tmp_path)) == [interpreted, 0]
    assert list(tmp_path.iterdir()) == []


def test_damaged_entries_are_never_loaded_and_are_made_again(cache, interpreted):
    damages = [
        lambda data: data[: len(data) // 2],
        lambda data: data[:1000] + bytes(each ^ 1 for each in data[1000:1100]) + data[1100:],
        lambda data: b"",
    ]
    for suffix in (".so", ".graph"):
        for number, path in enumerate(files(cache, suffix)):
            path.write_bytes(damages[number % 3](path.read_bytes()))
    assert run(cache)[0] == interpreted
    states, loaded = run(cache)
    assert states == interpreted
    assert loaded > 0


def test_an_entry_that_can_be_neither_read_nor_removed_holds_nothing_up(cache, interpreted):
    (cache / "functions" / "stuck.graph").mkdir()
    assert run(cache)[0] == interpreted


def test_a_folder_that_cannot_be_made_is_done_without(tmp_path, interpreted):
    (tmp_path / "file").touch()
    assert run(tmp_path / "file" / "cache") == [interpreted, 0]


def test_a_folder_that_cannot_be_written_is_done_without(tmp_path, interpreted):
    (tmp_path / "functions").mkdir(mode=0o500)
    assert run(tmp_path)[0] == interpreted


def test_no_code_is_loaded_from_a_folder_that_others_can_write(cache, interpreted):
    (cache / "functions").chmod(0o770)
    assert run(cache) == [interpreted, 0]


DAMAGES = {
    "no setsid in posix_spawn": """
def spawn(*arguments, setsid=False, real=os.posix_spawn, **options):
    if setsid:
        raise NotImplementedError
    return real(*arguments, **options)
os.posix_spawn = spawn
""",
    "no posix_spawn": "del os.posix_spawn",
    "no getuid": "del os.getuid",
    "no uname": "import numpy; del os.uname",
    "no interpreter": "import sys; sys.executable = None",
    "a full disk": "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))",
}


@pytest.mark.parametrize("damage", DAMAGES.values(), ids=DAMAGES)
def test_a_system_that_lacks_something_gives_the_same_answer(tmp_path, interpreted, damage):
    assert run(tmp_path, DAMAGE=damage)[0] == interpreted


def test_the_version_covers_every_source(tmp_path, cache):
    package = shutil.copytree(Path(thrustarc.__file__).parent, tmp_path / "copy" / "thrustarc")
    elsewhere = {"DAMAGE": f"import sys; sys.path.insert(0, {str(package.parent)!r})"}
    run(cache, **elsewhere)
    known = files(cache, ".graph")
    assert run(cache, **elsewhere)[1] > 0
    with (package / "_shared" / "symbolic.py").open("a") as source:
        source.write("# Changed.\n")
    assert run(cache, **elsewhere)[1] == 0
    assert len(files(cache, ".graph")) > len(known)


COMPILERS = {
    "fails": "echo broken >&2; exit 1",
    "is idle": "exit 0",
    "miscompiles": 'for a; do case $a in *.c) sed -i "s/+a/-a/;s/a0*a/a0+a/" $a;; esac; done\n'
    'exec cc "$@"',
}


@pytest.mark.parametrize("body", COMPILERS.values(), ids=COMPILERS)
def test_a_compiler_that_gives_no_sound_library_is_tried_once_for_each_function(
    tmp_path, interpreted, body
):
    compiler, log = tmp_path / "cc", tmp_path / "log"
    compiler.write_text(f"#!/bin/sh\necho called >> '{log}'\n{body}\n")
    compiler.chmod(0o700)
    for _ in range(2):
        assert run(tmp_path, CC=str(compiler)) == [interpreted, 0]
    assert log.read_text().count("called") == len(files(tmp_path, ".graph")) > 0


def test_a_failure_to_compile_is_forgotten_in_time(cache, interpreted):
    library = min(files(cache, ".so"), key=lambda each: each.stat().st_size)
    failure = library.rename(library.with_suffix(".failed"))
    os.utime(failure, (0, 0))
    assert run(cache)[0] == interpreted
    assert library.exists()
    assert not failure.exists()
