"""A vehicle of an EMTG library of launchers, `.emtg_launchvehicleopt`."""

import re
from collections.abc import Mapping
from itertools import islice
from typing import Any

from thrustarc._shared.messages import concerning, warn
from thrustarc._shared.text import number
from thrustarc.errors import InputError
from thrustarc.spacecraft.readers._header import MAX_PREAMBLE, words
from thrustarc.spacecraft.readers._rows import is_comment
from thrustarc.units import deg, km

_FIELDS = "a name, the model, two declinations, two C3s, the adapter's mass and the coefficients"
"""This is the order in which EMTG reads them. The comments at the top of its files differ."""
_LEAST_FIELDS = 8
_END = "#endhardwareblock"
_POLYNOMIAL = 0
"""The only model that EMTG has."""
_ANY_C3 = 1e4
"""A range that goes beyond this (km^2/s^2) is meant to have no end."""
_MOST_LISTED = 60
"""A message lists up to this many vehicles, which is three times what the public library has."""


def is_library(lines: Mapping[int, str]) -> bool:
    """Whether EMTG's own comments, or else a line with a vehicle's fields, show it to be one."""
    marks = r"(?i)\W*(emtg launch vehicle library|endhardwareblock|name\W+modeltype)"
    vehicle = r"[^\W\d]\S* \d -?[\d.]+ [\d.]+( [-+\d.eE]+){4,}"
    return any(
        re.match(marks, line) or re.fullmatch(vehicle, " ".join(_fields(line)))
        for line in islice(lines.values(), MAX_PREAMBLE)
    )


def library_vehicle(lines: Mapping[int, str], name: str | None) -> dict[str, Any]:
    """The `coefficients`, less the adapter, and the ranges of `c3` and `declination` in SI."""
    vehicles = _vehicles(lines)
    count = _chosen(vehicles, name)
    with concerning(f"line {count}"):
        return _vehicle(vehicles[count])


def _fields(line: str) -> list[str]:
    """EMTG splits at spaces and commas. With semicolons or tabs, a comma is a decimal mark."""
    marks = r"[\s;|\"]+" if re.search(r"[;\t|]|\s-?\d+,\d+\s", line) else r"[\s,\"]+"
    fields = re.split(marks, line.partition(" #")[0])
    return [each.strip(",") for each in fields if each.strip(",")]


def _vehicles(lines: Mapping[int, str]) -> dict[int, list[str]]:
    vehicles = {}
    for count, line in lines.items():
        if line.strip(' "').casefold().startswith(_END):
            break
        # A title or a note has no run of numbers after its first word.
        if not is_comment(line) and len(re.findall(r"[\s,;|\"][-+]?\.?\d", line)) > 3:
            vehicles[count] = _fields(line)
    if not vehicles:
        raise InputError(f"The library has no vehicle. Each needs a line with {_FIELDS}.")
    return vehicles


def _chosen(vehicles: Mapping[int, list[str]], name: str | None) -> int:
    """The line of the vehicle of this name. Case and punctuation count only to tell two apart."""
    names = {count: fields[0] for count, fields in vehicles.items()}
    found = [count for count, each in names.items() if name is None or each == name]
    found = found or [count for count, each in names.items() if words(each) == words(str(name))]
    if len({names[count] for count in found}) != 1:
        listed = ", ".join(list(names.values())[:_MOST_LISTED])
        more = " and more" if len(names) > _MOST_LISTED else ""
        lack = "" if name is None else f"No one vehicle is called {name!r}. "
        raise InputError(f"{lack}Pick one with name=. The library has {listed}{more}.")
    if other := next((n for n in found if vehicles[n] != vehicles[found[0]]), None):
        warn(f"{names[other]} is on lines {found[0]} and {other}. As in EMTG, the first is used.")
    return found[0]


def _vehicle(fields: list[str]) -> dict[str, Any]:
    name = fields[0]
    if len(fields) < _LEAST_FIELDS:
        raise InputError(f"{name} has only {len(fields)} fields. It needs {_FIELDS}.")
    model, south, north, least, most, adapter, *coefficients = map(number, fields[1:])
    if model != _POLYNOMIAL:
        raise InputError(f"{name} has the model {model:g}. Only 0, a polynomial in C3, is defined.")
    if not any(coefficients):
        raise InputError(
            f"{name} launches no mass: it stands for having no launcher. "
            "Give the Departure a mass= in place of a launcher=."
        )
    if not 0 <= adapter < coefficients[0] and (adapter or least <= 0):
        raise InputError(
            f"{name} launches {coefficients[0]:g} kg at a C3 of 0, with an adapter of "
            f"{adapter:g} kg. Its line must have {_FIELDS}: is the adapter's mass missing?"
        )
    return {
        "masses": (),
        "coefficients": [coefficients[0] - adapter, *coefficients[1:]],
        "c3": (least * km**2, min(most, _ANY_C3) * km**2),
        # EMTG writes -180 and 180 degrees for a vehicle with no limit.
        "declination": (max(south, -90) * deg, min(north, 90) * deg),
    }
