"""A short text that changes whenever a mission does, and is the same in every process."""

import hashlib
import inspect
from collections.abc import Iterator, Mapping, Set
from dataclasses import fields, is_dataclass
from functools import partial
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np


def digest(value: Any) -> str:
    """A hash of plain data and dataclasses, and of the code and numbers of users' functions."""
    return hashlib.sha256("\0".join(_words(value, ())).encode()).hexdigest()[:16]


def _words(value: Any, within: tuple[int, ...]) -> Iterator[str]:
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str | bytes | int | float | complex | None):
        yield repr(value)
    elif id(value) not in within:
        yield type(value).__name__
        for part in _parts(value):
            yield from _words(part, (*within, id(value)))
        yield "end"


def _parts(value: Any) -> list[Any]:
    match value:
        case list() | tuple():
            return list(value)
        case Set():
            return sorted(map(digest, value))
        case Mapping():
            return list(value.items())
        case ModuleType() | type():
            return [value.__name__]
        case partial():
            return [value.func, value.args, value.keywords]
        case MethodType():
            return [value.__func__, value.__self__]
        case CodeType():
            return [value.co_code, value.co_consts, value.co_names]
        case FunctionType():
            return [value.__code__, value.__defaults__, value.__kwdefaults__, _context(value)]
    if is_dataclass(value):
        state = [getattr(value, each.name) for each in fields(value) if each.compare]
    else:
        # CasADi's and NumPy's objects keep their contents out of sight, but do print them.
        printed = repr(value)
        state = [getattr(value, "__dict__", None) if " at 0x" in printed else printed]
    return [*state, *_own_members(type(value))]


def _context(function: FunctionType) -> list[Any]:
    """The values that a function takes from around it. Other modules' functions go by name."""
    values = list(inspect.getclosurevars(function).nonlocals.values())
    for name in _names(function.__code__):
        value = function.__globals__.get(name)
        foreign = isinstance(value, FunctionType) and value.__module__ != function.__module__
        values.append(name if foreign else value)
    return values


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
        if base.__module__.partition(".")[0] not in ("builtins", "casadi", "numpy", "thrustarc")
        for name, member in vars(base).items()
        if name == "__call__" or not name.startswith(("__", "_abc"))
    ]
