"""What MISSION names: a built-in mission, a user's Python file or a saved solution."""

import linecache
import sys
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from thrustarc import Mission, Solution
from thrustarc._shared.text import existing_file
from thrustarc.cli._catalogue import MISSIONS, canonical, suggestion
from thrustarc.errors import InputError
from thrustarc.output import load

_MODULE = "thrustarc_mission_file"
_MOST_BYTES = 50_000_000
"""A larger file is taken to be data and not a script, and compiling it could fill the memory."""


class Source(NamedTuple):
    """A mission, with its saved solution and its tank (kg) if it has them."""

    mission: Mission
    solution: Solution | None = None
    propellant: Any = None


class Place(NamedTuple):
    """A line of a user's file."""

    file: str
    line: int
    code: str


def find(name: str) -> Source:
    """The mission that `name` refers to.

    A built-in name wins over a file of the same name. Writing `./` in front selects the file.
    """
    if built_in := MISSIONS.get(canonical(name)):
        return Source(built_in.make(), None, built_in.propellant)
    path = Path(name)
    if path.name == name and not path.suffix and not _exists(path):
        near = f" Did you mean {name}.py?" if _exists(Path(f"{name}.py")) else ""
        raise InputError(
            f"{name!r} is neither a built-in mission nor a file."
            f"{near or suggestion(canonical(name), MISSIONS)} `thrustarc list` has the names."
        )
    if path.suffix.lower() == ".py":
        return _from_python(existing_file(name))
    solution = load(name)
    return Source(solution.mission, solution)


def blame(error: BaseException) -> Place | None:
    """The innermost line of the user's mission file that led to an error, if any did."""
    if error.__cause__ and (deeper := blame(error.__cause__)):
        return deeper
    frames = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if frame.f_globals.get("__name__") == _MODULE
    ]
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        frames.append((error.filename, error.lineno))
    if not frames:
        return None
    file, line = frames[-1]
    return Place(file, line, linecache.getline(file, line).strip())


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:
        return False


def _from_python(path: Path) -> Source:
    names = _run(path)
    if "mission" not in names:
        others = [name for name, value in names.items() if isinstance(value, Mission)]
        raise InputError(
            f"{path} does not define `mission`. Add `mission = {[*others, 'Mission(...)'][0]}`, "
            'outside any function or `if __name__ == "__main__"`.'
        )
    if not isinstance(mission := names["mission"], Mission):
        raise InputError(f"{path}: `mission` must be a Mission, not a {type(mission).__name__}.")
    return Source(mission, None, names.get("propellant"))


def _run(path: Path) -> dict[str, Any]:
    """Run a file as Python runs a script, without its `__main__` block, and return its names."""
    if path.stat().st_size > _MOST_BYTES:
        raise InputError(f"{path} is over {_MOST_BYTES // 10**6} MB. Read data from other files.")
    if b"\0" in (text := path.read_bytes()):
        raise InputError(f"{path} is not UTF-8 text. Save it again as UTF-8.")
    module, arguments = ModuleType(_MODULE), sys.argv
    module.__file__ = str(path)
    sys.path.insert(0, str(path.resolve().parent))
    sys.modules[_MODULE], sys.argv = module, [str(path)]
    try:
        exec(compile(text, str(path), "exec", dont_inherit=True), vars(module))
    except SystemExit as error:
        stopped = InputError(f"the file ends the program, with exit({error.code!r}).")
        raise stopped.with_traceback(error.__traceback__) from None
    except SyntaxError as error:
        # An unknown encoding is an error with no line.
        error.filename, error.lineno = error.filename or str(path), error.lineno or 1
        raise
    finally:
        # Workers cannot import the module. Once it is gone, its functions are sent to them whole.
        del sys.modules[_MODULE]
        sys.argv = arguments
    return vars(module)
