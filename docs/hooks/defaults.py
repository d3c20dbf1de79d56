"""A Griffe extension that shows a default's value where the source has a private name for it."""

import inspect
from pkgutil import resolve_name

import griffe

from thrustarc import Body, units


class PlainDefaults(griffe.Extension):
    """Turns `added_field(None)` into `None`, and `DEFAULT_TOLERANCE` into `150000.0`."""

    def on_package(self, *, pkg, **_):
        # Dataclasses get their constructors from another extension, which may run after this one.
        griffe.load_extensions().call("on_package", pkg=pkg, **_)
        for function in _functions(pkg):
            for each in function.parameters:
                if _is_private(each.default) and inspect.isfunction(
                    live := resolve_name(function.path)
                ):
                    value = inspect.signature(live).parameters[each.name].default
                    each.default = value.name.upper() if isinstance(value, Body) else repr(value)


def _functions(parent):
    """The functions and methods that a user may call."""
    for name, each in parent.members.items():
        if each.is_alias:
            continue
        if each.is_function and (name == "__init__" or not name.startswith("_")):
            yield each
        elif each.is_module or each.is_class:
            yield from _functions(each)


def _is_private(default):
    names = isinstance(default, griffe.ExprName | griffe.ExprAttribute | griffe.ExprCall)
    return names and str(default) not in units.__all__
