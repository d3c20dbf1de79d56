"""A digest of plain data, dataclasses and Python code, which says what it could not see into."""

import dis
import hashlib
import inspect
import sys
from collections.abc import Callable, Iterator, Mapping, Set
from dataclasses import Field, field, fields, is_dataclass
from functools import partial
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any, NamedTuple

import numpy as np

StandIn = Callable[[Any, Any, str], list[Any] | None]
"""(value, the dataclass that holds it, its field) -> what to digest in its place, or None."""

_LIBRARIES = ("builtins", "casadi", "numpy", "thrustarc")
_CONSTANT = (*_LIBRARIES, "math")
"""What these hold does not change, so a name identifies it."""
_ESCAPES = {"open", "eval", "exec", "getattr", "globals", "vars", "input", "__import__"}
_READERS = {"load", "loadtxt", "genfromtxt", "fromfile", "from_file", "from_csv", "random"}
"""Names by which code reaches values that are not in its sight."""
_ADDED = "added"
_FORMER_NAMES = {"ExpressionGraph": "Tape"}
"""Stores hold digests that were made with these classes' earlier names."""


class Opaque(NamedTuple):
    """Stands for something whose contents are unknown."""

    description: str


def source_digest(value: Any, stand_in: StandIn | None = None) -> tuple[str, str]:
    """A digest of `value`, and the first thing that could change without changing the digest.

    The second is an empty string if the digest covers everything.
    """
    walk = _Walk(stand_in)
    return walk.digest(value), next(iter(walk.unseen), "")


class _Walk:
    def __init__(self, stand_in: StandIn | None) -> None:
        self._stand_in = stand_in
        self.unseen: list[str] = []

    def digest(self, value: Any) -> str:
        return hashlib.sha256("\0".join(self._words(value, (), "")).encode()).hexdigest()[:16]

    def _words(self, value: Any, within: tuple[Any, ...], name: str) -> Iterator[str]:
        """`within` has the containers of the value, and `name` the field that leads to it."""
        owner = next((each for each in reversed(within) if is_dataclass(each)), None)
        if self._stand_in and (words := self._stand_in(value, owner, name)) is not None:
            value, name = words, ""
        if isinstance(value, np.ndarray | np.generic):
            value = value.tolist()
        if isinstance(value, str | bytes | int | float | complex | None):
            yield repr(value)
        elif not any(value is each for each in within):
            yield _FORMER_NAMES.get(type(value).__name__, type(value).__name__)
            for part_name, part in self._named_parts(value, owner, name):
                yield from self._words(part, (*within, value), part_name)
            yield "end"

    def _named_parts(self, value: Any, owner: Any, name: str) -> list[tuple[str, Any]]:
        if isinstance(value, Opaque):
            self.unseen.append(value.description)
        if isinstance(value, list | tuple):
            return [(name, each) for each in value]
        if not is_dataclass(value) or isinstance(value, type):
            return [("", each) for each in self._parts(value, owner)]
        named = [(each.name, getattr(value, each.name)) for each in _counted_fields(value)]
        if not _is_from(type(value), _CONSTANT):
            extra = getattr(value, "__dict__", {}).keys() - {
                f.name for f in fields(value) if f.compare
            }
            self.unseen += [f"{type(value).__name__}.{each}" for each in extra]
        return named + [("", each) for each in _own_members(type(value))]

    def _parts(self, value: Any, owner: Any) -> list[Any]:
        match value:
            case Set():
                return sorted(map(self.digest, value))
            case Mapping():
                return list(value.items())
            case ModuleType() | type():
                self._note_name(value)
                return [value.__name__]
            case partial():
                return [value.func, value.args, value.keywords]
            case MethodType():
                return [value.__func__, value.__self__]
            case CodeType():
                if any(each.opname == "IMPORT_NAME" for each in dis.get_instructions(value)):
                    self.unseen.append(f"what {value.co_name} imports")
                reached = sorted((_ESCAPES | _READERS).intersection(value.co_names))
                self.unseen += [f"what {each} gives {value.co_name}" for each in reached]
                return [value.co_code, value.co_consts, value.co_names]
            case FunctionType():
                self.unseen += [f"{value.__name__}.{each}" for each in vars(value)]
                code, defaults = value.__code__, (value.__defaults__, value.__kwdefaults__)
                return [code, *defaults, self._context(value)]
        # CasADi's and NumPy's objects keep their contents out of sight, but print some of them.
        kind, printed = type(value), repr(value)
        plain = " at 0x" in printed and hasattr(value, "__dict__") and not _is_standard(kind)
        # A loaded function's graph comes with a digest of its own.
        known = isinstance(value, np.ufunc | BuiltinFunctionType) or hasattr(owner, "digest")
        if not (plain or known) or vars(kind).get("__slots__"):
            self.unseen.append(f"a {kind.__name__}")
        state = getattr(value, "__dict__", None) if " at 0x" in printed else printed
        return [state, *_own_members(kind)]

    def _context(self, function: FunctionType) -> list[Any]:
        """The values that a function takes from around it. Other modules' functions go by name."""
        values = list(inspect.getclosurevars(function).nonlocals.values())
        for name in _names(function.__code__):
            value = function.__globals__.get(name)
            foreign = isinstance(value, FunctionType) and value.__module__ != function.__module__
            if foreign or isinstance(value, BuiltinFunctionType):
                self._note_name(value)
            values.append(name if foreign else value)
        return values

    def _note_name(self, value: Any) -> None:
        if not _is_from(value, _CONSTANT):
            self.unseen.append(value.__name__)


def added_field(default: Any) -> Any:
    """A field that a released class lacked. At its default it leaves the stored digests valid."""
    return field(default=default, metadata={_ADDED: True})


def _counted_fields(value: Any) -> Iterator[Field[Any]]:
    for each in fields(value):
        unused = _ADDED in each.metadata and getattr(value, each.name) == each.default
        if each.compare and not unused:
            yield each


def _is_from(value: Any, packages: Any) -> bool:
    module = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return str(module).partition(".")[0] in packages


def _is_standard(kind: type) -> bool:
    return _is_from(kind, sys.stdlib_module_names)


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)


def _own_members(kind: type) -> list[Any]:
    """The methods and constants of a user's class, such as an engine's."""
    return [
        member
        for base in kind.__mro__
        if not _is_from(base, _LIBRARIES)
        for name, member in vars(base).items()
        if name == "__call__" or not name.startswith(("__", "_abc"))
    ]
