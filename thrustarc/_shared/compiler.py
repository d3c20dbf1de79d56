"""Compiles the cache's graphs. It runs as a script, which needs nothing of the package."""

import contextlib
import hashlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

SYMBOL = "compiled"
_DIGEST = 32
_MOST_BYTES = 200_000_000
_RETRY = 3600.0
"""Seconds after which a failure is forgotten: the compiler may be mended, or the disk cleared."""
# With no fused or reordered arithmetic, C rounds exactly as CasADi's interpreter does.
_FLAGS = ["-O1", "-ffp-contract=off", "-fno-math-errno", "-fPIC", "-shared"]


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
            try:
                _compile(graph, compiler)
            except (OSError, RuntimeError, subprocess.SubprocessError):
                graph.with_suffix(".failed").touch()
        _prune(folder)


def done(entry: Path) -> bool:
    """Whether there is nothing for the compiler to do: it has a library, or failed lately."""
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
        subprocess.run(command, check=True, capture_output=True, timeout=120)
        write(graph.with_suffix(".so"), library.read_bytes())
    graph.with_suffix(".failed").unlink(missing_ok=True)


def _prune(folder: Path) -> None:
    """Remove the oldest files beyond the limit on size."""
    files, total = {each: each.stat() for each in folder.iterdir() if each.name != "lock"}, 0
    for path, status in sorted(files.items(), key=lambda each: -each[1].st_mtime):
        if (total := total + status.st_size) > _MOST_BYTES:
            path.unlink()


if __name__ == "__main__":
    os.nice(19)
    # The solve that started this is likely to add more, and should not compete for a core.
    time.sleep(1)
    compile_all(Path(sys.argv[1]), sys.argv[2])
