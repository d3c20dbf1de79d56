"""A program that was written against a release keeps working."""

from importlib import import_module

import pytest

from tests.release import cases, surface

RESULTS = (
    "Comparison Design Designs EngineTrade Event Generated History IdealPayload Margins Optimum "
    "Phase Result Risk Scan Solution Sweep Trade"
)
"""Their constructors are private."""


def assert_takes_the_same_calls(now, released, where):
    positional = [each for each in released if each[1].startswith("POSITIONAL")]
    assert now[: len(positional)] == positional, where
    for name, kind, default in released[len(positional) :]:
        kinds = [kind, "POSITIONAL_OR_KEYWORD"] if kind == "KEYWORD_ONLY" else [kind]
        assert any([name, each, default] in now for each in kinds), f"{where}: {name}"
    known = [name for name, _, _ in released]
    added = [each for each in now if each[0] not in known and not each[1].startswith("VAR")]
    assert [name for name, _, default in added if default == "required"] == [], where


def assert_keeps_its_members(now, released):
    assert released.keys() <= now.keys()
    for name, arguments in released.items():
        if arguments is None:
            assert now[name] is None, f"{name} has become a method"
        else:
            assert_takes_the_same_calls(now[name], arguments, name)


def test_a_name_keeps_its_arguments_defaults_and_attributes(recorded_names):
    _, path, released = recorded_names
    module, _, name = path.rpartition(".")
    assert name in import_module(module).__all__
    now = surface.describe(getattr(import_module(module), name))
    assert now.keys() == released.keys()
    assert (now.get("value"), now.get("type")) == (released.get("value"), released.get("type"))
    assert set(released.get("bases", [])) <= set(now.get("bases", []))
    assert_keeps_its_members(now.get("members", {}), released.get("members", {}))
    if name not in RESULTS.split():
        assert_takes_the_same_calls(now.get("arguments", []), released.get("arguments", []), name)


@pytest.fixture(scope="session")
def results():
    return cases.results()


def test_a_result_keeps_its_attributes(recorded_results, results):
    _, name, released = recorded_results
    assert_keeps_its_members(surface.members(results[name]), released)


def test_a_command_keeps_its_flags(recorded_flags):
    _, command, released = recorded_flags
    now = surface.flags()[command]
    assert {flag: now.get(flag) for flag in released} == released
