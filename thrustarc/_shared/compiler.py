"""Compiles the cache's graphs. It runs as a script, which needs nothing of the package."""

import contextlib
import hashlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

SYMBOL = "compiled"
BACKGROUND = "--background"
_DIGEST = hashlib.sha256().digest_size
_MOST_BYTES = 200_000_000
"""The cache's largest size. Each change of the sources makes new entries, so old ones must go."""
_PATIENCE = 120.0
"""Seconds that the compiler may take over one function."""
_RETRY = 3600.0
"""Seconds after which a failure is forgotten: the compiler may be mended, or the disk cleared."""
# With no fused or reordered arithmetic, C rounds exactly as CasADi's interpreter does.
_FLAGS = ["-O1", "-ffp-contract=off", "-fno-math-errno", "-fPIC", "-shared"]
_TEST_RANGES = (0.9, 1.1), (0.1, 0.3)
"""Inputs on which a library is tested. They make possible orbits, so most functions are finite."""
_RTOL, _ATOL = 1e-9, 1e-12
"""A library may differ from its graph by this much, which allows for rounding and no more."""
_NICENESS = 19
"""The lowest priority, so that compiling in the background never slows a solve."""
_HEAD_START = 1
"""Seconds that a background compiler waits, since the solve is likely to add more graphs."""


def read(path: Path) -> bytes | None:
    """An entry's contents, unless it is missing or damaged. A damaged one is removed."""
    with contextlib.suppress(OSError):
        data = path.read_bytes()
        if hashlib.sha256(data[:-_DIGEST]).digest() == data[-_DIGEST:]:
            return data[:-_DIGEST]
        path.unlink()
    return None


def write(path: Path, data: bytes) -> None:
    """Write an entry whole or not at all. A loader ignores what follows a library."""
    handle, name = tempfile.mkstemp(dir=path.parent)
    try:
        with os.fdopen(handle, "wb") as file:
            file.write(data + hashlib.sha256(data).digest())
        Path(name).replace(path)
    finally:
        Path(name).unlink(missing_ok=True)


def compile_all(folder: Path, compiler: str) -> None:
    """Compile each graph that has no library, newest first. One process does so at a time."""
    import fcntl  # POSIX only, like the cache.

    with contextlib.suppress(OSError), (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        tried: set[Path] = set()
        while waiting := [g for g in folder.glob("*.graph") if not (g in tried or done(g))]:
            tried.add(graph := max(waiting, key=lambda each: each.stat().st_mtime))
            # Marked first, so that a library which crashes this process is not tried again.
            (failure := graph.with_suffix(".failed")).touch()
            with contextlib.suppress(OSError, RuntimeError, subprocess.SubprocessError):
                _compile(graph, compiler)
                failure.unlink()
        _prune(folder)


def done(entry: Path) -> bool:
    """Whether an entry needs no compiling, because it has a library or failed lately."""
    with contextlib.suppress(OSError):
        if time.time() - entry.with_suffix(".failed").stat().st_mtime < _RETRY:
            return True
    return entry.with_suffix(".so").exists()


def _compile(graph: Path, compiler: str) -> None:
    import casadi as ca  # A script that finds nothing to do is spared the import.

    if (data := read(graph)) is None:
        return
    function = ca.Function.deserialize(data.decode())
    inputs = function.sx_in() if function.is_a("SXFunction") else function.mx_in()
    generator = ca.CodeGenerator("source")
    generator.add(ca.Function(SYMBOL, inputs, function.call(inputs, True, False)))
    with tempfile.TemporaryDirectory() as scratch:
        source, library = Path(scratch, "source.c"), Path(scratch, "library.so")
        source.write_text(generator.dump())
        command = [compiler, *_FLAGS, str(source), "-o", str(library), "-lm"]
        subprocess.run(command, check=True, capture_output=True, timeout=_PATIENCE)
        _check_agreement(function, ca.external(SYMBOL, str(library)))
        write(graph.with_suffix(".so"), library.read_bytes())


def _check_agreement(interpreted: Any, compiled: Any) -> None:
    """Refuse the work of a compiler that succeeds, yet gives other numbers."""
    import numpy as np

    random = np.random.default_rng(0)
    for low, high in _TEST_RANGES:
        inputs = [random.uniform(low, high, interpreted.size_in(i)) for i in range(compiled.n_in())]
        try:
            expected = interpreted.call(inputs)
        except RuntimeError:  # An integrator may give up on numbers that are no orbit.
            continue
        for one, other in zip(expected, compiled.call(inputs), strict=True):
            if not np.allclose(one.full(), other.full(), rtol=_RTOL, atol=_ATOL, equal_nan=True):
                raise RuntimeError("the library disagrees with its graph")


def _prune(folder: Path) -> None:
    """Remove the oldest files beyond the limit on size."""
    files, total = {each: each.stat() for each in folder.iterdir() if each.name != "lock"}, 0
    for path, status in sorted(files.items(), key=lambda each: -each[1].st_mtime):
        if (total := total + status.st_size) > _MOST_BYTES:
            path.unlink()


if __name__ == "__main__":
    if BACKGROUND in sys.argv[3:]:
        # Leave the terminal's process group, so that Ctrl-C does not stop the compiler.
        # It stays in the session: Linux shares the CPU between sessions, however nice they are.
        with contextlib.suppress(AttributeError, OSError):
            os.setpgid(0, 0)
        with contextlib.suppress(AttributeError, OSError):
            os.nice(_NICENESS)
        time.sleep(_HEAD_START)
    compile_all(Path(sys.argv[1]), sys.argv[2])
