"""A per-user cache of CasADi functions, compiled to C in the background where there is a compiler.

An entry is a function's graph, `KEY.graph`, and later its library, `KEY.so`. Both are written
atomically and end in a digest of their contents, so a damaged one is seen and made again.

The cache only saves time. Each operation on it therefore ignores every error, whether from a full
disk or from a Python that lacks a system call, and the solve goes on with the interpreter.
"""

import contextlib
import hashlib
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

import casadi as ca

from thrustarc._shared import compiler
from thrustarc._shared.symbolic import Array, Batch

_WORTH_KEEPING = 1e-3
"""Seconds of building or evaluating after which a function is sent to the compiler."""
_LOOK_AGAIN = 0.02
"""Seconds of evaluating between two looks for the compiled library."""
_MOST_ENTRIES = 80
"""The most entries that one process adds.

A sweep over a user's own engine makes new functions in every case.
"""

_added = 0
_workers: list[int] = []
_WRITABLE_BY_OTHERS = 0o022
"""The permission bits that let a folder's group, or anyone, write to it."""


class CachedBatch(Batch):
    """A function that is built only if the cache lacks it, and changes to C once that is ready.

    `name` must differ for any two functions that differ.
    """

    def __init__(self, name: str, build: Callable[[], ca.Function]) -> None:
        self._entry = _entry(name)
        began = time.perf_counter()
        function = self._library()
        self._compiled = function is not None
        function = function or self._graph()
        self._kept = function is not None
        super().__init__(function or build())
        self._due = _WORTH_KEEPING
        self._spend(time.perf_counter() - began)

    def __call__(self, *inputs: Any) -> list[Array]:
        if self._compiled:
            return super().__call__(*inputs)
        began, outputs = time.perf_counter(), super().__call__(*inputs)
        self._spend(time.perf_counter() - began)
        return outputs

    def _spend(self, seconds: float) -> None:
        self._due -= seconds
        if self._due > 0 or self._compiled or not self._entry:
            return
        self._due = _LOOK_AGAIN
        if library := self._library():
            self._compiled = True
            super().__init__(library)
        else:
            _submit(self._entry, None if self._kept else self.function)
            self._kept = True

    def _library(self) -> ca.Function | None:
        with contextlib.suppress(Exception):
            if self._entry and compiler.read(path := self._entry.with_suffix(".so")):
                return ca.external(compiler.SYMBOL, str(path))
        return None

    def _graph(self) -> ca.Function | None:
        with contextlib.suppress(Exception):
            if self._entry and (data := compiler.read(self._entry.with_suffix(".graph"))):
                return ca.Function.deserialize(data.decode())
        return None


def digest(text: str) -> str:
    """A short name for a long text."""
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def wait_for_compiler() -> None:
    """Block until the functions used so far are compiled, as before timing something.

    It returns at once if there is no compiler, or the cache is turned off.
    """
    with contextlib.suppress(Exception):
        if folder := _folder():
            quiet = subprocess.DEVNULL
            subprocess.run(_command(folder), stdin=quiet, stdout=quiet, stderr=quiet)


@cache
def _cc() -> str | None:
    return shutil.which(os.environ.get("CC", "cc")) or shutil.which("gcc") or shutil.which("clang")


def _entry(name: str) -> Path | None:
    """Where the function of this name is kept, without a suffix. None if there is no cache."""
    with contextlib.suppress(Exception):
        if folder := _folder():
            return folder / digest(f"{_version()} {name}")
    return None


@cache
def _folder() -> Path | None:
    if os.environ.get("THRUSTARC_COMPILE") == "0" or os.name != "posix" or not _cc():
        return None
    import platformdirs  # Even its import needs system calls.

    folder = Path(os.environ.get("THRUSTARC_CACHE") or platformdirs.user_cache_dir("thrustarc"))
    folder = folder.absolute() / "functions"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    status = folder.stat()
    # Whoever can write a library here can run code in this process.
    private = status.st_uid == os.getuid() and not status.st_mode & _WRITABLE_BY_OTHERS
    return folder if private else None


@cache
def _version() -> str:
    """Changes with CasADi and with any source of the package, wherever a function is built.

    Like Python's own bytecode it goes by the files' sizes and times, as reading them all is slow.
    """
    if not (sources := sorted(_sources(str(Path(__file__).parents[1])))):
        raise FileNotFoundError("without the sources, old entries cannot be told from new")
    return f"{ca.__version__} {os.uname().machine} {digest(repr(sources))}"


def _sources(folder: str) -> Iterator[tuple[str, int, int]]:
    with os.scandir(folder) as entries:
        for each in entries:
            if each.name.endswith(".py"):
                yield each.path, each.stat().st_size, each.stat().st_mtime_ns
            elif each.name != "__pycache__" and each.is_dir():
                yield from _sources(each.path)


def _command(folder: Path) -> list[str]:
    return [sys.executable, "-P", compiler.__file__, str(folder), _cc() or "cc"]


def _submit(entry: Path, function: ca.Function | None) -> None:
    """Keep the function's graph, if one is given, and see that the compiler is running."""
    global _added
    with contextlib.suppress(Exception):
        if function is not None and _added < _MOST_ENTRIES:
            _added += 1
            compiler.write(entry.with_suffix(".graph"), function.serialize().encode())
        elif function is not None or compiler.done(entry):
            return
        _workers[:] = filter(_running, _workers)
        if not _workers:
            # Unlike a `subprocess.Popen`, this child may outlive its parent without a warning.
            command = [*_command(entry.parent), compiler.BACKGROUND]
            quiet = [(os.POSIX_SPAWN_OPEN, fd, os.devnull, os.O_RDWR, 0) for fd in range(3)]
            _workers.append(os.posix_spawn(command[0], command, os.environ, file_actions=quiet))


def _running(process: int) -> bool:
    try:
        return os.waitpid(process, os.WNOHANG)[0] == 0
    except ChildProcessError:
        return False
