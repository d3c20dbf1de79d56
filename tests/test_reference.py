"""The reference has every public name, and its docstrings describe every argument.

A page lists its entries as `::: path`, each with the members that are public. MkDocs is not needed.
"""

import dataclasses
import inspect
import re
from importlib import import_module
from pathlib import Path
from pkgutil import resolve_name

import pytest

ROOT = Path(__file__).parent.parent
MODULES = [
    "thrustarc",
    *(f"thrustarc.{each}" for each in ("bodies", "ocp", "outage", "output", "units")),
    *(f"thrustarc.missions.{p.stem}" for p in sorted(ROOT.glob("thrustarc/missions/[a-z]*.py"))),
]
PAGES = "\n".join(each.read_text("utf-8") for each in ROOT.glob("docs/reference/*.md"))
ENTRIES = dict(re.findall(r"^::: (\S+)((?:\n +.*)*)", PAGES, re.MULTILINE))
"""The options of each entry, by its path."""


def described(thing, section):
    """The names that have some text under a heading of the docstring, in order."""
    text = inspect.cleandoc(thing.__doc__ or "")
    body = "".join(re.findall(rf"^{section}:((?:\n +.*)*)", text, re.MULTILINE))
    return re.findall(r"^    \**(\w+): \S", body, re.MULTILINE)


def arguments(thing):
    if isinstance(thing, type):
        # A protocol has a constructor that takes anything, and one written in C has no signature.
        thing = thing.__init__
        if not inspect.isfunction(thing) or thing.__module__ == "typing":
            return []
    return [each for each in inspect.signature(thing).parameters if each != "self"]


def faults_of(path, options):
    thing = resolve_name(path)
    if "merge_init_into_class: false" in options:  # A result, whose constructor is private.
        fields = dataclasses.fields(thing) if dataclasses.is_dataclass(thing) else ()
        names = {*(each.name for each in fields), *getattr(thing, "_fields", ())}
        names -= {*described(thing, "Attributes"), "ephemeris", "caveats"}
        yield from (f"{path}.{each} is not described" for each in names if each[0] != "_")
    elif callable(thing) and set(described(thing, "Args")) != set(arguments(thing)):
        yield f"{path} takes {arguments(thing)}, but describes {described(thing, 'Args')}"
    if not thing.__doc__:
        yield f"{path} has no docstring"
    for member in re.findall(r"\w+", "".join(re.findall(r"members: \[([^]]*)", options))):
        yield from faults_of(f"{path}.{member}", "")


def test_every_entry_describes_exactly_the_arguments_that_it_takes():
    assert "thrustarc.Mission" in ENTRIES
    assert [fault for entry in ENTRIES.items() for fault in faults_of(*entry)] == []


@pytest.mark.parametrize("path", MODULES)
def test_the_reference_has_the_public_names_of_a_module_and_no_others(path):
    module = import_module(path)
    shown = {each.rpartition(".")[2] for each in ENTRIES if each.rpartition(".")[0] == path}
    shown |= set(described(module, "Attributes") if path in ENTRIES else ())
    submodules = {each.removeprefix(f"{path}.") for each in MODULES}
    assert shown - submodules == set(module.__all__) - submodules
