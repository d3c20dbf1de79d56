"""The public surface as plain data: each name with its arguments, defaults and attributes."""

import argparse
import dataclasses
import inspect
from importlib import import_module
from unittest import mock

_MISSIONS = "benchmarks bimodal chemical_electric generated jupiter sample_return tether"
MODULES = [
    "thrustarc",
    *(f"thrustarc.{each}" for each in ("bodies", "errors", "ocp", "outage", "output", "units")),
    *(f"thrustarc.missions.{each}" for each in _MISSIONS.split()),
]


def public_names():
    """Everything that docs/api.md lists, by its import path."""
    modules = map(import_module, MODULES)
    return {f"{m.__name__}.{name}": getattr(m, name) for m in modules for name in m.__all__}


def arguments(function):
    """[name, kind, default] of each argument. A default that is not plain data is only noted."""
    return [
        [each.name, each.kind.name, _default(each.default)]
        for each in inspect.signature(function).parameters.values()
        if not each.name.startswith("_")
    ]


def _default(value):
    if value is inspect.Parameter.empty:
        return "required"
    return repr(value) if isinstance(value, str | int | float | tuple | None) else "optional"


def members(thing):
    """The public attributes of a class or an instance, with the arguments of each method."""
    kind = thing if isinstance(thing, type) else type(thing)
    fields = (
        [each.name for each in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    )
    found = {}
    for name in sorted({*dir(thing), *fields}):
        member = inspect.getattr_static(kind, name, None)
        if not name.startswith("_"):
            is_method = inspect.isfunction(member) or isinstance(member, classmethod | staticmethod)
            found[name] = arguments(getattr(kind, name)) if is_method else None
    return found


def describe(thing):
    """What a program can rely on in one public name."""
    if isinstance(thing, float):
        return {"value": thing}
    if inspect.isfunction(thing):
        return {"arguments": arguments(thing)}
    if not isinstance(thing, type):
        return {"type": type(thing).__name__}
    plain = issubclass(thing, Exception) and not inspect.isfunction(thing.__init__)
    bases = [each.__name__ for each in thing.__mro__ if issubclass(each, Exception)]
    return {
        "arguments": [] if plain else arguments(thing),
        "members": members(thing),
        "bases": bases,
    }


def flags():
    """The options of each command, with the number of values that each takes."""
    from thrustarc.cli import main

    parsers = []
    with mock.patch.object(
        argparse.ArgumentParser,
        "parse_known_args",
        lambda parser, *_: parsers.append(parser) or parser.error("only looking"),
    ):
        main([])
    commands = next(a for a in parsers[0]._actions if isinstance(a.choices, dict)).choices
    return {
        name: {
            flag: [action.nargs, action.choices]
            for action in command._actions
            for flag in action.option_strings or [action.metavar]
        }
        for name, command in commands.items()
    }
