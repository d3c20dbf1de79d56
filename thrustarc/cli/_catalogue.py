"""The built-in missions and studies, by name."""

import difflib
import pkgutil
from collections.abc import Callable, Iterable
from importlib import import_module
from types import ModuleType
from typing import NamedTuple

from thrustarc import Mission
from thrustarc.errors import InputError
from thrustarc.missions import benchmarks, jupiter, sample_return, studies


class BuiltIn(NamedTuple):
    """A mission, and its tank (kg) if one is published."""

    make: Callable[[], Mission]
    description: str
    propellant: float | None = None


MISSIONS = {
    "jupiter": BuiltIn(
        jupiter.nominal, "Earth-Earth-Jupiter on ion engines, with a flyby.", jupiter.TANK
    ),
    "jupiter-chosen": BuiltIn(
        jupiter.chosen_design, "The same, with the paper's planned coasts.", jupiter.TANK
    ),
    "jupiter-free-launch": BuiltIn(
        jupiter.free_launch, "The same, with the launch date and speed free.", jupiter.TANK
    ),
    "earth-mars": BuiltIn(benchmarks.earth_mars, "Benchmark: a rendezvous in 349 days."),
    "earth-venus": BuiltIn(benchmarks.earth_venus, "Benchmark: a spiral inwards in 1000 days."),
    "earth-dionysus": BuiltIn(benchmarks.earth_dionysus, "Benchmark: ten years to an asteroid."),
    "vesta": BuiltIn(sample_return.vesta, "To Vesta on a reactor and an ideal engine."),
    "vesta-round-trip": BuiltIn(sample_return.vesta_round_trip, "To Vesta and back on one engine."),
    "fortuna": BuiltIn(sample_return.fortuna, "To Fortuna on a reactor and an ideal engine."),
    "fortuna-round-trip": BuiltIn(
        sample_return.fortuna_round_trip, "To Fortuna, and back by one chemical burn."
    ),
    "phobos": BuiltIn(sample_return.phobos, "To Mars in 400 days on solar power."),
    "phobos-round-trip": BuiltIn(
        sample_return.phobos_round_trip, "The same, then to Phobos and back by chemical burns."
    ),
}


def study_names() -> list[str]:
    """The names of the studies, one for each public module in their package."""
    modules = (each.name for each in pkgutil.iter_modules(studies.__path__))
    return sorted(name.replace("_", "-") for name in modules if not name.startswith("_"))


def study(name: str) -> ModuleType:
    """The module of the named study, whose `run()` gives a `Report`."""
    names = study_names()
    if (known := canonical(name)) not in names:
        raise InputError(
            f"there is no study {name!r}.{suggestion(known, names)} "
            f"The studies are {', '.join(names)}."
        )
    return import_module(f"{studies.__name__}.{known.replace('-', '_')}")


def description(module: ModuleType) -> str:
    """The first line of the module's docstring."""
    return (module.__doc__ or "").partition("\n")[0]


def canonical(name: str) -> str:
    """The name as it is listed: in lower case, with hyphens."""
    return name.lower().replace("_", "-")


def suggestion(name: str, names: Iterable[str]) -> str:
    """A sentence that suggests the nearest of the `names`, or nothing if none is near."""
    return "".join(f" Did you mean {e}?" for e in difflib.get_close_matches(name, list(names), 1))
